using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>A place in a migration.</summary>
/// <param name="Statement">The innermost statement there that stands in the file itself.</param>
/// <param name="Span">The part of it that is meant.</param>
internal sealed record Site(Migration Migration, MigrationScript Script, Statement Statement, TextSpan Span)
{
    public int Line => Script.Locate(Span.Start).Line;

    public Location Location => Script.LocationOf(Migration.Path, Span);

    /// <summary>The place of a statement inside this one, or this place when its text is not the file's.</summary>
    public Site Enter(Statement inner) =>
        Holds(inner.Text) ? this with { Statement = inner, Span = inner.Text.Span } : this;

    public Site At(SqlText? part) => part is { } text && Holds(text) ? this with { Span = text.Span } : this;

    private bool Holds(SqlText text) => ReferenceEquals(text.Source, Script.Sql);
}

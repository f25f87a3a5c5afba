using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay;

/// <summary>A place in a migration.</summary>
/// <param name="Statement">
/// The innermost statement there that is written in the file, rather than built from a string.
/// </param>
/// <param name="Span">The part of the statement that is meant.</param>
internal sealed record Site(Migration Migration, MigrationScript Script, Statement Statement, TextSpan Span)
{
    public int Line => Script.Locate(Span.Start).Line;

    public Location Location =>
        Script.LocationOf(Migration.Path, Span) with
        {
            SqlOffset = Script.IsGenerated ? Span.Start : null,
        };

    /// <summary>The place of a statement inside this one, or this place when its text is not the file's.</summary>
    public Site Enter(Statement inner) =>
        IsInFile(inner.Text) ? this with { Statement = inner, Span = inner.Text.Span } : this;

    /// <summary>The place of a part of the statement, or this place when the part is not in the file.</summary>
    public Site At(SqlText? part) => part is { } text && IsInFile(text) ? this with { Span = text.Span } : this;

    private bool IsInFile(SqlText text) => ReferenceEquals(text.Source, Script.Sql);
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Turns the rewrites of one statement into edits of its file, and decides whether those are safe.</summary>
internal sealed class FixEdits(Site site, MigrationTool tool, IReadOnlyList<Rewrite> rewrites)
{
    private static readonly (List<Edit>, Applicability) None = ([], Applicability.Unsafe);

    private readonly MigrationScript _script = site.Script;
    private readonly TextSpan _statement = site.Statement.Text.Span;

    /// <summary>The code to show in place of SQL. Null where the SQL itself changes in the file.</summary>
    public CodeFix? ShownCode => ChangesString ? null : CodeFix;

    private CodeFix? CodeFix => rewrites is [var only] ? only.InCode : null;

    private bool ChangesString =>
        StringEdit.IsInString(site) && rewrites.Any(rewrite => rewrite.Replacements.Count > 0);

    private bool AddsStatements => rewrites.Any(rewrite => rewrite.AddsStatements);

    private bool NeedsMarker => rewrites.Any(rewrite => rewrite.Marker is not null);

    public (List<Edit> Edits, Applicability Applicability) Write(FixWriter writer)
    {
        var wasMerged = site.Migration is { State: ChangeState.Edited, Kind: not MigrationKind.Repeatable };
        if (wasMerged || Changes(writer) is not { } changes)
        {
            return None;
        }

        var edits = changes
            .OrderBy(change => change.Part.Start)
            .Select(change => new Edit(site.Migration.Path, _script.Source.RangeOf(change.Part), change.Text));
        var isSafe = CodeFix?.IsSafe ?? IsSafe();
        return ([.. edits], isSafe ? Applicability.Safe : Applicability.Unsafe);
    }

    private List<Replacement>? Changes(FixWriter writer)
    {
        if (CodeFix is { } code)
        {
            return InFrameworkWords(code, writer);
        }

        if (rewrites.Any(rewrite => rewrite.IsOnlyAdvice))
        {
            return null;
        }

        return _script.IsGenerated ? InString(writer) : InSql(writer);
    }

    private bool IsSafe()
    {
        var keepsResult = rewrites.All(rewrite =>
            rewrite is { Applicability: Applicability.Safe, Later: [], WithSample: null }
        );
        if (!keepsResult || tool.SealsNewFiles)
        {
            return false;
        }

        // In a string, or before a delimiter of the tool's own, added statements would be sent as one query.
        if (AddsStatements && (_script.IsGenerated || EndsWithOtherDelimiter()))
        {
            return false;
        }

        return !NeedsMarker || !MarkerEdit.AffectsRollback(_script, tool);
    }

    private List<Replacement>? InFrameworkWords(CodeFix code, FixWriter writer)
    {
        List<Replacement> changes = [.. code.Changes.Select(change => new Replacement(change.Part, change.Text))];
        if (!ChangesString)
        {
            return changes;
        }

        return InString(writer) is { } inString ? [.. changes, .. inString] : null;
    }

    private List<Replacement>? InString(FixWriter writer) =>
        !NeedsMarker && StringEdit.For(site, writer) is { } change ? [change] : null;

    /// <returns>Null where the fix cannot be written into the file.</returns>
    private List<Replacement>? InSql(FixWriter writer)
    {
        if (!_script.Map.Within(_statement).All(IsAsWritten))
        {
            return null;
        }

        var change = InPlaceOfStatement(writer);
        if (change.Text.Contains('\'') && IsInQuotedBody())
        {
            return null;
        }

        if (!NeedsMarker)
        {
            return [change];
        }

        if (MarkerEdit.For(_script, tool, change.Part.Start) is not { } marker)
        {
            return null;
        }

        if (_script.Source.Text(change.Part) == change.Text)
        {
            return [marker];
        }

        // Two edits at one place would leave their order open.
        return marker.Part.Start == change.Part.Start
            ? [change with { Text = marker.Text + change.Text }]
            : [marker, change];
    }

    private Replacement InPlaceOfStatement(FixWriter writer)
    {
        var replaced = _script.Map.ToSource(_statement);
        var lines = writer.LinesOf(writer.StatementsInPlace);
        var text = string.Join($"\n{IndentationAt(replaced.Start)}", lines);
        var endsInComment = writer.Later.Count > 0;

        // A fix brings its own semicolons, and PL/pgSQL does not take two in a row.
        if (EndOfSemicolonAfter(replaced.End) is { } end)
        {
            replaced = replaced with { End = end };
        }
        else if (!endsInComment)
        {
            text = text.TrimEnd(';');
        }

        // Another statement may follow on the same line, and must not become part of a comment.
        var endsLine = _script.Source.Bytes[replaced.End..] is [] or [(byte)'\n', ..];
        return new Replacement(replaced, endsInComment && !endsLine ? $"{text}\n" : text);
    }

    /// <summary>A tool's commands are blanked out in the SQL, and would be lost if that were written back.</summary>
    private bool IsAsWritten(Mapping piece) =>
        piece.Kind switch
        {
            MappingKind.Copied => piece.Sql.Of(_script.Sql).SequenceEqual(piece.Source.Of(_script.Source.Bytes)),
            MappingKind.Substituted => true,
            _ => false,
        };

    /// <summary>As in <c>DO 'BEGIN ... END'</c>, which a quote in the fix would end.</summary>
    private bool IsInQuotedBody()
    {
        var lexer = new SqlLexer(_script.Sql);
        var token = lexer.Next();
        while (token.Kind != TokenKind.End && token.End <= _statement.Start)
        {
            token = lexer.Next();
        }

        return token.Start < _statement.Start && token.Kind != TokenKind.DollarString;
    }

    private int? EndOfSemicolonAfter(int offset)
    {
        var rest = _script.Source.Bytes[offset..].TrimStart(" \t\n"u8);
        return rest is [(byte)';', ..] ? _script.Source.Length - rest.Length + 1 : null;
    }

    private bool EndsWithOtherDelimiter()
    {
        var lexer = new SqlLexer(_script.Sql, _statement.End);
        var next = lexer.NextSignificant();
        return lexer.IsSymbol(next, ';')
            && _script.Source.Bytes[_script.Map.ToSource(next.Start)..] is not [(byte)';', ..];
    }

    private string IndentationAt(int offset)
    {
        var line = _script.Source.LineText(_script.Source.PositionOf(offset).Line);
        return line[..^line.TrimStart(' ', '\t').Length];
    }
}

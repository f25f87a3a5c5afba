using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Joins the rewrites of one statement into one fix.</summary>
/// <param name="written">Null to write the SQL that PostgreSQL would receive.</param>
internal sealed class FixWriter(Statement statement, IReadOnlyList<Rewrite> rewrites, WrittenForm? written)
{
    private readonly List<Replacement> _replacements =
    [
        .. rewrites.SelectMany(rewrite => rewrite.Replacements).OrderBy(replacement => replacement.Part.Start),
    ];

    public static Fix Write(Site site, IReadOnlyList<Rewrite> rewrites)
    {
        var sql = new FixWriter(site.Statement, rewrites, written: null).WriteAll();
        var text = sql;
        if (site.Script.Map.Mappings.Any(WrittenForm.IsSubstituted))
        {
            var written = new WrittenForm(site.Script, site.Statement.Text.Span);
            text = new FixWriter(site.Statement, rewrites, written).WriteAll();
        }

        var replaced = site.Script.Map.ToSource(WithSemicolon(site.Statement.Text));
        var edit = new Edit(site.Migration.Path, site.Script.Source.RangeOf(replaced), EndingItsComment(text));
        var isSafe = rewrites.All(rewrite => rewrite.Applicability == Applicability.Safe);
        return new Fix(text, [edit], isSafe ? Applicability.Safe : Applicability.Unsafe) { Sql = sql };
    }

    // A fix brings its own semicolons, and PL/pgSQL does not take two in a row.
    private static TextSpan WithSemicolon(SqlText statement)
    {
        var lexer = new SqlLexer(statement.Source, statement.Span.End);
        var next = lexer.NextSignificant();
        return lexer.IsSymbol(next, ';') ? statement.Span with { End = next.End } : statement.Span;
    }

    // Another statement may follow on the same line, and must not become part of a comment.
    private static string EndingItsComment(string text)
    {
        var lastLine = text.AsSpan(text.LastIndexOf('\n') + 1);
        return lastLine.StartsWith("--") ? $"{text}\n" : text;
    }

    private string WriteAll()
    {
        var markers = rewrites.Select(rewrite => rewrite.Marker).OfType<string>().Distinct();
        string[] statements =
        [
            .. Added(rewrite => rewrite.Before),
            WriteStatement(),
            .. Added(rewrite => rewrite.After),
        ];
        List<string> lines = [.. markers, .. statements.Where(sql => sql != "").Select(sql => $"{sql};")];

        var later = Added(rewrite => rewrite.Later);
        if (later.Count > 0)
        {
            lines.Add("-- In a later migration:");
            lines.AddRange(later.Select(sql => $"--   {sql.ReplaceLineEndings(" ")};"));
        }

        return string.Join('\n', lines);
    }

    private List<string> Added(Func<Rewrite, IEnumerable<string>> statementsOf) =>
        [.. rewrites.SelectMany(statementsOf).Distinct().Select(sql => Restore(sql, WholeParts()))];

    /// <summary>The statement itself; empty when all its subcommands are taken out.</summary>
    private string WriteStatement()
    {
        if (statement.Subcommands is not [var first, ..])
        {
            return WritePart(statement.Text);
        }

        var alterTable = WritePart(statement.Text.Until(first.Span.Start).Trim());
        var subcommands = statement.Subcommands.Select(WritePart).Where(part => part != "").ToList();
        return subcommands switch
        {
            [] => "",
            [var only] => $"{alterTable} {only}",
            _ => $"{alterTable}\n  {string.Join(",\n  ", subcommands)}",
        };
    }

    private string WritePart(SqlText text)
    {
        var result = new StringBuilder();
        var position = text.Span.Start;
        foreach (var (part, replacement) in _replacements)
        {
            if (part.Start >= position && part.End <= text.Span.End)
            {
                result.Append(Copy(text.From(position).Until(part.Start))).Append(Restore(replacement, [part]));
                position = part.End;
            }
        }

        return result.Append(Copy(text.From(position))).ToString();
    }

    /// <summary>
    /// The parts that an added statement may repeat: the subcommands, and the ALTER TABLE before them.
    /// </summary>
    private IEnumerable<TextSpan> WholeParts() =>
        statement.Subcommands is [var first, ..]
            ? statement.Subcommands.Append(statement.Text.Until(first.Span.Start).Trim()).Select(part => part.Span)
            : [];

    private string Copy(SqlText part) => written?.Copy(part.Span) ?? part.ToString();

    private string Restore(string generated, IEnumerable<TextSpan> quotable) =>
        written?.Restore(generated, quotable) ?? generated;
}

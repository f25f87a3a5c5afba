using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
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

    /// <summary>The statements of the fix as they go into the file, with the author's layout and comments.</summary>
    public List<string> StatementsInPlace
    {
        get
        {
            var removesSubcommand = statement.Subcommands.Any(subcommand => WritePart(subcommand) == "");
            return StatementsAround(removesSubcommand ? WriteStatement() : WritePart(statement.Text));
        }
    }

    /// <summary>The statements that are left to a later migration, each on one line.</summary>
    public List<string> Later => Added(rewrite => rewrite.Later).ConvertAll(sql => sql.ReplaceLineEndings(" "));

    public static Fix Write(Site site, MigrationTool tool, IReadOnlyList<Rewrite> rewrites)
    {
        var withSamples = rewrites.Select(rewrite => rewrite.WithSample ?? rewrite).ToList();
        var sql = new FixWriter(site.Statement, withSamples, written: null).WriteAll();

        var hasPlaceholders = site.Script.Map.Mappings.Any(WrittenForm.IsSubstituted);
        var written = hasPlaceholders ? new WrittenForm(site.Script, site.Statement.Text.Span) : null;
        var writer = new FixWriter(site.Statement, rewrites, written);
        var inFile = new FixEdits(site, tool, rewrites);
        var (edits, applicability) = inFile.Write(writer);
        return new Fix(inFile.ShownCode?.Text ?? writer.WriteAll(), edits, applicability)
        {
            Language = inFile.ShownCode?.Language ?? Fix.SqlLanguage,
            Sql = sql,
            HasGap = rewrites.Any(rewrite => rewrite.WithSample is not null),
        };
    }

    /// <summary>The statements with their semicolons, and then the comments that list what is left for later.</summary>
    public List<string> LinesOf(IEnumerable<string> statements)
    {
        List<string> lines = [.. statements.Select(sql => $"{sql};")];
        if (Later is { Count: > 0 } later)
        {
            lines.Add("-- In a later migration:");
            lines.AddRange(later.Select(sql => $"--   {sql};"));
        }

        return lines;
    }

    private string WriteAll()
    {
        var markers = rewrites.Select(rewrite => rewrite.Marker).OfType<string>().Distinct();
        return string.Join('\n', markers.Concat(LinesOf(StatementsAround(WriteStatement()))));
    }

    private List<string> StatementsAround(string own)
    {
        List<string> statements = [.. Added(rewrite => rewrite.Before), own, .. Added(rewrite => rewrite.After)];
        return statements.FindAll(sql => sql != "");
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

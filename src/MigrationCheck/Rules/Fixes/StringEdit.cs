using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Writes a fix into the string of a migration in code, as in <c>op.execute("CREATE INDEX ...")</c>.</summary>
internal static class StringEdit
{
    // In some language or driver, each of these ends a string, or starts an escape, a variable or a parameter.
    private const string SpecialCharacters = "\n\\`{}[]$%#:?@|!";
    private const string SpecialInXml = "<>&";
    private const string Quotes = "'\"";

    /// <summary>
    /// Whether the statement is written out in a string, which is sent as one query whatever it holds.
    /// </summary>
    public static bool IsInString(Site site) =>
        site.Script.IsGenerated
        && site.Script.Map.Within(site.Statement.Text.Span).Take(1).Any(piece => piece.Kind == MappingKind.Copied);

    /// <returns>A change to the file as written; null where the string cannot take it.</returns>
    public static Replacement? For(Site site, FixWriter writer)
    {
        if (!IsInString(site))
        {
            return null;
        }

        var script = site.Script;
        var statement = site.Statement.Text.Span;
        var (changed, text) = Difference(script, statement, OnOneLine(writer));
        var pieces = PiecesOfFirstString(script, statement);
        var index = pieces.FindIndex(piece => piece.Sql.Start <= changed.Start && changed.End <= piece.Sql.End);
        if (index < 0)
        {
            return null;
        }

        var (sql, source, _) = pieces[index];
        var inString = string.Concat(pieces.Select(piece => script.Text(piece.Sql)));
        var isXml = site.Migration.Path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);
        var isLegal = AddsNothingSpecial(script.Text(changed), text, isXml) && HasOnlyLegalQuotes(text, inString);
        return isLegal && IsSentOnce(script, source)
            ? new Replacement(changed.Shift(source.Start - sql.Start), text)
            : null;
    }

    private static string OnOneLine(FixWriter writer)
    {
        var statements = string.Join("; ", writer.StatementsInPlace);
        return writer.Later is { Count: > 0 } later
            ? $"{statements} /* In a later migration, run {string.Join(", then ", later)} */"
            : statements;
    }

    /// <summary>The part of the statement that changes, and what takes its place.</summary>
    private static (TextSpan Changed, string Text) Difference(
        MigrationScript script,
        TextSpan statement,
        string fixedSql
    )
    {
        var before = statement.Of(script.Sql);
        var after = Encoding.UTF8.GetBytes(fixedSql).AsSpan();

        // Both ends stay next to an ASCII character, so that no character is cut in two.
        var head = before.CommonPrefixLength(after);
        while (head > 0 && head < before.Length && !Ascii.IsValid(before[head - 1]))
        {
            head--;
        }

        var longestTail = Math.Min(before.Length, after.Length) - head;
        var tail = 0;
        while (tail < longestTail && before[^(tail + 1)] == after[^(tail + 1)])
        {
            tail++;
        }

        while (tail > 0 && !Ascii.IsValid(before[^tail]))
        {
            tail--;
        }

        return (
            new TextSpan(statement.Start + head, statement.End - tail),
            Encoding.UTF8.GetString(after[head..^tail])
        );
    }

    /// <summary>
    /// The verbatim pieces with which the statement starts. Only the indentation of a heredoc may lie between them,
    /// because any other piece may be a variable that is used elsewhere too.
    /// </summary>
    private static List<Mapping> PiecesOfFirstString(MigrationScript script, TextSpan statement)
    {
        var pieces = new List<Mapping>();
        foreach (var piece in script.Map.Within(statement))
        {
            if (piece.Kind != MappingKind.Copied && string.IsNullOrWhiteSpace(script.Text(piece.Sql)))
            {
                continue;
            }

            if (piece.Kind != MappingKind.Copied || (pieces is [.., var last] && !Follows(script, last, piece)))
            {
                break;
            }

            pieces.Add(piece);
        }

        return pieces;
    }

    private static bool Follows(MigrationScript script, Mapping first, Mapping second) =>
        first.Source.End <= second.Source.Start
        && string.IsNullOrWhiteSpace(script.Source.Text(new TextSpan(first.Source.End, second.Source.Start)));

    /// <summary>A string in a loop or a helper gives several statements, and the fix is right for only one.</summary>
    private static bool IsSentOnce(MigrationScript script, TextSpan source) =>
        script.Map.Mappings.Count(piece => piece.Kind == MappingKind.Copied && piece.Source.Contains(source.Start))
        == 1;

    private static bool AddsNothingSpecial(string old, string text, bool isXml)
    {
        static int CountIn(string sql, char special) =>
            sql.Replace("::", "", StringComparison.Ordinal).AsSpan().Count(special);

        var specials = isXml ? SpecialCharacters + SpecialInXml : SpecialCharacters;
        return specials.All(special => CountIn(text, special) <= CountIn(old, special));
    }

    // A quote that the string already holds does not end it, unless it joins others, as in Python's triple quotes.
    private static bool HasOnlyLegalQuotes(string text, string inString) =>
        Quotes
            .Where(text.Contains)
            .All(quote =>
                inString.Contains(quote)
                && !text.EndsWith(quote)
                && !text.Contains($"{quote}{quote}", StringComparison.Ordinal)
            );
}

using MigrationCheck.Corpus.Judging;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Regression;

/// <summary>Sorts the statements of the regression SQL by their words.</summary>
internal static class StatementKinds
{
    private static readonly HashSet<string> WordsBeforeCreatedName =
    [
        .. "create or replace temp temporary unlogged unique materialized recursive constraint foreign".Split(' '),
        .. "table view index sequence type domain schema function procedure aggregate trigger policy rule".Split(' '),
        .. "concurrently if not exists authorization".Split(' '),
    ];

    public static bool IsDdl(Step step) =>
        step.WordAt(0) is "create" or "alter" or "drop" or "comment" or "grant" or "revoke" or "truncate";

    /// <summary>Whether the statement stays inside its database, and is complete without psql.</summary>
    public static bool MayRun(Step step) => !step.IsServerWide && !LoadsLibrary(step) && !HasPsqlVariable(step);

    /// <summary>The name, without its schema, of what a CREATE statement makes.</summary>
    public static string? CreatedName(Step step)
    {
        var position = step.Words.FindIndex(word => !WordsBeforeCreatedName.Contains(word.Text));
        if (!step.StartsWith("create") || position < 0)
        {
            return null;
        }

        if (step.WordAt(position + 1) == ".")
        {
            position += 2;
        }

        var isUnnamedIndex = step.WordAt(position) == "on";
        return position < step.Words.Count && !isUnnamedIndex ? step.Words[position].Name : null;
    }

    private static bool LoadsLibrary(Step step)
    {
        var position = step.IndexOf("language");
        if (position < 0 || position + 1 == step.Words.Count)
        {
            return false;
        }

        var language = step.Script.Text(step.Words[position + 1].Token.Span).Trim('\'', '"');
        return language is "c" or "C";
    }

    /// <summary>Finds <c>:name</c> and <c>:'name'</c>, but neither <c>a::text</c> nor <c>a[1:n]</c>.</summary>
    private static bool HasPsqlVariable(Step step)
    {
        var openBrackets = 0;
        foreach (var (position, word) in step.Words.SkipLast(1).Index())
        {
            openBrackets += word.Text switch
            {
                "[" => 1,
                "]" => -1,
                _ => 0,
            };
            var next = step.Words[position + 1].Token;
            var isLoneColon = word.Text == ":" && step.WordAt(position - 1) != ":";
            if (isLoneColon && openBrackets == 0 && next.Kind != TokenKind.Symbol && next.Start == word.Token.End)
            {
                return true;
            }
        }

        return false;
    }
}

using MigrationCheck.Parsing;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Messages;

/// <summary>Points from a finding to an earlier statement of the deploy.</summary>
internal static class EarlierStatements
{
    private static readonly string[] Verbs =
    [
        "INSERT",
        "UPDATE",
        "DELETE",
        "MERGE",
        "COPY",
        "TRUNCATE",
        "LOCK",
        "CLUSTER",
        "REINDEX",
        "EXECUTE",
    ];

    private static readonly string[] VerbsWithObject = ["CREATE", "ALTER", "DROP"];

    private static readonly string[] Objects = ["TABLE", "INDEX", "TRIGGER", "POLICY", "RULE", "FUNCTION", "TYPE"];

    private static readonly string[] Modifiers = ["OR", "REPLACE", "UNIQUE", "CONSTRAINT", "UNLOGGED"];

    /// <summary>"the ALTER TABLE on line 2", with the file if that is not the finding's own.</summary>
    public static string Describe(Site earlier, Site from)
    {
        var file = earlier.Migration.Path == from.Migration.Path ? "" : $" of {earlier.Migration.Path}";
        var line = earlier.Script.Locate(earlier.Statement.Text.Span.Start).Line;
        return $"the {CommandOf(earlier.Statement.Text)} on line {line}{file}";
    }

    /// <summary>The command's name, or "statement" when its first words do not tell.</summary>
    public static string CommandOf(SqlText statement) =>
        LeadingWords(statement).Where(word => !Modifiers.Contains(word)).ToList() switch
        {
            [var verb, ..] when Verbs.Contains(verb) => verb,
            [var verb, var kind, ..] when VerbsWithObject.Contains(verb) && Objects.Contains(kind) => $"{verb} {kind}",
            _ => "statement",
        };

    private static List<string> LeadingWords(SqlText statement)
    {
        const int LongestCommand = 5;
        var words = new List<string>();
        var lexer = statement.Lexer;
        while (words.Count < LongestCommand && lexer.NextSignificant() is { Kind: TokenKind.Word } token)
        {
            words.Add(new SqlText(statement.Source, token.Span).ToString().ToUpperInvariant());
        }

        return words;
    }
}

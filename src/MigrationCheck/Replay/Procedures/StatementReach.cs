using System.Text;
using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Judges by its keywords alone what a statement that cannot be followed may have done.</summary>
internal static class StatementReach
{
    public static Doubt Of(SqlText statement)
    {
        var words = WordsOf(statement);
        return words.FirstOrDefault() switch
        {
            "grant" or "revoke" or "comment" or "notify" or "lock" or "set" or "reset" => Doubt.None,
            "analyze" or "vacuum" or "reindex" or "refresh" => Doubt.None,
            "insert" or "update" or "delete" or "merge" or "with" or "copy" or "truncate" => Doubt.Rows,
            "select" => words.Contains("into") ? Doubt.Additions : Doubt.None,
            "create" => OfCreate(words),
            "alter" => OfAlter(words),
            "drop" => words is ["drop", "role" or "user", ..] ? Doubt.None : Doubt.Alterations,
            _ => Doubt.All,
        };
    }

    private static Doubt OfCreate(List<string> words) =>
        words switch
        {
            ["create", "or", "replace", "view", ..] => Doubt.Additions | Doubt.Alterations,
            ["create", "or", "replace", ..] => Doubt.None,
            ["create", "function" or "policy" or "trigger" or "role" or "user" or "type", ..] => Doubt.None,
            _ => Doubt.Additions,
        };

    private static Doubt OfAlter(List<string> words) =>
        words switch
        {
            ["alter", "role" or "user" or "database" or "default" or "publication" or "function", ..] => Doubt.None,
            ["alter", .., "row", "level", "security"] => Doubt.None,
            ["alter", .., "owner", "to", _] => Doubt.None,
            ["alter", .., "enable" or "disable", "trigger", _] => Doubt.None,

            // The USING clause of a type change may give the rows any values.
            _ when words.Contains("using") => Doubt.Alterations | Doubt.Additions | Doubt.Rows,
            _ => Doubt.Alterations | Doubt.Additions,
        };

    /// <summary>The statement's tokens: a word in lower case, and any other token as an empty string.</summary>
    private static List<string> WordsOf(SqlText statement)
    {
        var source = statement.AsSpan();
        var lexer = new SqlLexer(source);
        var words = new List<string>();
        for (var token = lexer.NextSignificant(); token.Kind != TokenKind.End; token = lexer.NextSignificant())
        {
            var isWord = token.Kind == TokenKind.Word;
            words.Add(isWord ? Encoding.UTF8.GetString(token.Span.Of(source)).ToLowerInvariant() : "");
        }

        return words;
    }
}

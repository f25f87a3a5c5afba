using System.Text;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Works out the text that EXECUTE will run, with a stand-in name for each part that is only known then.</summary>
internal static class DynamicText
{
    public const string Hole = "migration_check_unknown";
    private const int MaxLength = 100_000;

    public static string Render(Expr expression, IReadOnlyDictionary<string, Variable> variables)
    {
        string Text(Expr part) => Render(part, variables);
        var text = expression switch
        {
            Literal { Kind: not LiteralKind.Null } literal => literal.Value,
            ColumnRef { Qualifier: null } name => variables.GetValueOrDefault(name.Name)?.Text ?? Hole,
            Cast { Type.IsArray: false } cast => Text(cast.Value),
            Operator { Symbol: "||", Operands: [var left, var right] } => Text(left) + Text(right),
            Call { Function.Name: "concat" } call => string.Concat(call.Arguments.Select(Text)),
            Call { Function.Name: "quote_ident", Arguments: [var name] } => Identifier.Quote(Text(name)),
            Call { Function.Name: "quote_literal" or "quote_nullable", Arguments: [var value] } =>
                Identifier.QuoteLiteral(Text(value)),
            Call { Function.Name: "lower", Arguments: [var value] } => Text(value).ToLowerInvariant(),
            Call { Function.Name: "format", Arguments: [var template, ..] } call => Format(
                Text(template),
                [.. call.Arguments.Skip(1).Select(Text)]
            ),
            _ => Hole,
        };
        return text.Length <= MaxLength ? text : Hole;
    }

    /// <summary>What a statement can do, judged by its keywords alone.</summary>
    public static Doubt Reach(SqlText statement)
    {
        var lexer = new SqlLexer(statement.AsSpan());
        var words = new List<string>();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            words.Add(
                token.Kind == TokenKind.Word
                    ? Encoding.UTF8.GetString(token.Span.Of(statement.AsSpan())).ToLowerInvariant()
                    : ""
            );
        }

        return words switch
        {
            [
                "grant"
                or "revoke"
                or "comment"
                or "analyze"
                or "vacuum"
                or "reindex"
                or "refresh"
                or "notify"
                or "lock"
                or "set"
                or "reset",
                ..,
            ] => Doubt.None,
            ["select", ..] => words.Contains("into") ? Doubt.Additions : Doubt.None,
            ["insert" or "update" or "delete" or "merge" or "with" or "copy" or "truncate", ..] => Doubt.Rows,
            ["create", "or", "replace", "view", ..] => Doubt.Additions | Doubt.Alterations,
            ["create", "or", "replace", ..]
            or ["create", "function" or "policy" or "trigger" or "role" or "user" or "type", ..] => Doubt.None,
            ["create", ..] => Doubt.Additions,
            ["alter", "role" or "user" or "database" or "default" or "publication" or "function", ..]
            or ["drop", "role" or "user", ..] => Doubt.None,
            ["alter", .., "row", "level", "security"]
            or ["alter", .., "owner", "to", _]
            or ["alter", .., "enable" or "disable", "trigger", _] => Doubt.None,
            ["alter", ..] => Doubt.Alterations | Doubt.Additions | (words.Contains("using") ? Doubt.Rows : Doubt.None),
            ["drop", ..] => Doubt.Alterations,
            _ => Doubt.All,
        };
    }

    private static string Format(string template, string[] arguments)
    {
        var result = new StringBuilder();
        var next = 0;
        for (var i = 0; i < template.Length; i++)
        {
            if (template[i] != '%' || ++i == template.Length || template[i] == '%')
            {
                result.Append(template[Math.Min(i, template.Length - 1)]);
                continue;
            }

            var digits = template.AsSpan(i).IndexOfAnyExceptInRange('0', '9');
            if (
                digits > 0
                && i + digits + 1 < template.Length
                && template[i + digits] == '$'
                && int.TryParse(template.AsSpan(i, digits), out var position)
            )
            {
                (next, i) = (position - 1, i + digits + 1);
            }

            var argument = arguments.ElementAtOrDefault(next++) ?? Hole;
            result.Append(
                template[i] switch
                {
                    's' => argument,
                    'I' => Identifier.Quote(argument),
                    'L' => Identifier.QuoteLiteral(argument),
                    _ => Hole,
                }
            );
        }

        return result.ToString();
    }
}

using System.Text;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Text that parses in the place of a placeholder whose value we do not know.</summary>
internal static class StandIns
{
    /// <summary>The same placeholder gives the same name in every file, so its objects keep their identity.</summary>
    public static string Name(string placeholder)
    {
        var name = new StringBuilder("placeholder_");
        foreach (var c in placeholder)
        {
            if (char.IsLetterOrDigit(c))
            {
                name.Append(char.ToLowerInvariant(c));
            }
            else if (name[^1] != '_')
            {
                name.Append('_');
            }
        }

        return name.ToString().TrimEnd('_');
    }

    /// <summary>A name, unless the grammar takes only a number or a string at this point.</summary>
    public static string At(ReadOnlySpan<byte> text, in StatementContext context, string placeholder) =>
        (Word(text, context.BeforePrevious), Word(text, context.Previous)) switch
        {
            ("varchar" or "char" or "character" or "varying" or "timestamp" or "time" or "interval" or "float", "(") =>
                "1",
            ("start" or "restart", "with") or ("increment", "by") or ("connection", "limit") or ("set", "statistics") =>
                "1",
            (_, "start" or "restart" or "increment" or "minvalue" or "maxvalue" or "cache" or "modulus" or "remainder")
                when !IsNaming(text, context) => "1",
            ("add", "value") or ("valid", "until") or ("enum", "(") or (_, "is") => $"'{Name(placeholder)}'",
            (_, "password" or "interval") when !IsNaming(text, context) => $"'{Name(placeholder)}'",
            _ => Name(placeholder),
        };

    // The keyword is the name of a column, and the placeholder its type.
    private static bool IsNaming(ReadOnlySpan<byte> text, in StatementContext context) =>
        Word(text, context.BeforePrevious) is "(" or "," or "add" or "column";

    private static string Word(ReadOnlySpan<byte> text, Token token) =>
        token.Kind is TokenKind.Word or TokenKind.Symbol
            ? Encoding.UTF8.GetString(token.Span.Of(text)).ToLowerInvariant()
            : "";
}

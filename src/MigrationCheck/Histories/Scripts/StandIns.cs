using System.Text;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Makes text that parses in the place of a placeholder whose value we do not know.</summary>
internal static class StandIns
{
    private const string Number = "1";

    /// <summary>The same placeholder gives the same name in every file, so its objects keep their identity.</summary>
    public static string Name(string placeholder)
    {
        var name = new StringBuilder(MigrationScript.StandInPrefix);
        foreach (var character in placeholder)
        {
            if (char.IsLetterOrDigit(character))
            {
                name.Append(char.ToLowerInvariant(character));
            }
            else if (name[^1] != '_')
            {
                name.Append('_');
            }
        }

        return name.ToString().TrimEnd('_');
    }

    /// <summary>A name, unless the grammar takes only a number or a string at this point.</summary>
    public static string At(ReadOnlySpan<byte> text, in StatementContext context, string placeholder)
    {
        var beforePrevious = Utf8Text.LowercaseWord(text, context.BeforePrevious);
        var previous = Utf8Text.LowercaseWord(text, context.Previous);
        if (NeedsNumber(beforePrevious, previous))
        {
            return Number;
        }

        var name = Name(placeholder);
        return NeedsString(beforePrevious, previous) ? $"'{name}'" : name;
    }

    private static bool NeedsNumber(string beforePrevious, string previous) =>
        previous switch
        {
            "(" => TakesLength(beforePrevious),
            "with" => beforePrevious is "start" or "restart",
            "by" => beforePrevious == "increment",
            "limit" => beforePrevious == "connection",
            "statistics" => beforePrevious == "set",
            _ => IsNumericOption(previous) && !PrecedesColumnName(beforePrevious),
        };

    private static bool NeedsString(string beforePrevious, string previous) =>
        previous switch
        {
            "value" => beforePrevious == "add",
            "until" => beforePrevious == "valid",
            "(" => beforePrevious == "enum",
            "is" => true,
            "password" or "interval" => !PrecedesColumnName(beforePrevious),
            _ => false,
        };

    private static bool TakesLength(string type) =>
        type is "varchar" or "char" or "character" or "varying" or "timestamp" or "time" or "interval" or "float";

    private static bool IsNumericOption(string word) =>
        word is "start" or "restart" or "increment" or "minvalue" or "maxvalue" or "cache" or "modulus" or "remainder";

    // In "ADD COLUMN cache ${type}", the keyword is the name of a column and the placeholder is its type.
    private static bool PrecedesColumnName(string word) => word is "(" or "," or "add" or "column";
}

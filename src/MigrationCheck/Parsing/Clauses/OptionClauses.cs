using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads lists of named options.</summary>
internal static class OptionClauses
{
    /// <param name="owner">See <see cref="OptionsClause.Owner"/>.</param>
    public static void Read(StatementClauses clauses, string? owner, Node list)
    {
        if (list.Exists)
        {
            clauses.Add(new OptionsClause(owner, list.Map(option => OptionOf(option.Unwrapped))));
        }
    }

    public static void ReadReset(StatementClauses clauses, Node list)
    {
        if (list.Map(option => option.Unwrapped["arg"u8].Exists).Contains(true))
        {
            clauses.Refuse(SqlStates.SyntaxError, "RESET takes no values.", "List only the names of the options.");
        }
    }

    public static string[] Names(Node list) => list.Map(option => option.Unwrapped["defname"u8].Text);

    /// <summary>Null when the option is not there, or has no number.</summary>
    public static decimal? Number(Node list, ReadOnlySpan<byte> name)
    {
        var text = TextOf(OptionReader.Value(list, name));
        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    // An option without a value is switched on.
    private static StorageOption OptionOf(Node option) =>
        new(option["defnamespace"u8].OptionalText, option["defname"u8].Text, TextOf(option["arg"u8]) ?? "true");

    private static string? TextOf(Node value) =>
        value.Kind switch
        {
            "Integer" => value.Unwrapped.First.Integer.ToString(CultureInfo.InvariantCulture),
            "Float" or "String" => value.Unwrapped.First.Text,
            // The grammar reads a bare word, such as off, as the name of a type.
            "TypeName" => NameReader.Type(value.Unwrapped).Name.Name,
            _ => null,
        };
}

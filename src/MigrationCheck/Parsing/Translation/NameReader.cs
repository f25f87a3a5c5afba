using System.Globalization;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads the nodes that name things.</summary>
internal static class NameReader
{
    public static QualifiedName Relation(Node rangeVar) =>
        new(
            rangeVar["relpersistence"u8].Is("t"u8) ? "pg_temp" : rangeVar["schemaname"u8].OptionalText,
            rangeVar["relname"u8].Text
        );

    public static TableName Table(Node rangeVar, bool ifExists = false) =>
        new(Relation(rangeVar), ifExists, !rangeVar["inh"u8].IsTrue);

    public static QualifiedName Qualified(Node strings) => QualifiedName.Of(strings.Strings());

    public static TypeName Type(Node type) =>
        new(Qualified(type["names"u8]), type["typmods"u8].Map(Modifier), type["arrayBounds"u8].Exists);

    public static Alias? Alias(Node alias) =>
        alias.Exists ? new Alias(alias["aliasname"u8].Text, alias["colnames"u8].Strings()) : null;

    /// <summary>The option of that name in a list of <c>DefElem</c> nodes.</summary>
    public static Node Option(Node options, ReadOnlySpan<byte> name)
    {
        foreach (var option in options)
        {
            if (option.First["defname"u8].Is(name))
            {
                return option.First;
            }
        }

        return default;
    }

    public static string? OptionText(Node options, ReadOnlySpan<byte> name) =>
        Option(options, name)["arg"u8].First["sval"u8].OptionalText;

    /// <summary>Whether a switch such as <c>(FULL)</c> or <c>(FULL false)</c> is on.</summary>
    public static bool IsOn(Node options, ReadOnlySpan<byte> name) =>
        Option(options, name) is { Exists: true } option
        && OptionText(options, name) is not ("false" or "off")
        && option["arg"u8]["Integer"u8] is not { Exists: true, First.Integer: 0 };

    private static string Modifier(Node modifier) =>
        modifier.First switch
        {
            var constant when constant["ival"u8].Exists => constant["ival"u8]
                .First.Integer.ToString(CultureInfo.InvariantCulture),
            var column when column["fields"u8].Exists => Qualified(column["fields"u8]).Name,
            var other => other.First.First.Text,
        };
}

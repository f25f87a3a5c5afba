using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Reads lists of <c>DefElem</c> nodes, in which the parser keeps the named options of a statement.</summary>
internal static class OptionReader
{
    /// <summary>The first option of that name, or a missing node.</summary>
    public static Node Find(Node options, ReadOnlySpan<byte> name)
    {
        foreach (var option in options)
        {
            if (option.Unwrapped["defname"u8].Is(name))
            {
                return option.Unwrapped;
            }
        }

        return default;
    }

    /// <summary>The option's value, as a wrapped node.</summary>
    public static Node Value(Node options, ReadOnlySpan<byte> name) => Find(options, name)["arg"u8];

    public static string? Text(Node options, ReadOnlySpan<byte> name) =>
        Value(options, name).Unwrapped["sval"u8].OptionalText;

    /// <summary>Whether an option that the grammar makes a Boolean of, such as STRICT, is there and true.</summary>
    public static bool IsTrue(Node options, ReadOnlySpan<byte> name) => Value(options, name).Unwrapped.First.IsTrue;

    /// <summary>
    /// Whether a switch is on: <c>(FULL)</c> is, but <c>(FULL false)</c> and <c>(FULL 0)</c> are not.
    /// </summary>
    public static bool IsOn(Node options, ReadOnlySpan<byte> name)
    {
        if (!Find(options, name).Exists || Text(options, name) is "false" or "off")
        {
            return false;
        }

        var number = Value(options, name)["Integer"u8];
        var isZero = number.Exists && number.First.Integer == 0;
        return !isZero;
    }
}

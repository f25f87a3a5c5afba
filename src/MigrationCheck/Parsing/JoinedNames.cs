using System.Text;

namespace MigrationCheck.Parsing;

/// <summary>How PostgreSQL joins a table, its columns and a label to a name such as <c>users_email_key</c>.</summary>
internal static class JoinedNames
{
    private const int MaxNameBytes = 63;

    public static string FirstFree(string table, string? columns, string label, Func<string, bool> isTaken)
    {
        var name = Join(table, columns, label);
        for (var number = 1; isTaken(name); number++)
        {
            name = Join(table, columns, $"{label}{number}");
        }

        return name;
    }

    /// <summary>
    /// Joins the parts with underscores. The longer of the first two is shortened until the whole fits.
    /// </summary>
    private static string Join(string table, string? columns, string label)
    {
        var underscores = columns is null ? 1 : 2;
        var availableBytes = MaxNameBytes - label.Length - underscores;
        var tableBytes = Encoding.UTF8.GetByteCount(table);
        var columnsBytes = Encoding.UTF8.GetByteCount(columns ?? "");
        while (tableBytes + columnsBytes > availableBytes)
        {
            if (tableBytes > columnsBytes)
            {
                tableBytes--;
            }
            else
            {
                columnsBytes--;
            }
        }

        return columns is null
            ? $"{Truncate(table, tableBytes)}_{label}"
            : $"{Truncate(table, tableBytes)}_{Truncate(columns, columnsBytes)}_{label}";
    }

    /// <summary>
    /// The longest start of the text that fits in so many bytes of UTF-8 without splitting a character.
    /// </summary>
    public static string Truncate(string text, int maxBytes)
    {
        var bytes = 0;
        var length = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            bytes += rune.Utf8SequenceLength;
            if (bytes > maxBytes)
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return text[..length];
    }
}

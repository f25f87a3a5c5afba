namespace MigrationCheck.Languages.Readers;

/// <summary>
/// The grammar takes <c>sql&lt;number&gt;`...`</c> for two comparisons. The type means nothing when the code runs, so
/// it is blanked out before parsing, which keeps every position.
/// </summary>
internal static class TagTypes
{
    private const int MaxTypeLength = 2000;

    private static ReadOnlySpan<byte> Opening => "sql<"u8;

    public static byte[] BlankOut(byte[] text)
    {
        var result = text;
        var position = 0;
        while (true)
        {
            var distance = text.AsSpan(position).IndexOf(Opening);
            if (distance < 0)
            {
                return result;
            }

            position += distance + Opening.Length;
            var start = position - 1;
            var length = LengthOfType(text.AsSpan(start, Math.Min(MaxTypeLength, text.Length - start)));
            if (length > 0)
            {
                result = result == text ? [.. text] : result;
                result.AsSpan(start, length).Fill((byte)' ');
            }
        }
    }

    /// <summary>Zero unless a template follows the closing bracket.</summary>
    private static int LengthOfType(ReadOnlySpan<byte> text)
    {
        var depth = 0;
        for (var i = 0; i < text.Length && text[i] != '`'; i++)
        {
            depth += text[i] == '<' ? 1 : 0;
            depth -= text[i] == '>' ? 1 : 0;
            if (depth == 0)
            {
                return text[(i + 1)..].StartsWith("`"u8) ? i + 1 : 0;
            }
        }

        return 0;
    }
}

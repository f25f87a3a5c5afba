namespace MigrationCheck.Histories.Scripts;

/// <summary>Finds the edges of lines in UTF-8 text with <c>\n</c> line ends.</summary>
internal static class Lines
{
    /// <summary>The white space that can stand within a line.</summary>
    public static ReadOnlySpan<byte> Blanks => " \t"u8;

    public static ReadOnlySpan<byte> BlanksAndBreaks => " \t\n"u8;

    /// <summary>The offset of the next line break, or the end of the text.</summary>
    public static int EndOf(ReadOnlySpan<byte> text, int offset)
    {
        var distance = text[offset..].IndexOf((byte)'\n');
        return distance < 0 ? text.Length : offset + distance;
    }

    /// <summary>The number of the line that holds the offset, counted from 1.</summary>
    public static int NumberOf(ReadOnlySpan<byte> text, int offset) => text[..offset].Count((byte)'\n') + 1;

    public static bool IsBlankBefore(ReadOnlySpan<byte> text, int offset)
    {
        var before = text[..offset].TrimEnd(Blanks);
        return before.IsEmpty || before[^1] == '\n';
    }

    public static bool IsBlankAfter(ReadOnlySpan<byte> text, int offset)
    {
        var after = text[offset..].TrimStart(Blanks);
        return after.IsEmpty || after[0] == '\n';
    }
}

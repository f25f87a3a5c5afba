using System.Text;

namespace MigrationCheck.Languages.Trees;

/// <summary>A file as tree-sitter takes it, with the way back from its offsets to those in the UTF-8 file.</summary>
internal sealed class Utf16Text
{
    /// <summary>Null for ASCII, where the two are the same.</summary>
    private readonly int[]? _byteOffsets;

    public Utf16Text(byte[] utf8)
    {
        Utf8 = utf8;
        Characters = Encoding.UTF8.GetString(utf8);
        _byteOffsets = Ascii.IsValid(utf8) ? null : FindByteOffsets(utf8, Characters.Length);
    }

    public byte[] Utf8 { get; }

    public string Characters { get; }

    public int ByteOffsetOf(int index)
    {
        var inside = Math.Min(index, Characters.Length);
        return _byteOffsets?[inside] ?? inside;
    }

    private static int[] FindByteOffsets(byte[] utf8, int characterCount)
    {
        var offsets = new int[characterCount + 1];
        var index = 0;
        var offset = 0;
        while (offset < utf8.Length)
        {
            Rune.DecodeFromUtf8(utf8.AsSpan(offset), out var rune, out var byteCount);
            offsets.AsSpan(index, rune.Utf16SequenceLength).Fill(offset);
            index += rune.Utf16SequenceLength;
            offset += byteCount;
        }

        offsets[^1] = utf8.Length;
        return offsets;
    }
}

using System.Text;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The XML and YAML readers count characters, while the rest of the program counts bytes of UTF-8.</summary>
internal sealed class ChangelogText
{
    private const int MaxDepth = 100;

    private readonly List<int> _lineStarts = [0];
    private readonly int[] _offsets;

    public ChangelogText(byte[] bytes)
    {
        Characters = Encoding.UTF8.GetString(bytes);
        _offsets = new int[Characters.Length + 1];
        for (var index = 0; index < Characters.Length; index++)
        {
            var character = Characters[index];
            _offsets[index + 1] = Math.Min(bytes.Length, _offsets[index] + ByteCount(character));
            if (character == '\n' || (character == '\r' && !Characters.AsSpan(index).StartsWith("\r\n")))
            {
                _lineStarts.Add(index + 1);
            }
        }
    }

    public string Characters { get; }

    /// <exception cref="InvalidOperationException">The changelog nests too deeply.</exception>
    public static int Deeper(int depth) =>
        depth < MaxDepth
            ? depth + 1
            : throw new InvalidOperationException($"it nests more than {MaxDepth} levels deep.");

    public int OffsetOf(long index) => _offsets[Math.Clamp(index, 0, Characters.Length)];

    /// <summary>Lines and columns count from one.</summary>
    public int OffsetOf(int line, int column) =>
        OffsetOf(_lineStarts[Math.Clamp(line, 1, _lineStarts.Count) - 1] + column - 1);

    // The two halves of a surrogate pair make four bytes.
    private static int ByteCount(char character) =>
        char.IsSurrogate(character) ? 2 : new Rune(character).Utf8SequenceLength;
}

using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>A run of text in a changelog, such as one CDATA section or one YAML scalar.</summary>
/// <param name="Start">The offset in the file at which it begins.</param>
/// <param name="Escape">The character that begins an escape there, or zero.</param>
internal readonly record struct TextRun(string Value, int Start, char Escape = '\0');

/// <summary>The text of an attribute or element, which can be traced back to the file.</summary>
internal sealed class WrittenText
{
    public List<TextRun> Runs { get; } = [];

    public string Value => Runs is [var only] ? only.Value : string.Concat(Runs.Select(run => run.Value));

    /// <summary>Cuts the text into what stands in the file as it is, and what is escaped or folded there.</summary>
    public List<SqlPiece> Pieces(byte[] file) => [.. Runs.SelectMany(run => PiecesOf(run, file))];

    private static IEnumerable<SqlPiece> PiecesOf(TextRun run, byte[] file)
    {
        var rest = new ReadOnlyMemory<byte>(Encoding.UTF8.GetBytes(run.Value));
        var position = run.Start;
        while (!rest.IsEmpty)
        {
            var written = file.AsSpan(position);
            var copied = CopiedLength(rest.Span, written, run.Escape);
            var (valueLength, writtenLength) = copied > 0 ? (copied, copied) : Mismatch(rest.Span, written, run.Escape);
            if (valueLength > 0)
            {
                var text = Encoding.UTF8.GetString(rest.Span[..valueLength]);
                yield return new SqlPiece(text, new TextSpan(position, position + writtenLength), copied > 0);
            }

            rest = rest[valueLength..];
            position += writtenLength;
        }
    }

    private static int CopiedLength(ReadOnlySpan<byte> value, ReadOnlySpan<byte> written, char escape)
    {
        var common = value.CommonPrefixLength(written);
        var firstEscape = written[..common].IndexOf((byte)escape);
        var length = firstEscape < 0 ? common : firstEscape;

        // Two different characters may begin with the same bytes.
        while (length > 0 && length < value.Length && (value[length] & 0b1100_0000) == 0b1000_0000)
        {
            length--;
        }

        return length;
    }

    /// <summary>How much of the value and of the file to step over where the two differ.</summary>
    private static (int Value, int Written) Mismatch(ReadOnlySpan<byte> value, ReadOnlySpan<byte> written, char escape)
    {
        if (written is [var first, _, ..] && first == escape)
        {
            Rune.DecodeFromUtf8(value, out var character, out var characterLength);
            var joinsLines = first == '\\' && written[1] is (byte)'\n' or (byte)'\r';
            return joinsLines ? (0, 1) : (characterLength, Math.Min(written.Length, EscapeLength(written, character)));
        }

        // YAML takes indentation away, and folds line breaks into spaces.
        if (!written.IsEmpty && Lines.BlanksAndBreaks.Contains(written[0]))
        {
            return (0, 1);
        }

        return Lines.BlanksAndBreaks.Contains(value[0]) ? (1, 0) : (value.Length, 0);
    }

    private static int EscapeLength(ReadOnlySpan<byte> written, Rune character) =>
        ((char)written[0], (char)written[1]) switch
        {
            ('&', _) => Math.Max(1, written.IndexOf((byte)';') + 1),
            ('\\', 'x') => @"\x00".Length,
            ('\\', 'u') => @"\u0000".Length * character.Utf16SequenceLength,
            ('\\', 'U') => @"\U00000000".Length,
            _ => 2,
        };
}

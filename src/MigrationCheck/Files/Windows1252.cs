using System.Buffers;
using System.Text;

namespace MigrationCheck.Files;

/// <summary>Reads text that is not valid UTF-8 as Windows-1252.</summary>
internal static class Windows1252
{
    private const int CodePage = 1252;
    private const byte FirstNonAsciiByte = 0x80;
    private const int MaxUtf8BytesPerCharacter = 3;
    private const int RoomToGrow = 1024;

    /// <summary>The encoding in which to write to a file that is neither UTF-16 nor UTF-32.</summary>
    public static Encoding OrUtf8(ReadOnlySpan<byte> text) =>
        IsMostlyUtf8(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(CodePage)!;

    /// <summary>
    /// A file that is UTF-8 but for a few pasted bytes has only those converted, so that its names still match those
    /// of other files.
    /// </summary>
    public static byte[] ToUtf8(ReadOnlySpan<byte> text)
    {
        var codePage = CodePagesEncodingProvider.Instance.GetEncoding(CodePage)!;
        var keepsUtf8 = IsMostlyUtf8(text);
        using var result = new MemoryStream(text.Length + RoomToGrow);
        while (!text.IsEmpty)
        {
            var asciiLength = LeadingAsciiLength(text);
            if (asciiLength > 0)
            {
                result.Write(text[..asciiLength]);
                text = text[asciiLength..];
            }
            else if (keepsUtf8 && StartsWithUtf8Character(text, out var characterLength))
            {
                result.Write(text[..characterLength]);
                text = text[characterLength..];
            }
            else
            {
                WriteAsUtf8(text[0], codePage, result);
                text = text[1..];
            }
        }

        return result.ToArray();
    }

    /// <summary>Whether, outside ASCII, there are at least as many valid characters as invalid bytes.</summary>
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> text)
    {
        var validCharacters = 0;
        var invalidBytes = 0;
        while (!text.IsEmpty)
        {
            var asciiLength = LeadingAsciiLength(text);
            if (asciiLength > 0)
            {
                text = text[asciiLength..];
            }
            else if (StartsWithUtf8Character(text, out var characterLength))
            {
                validCharacters++;
                text = text[characterLength..];
            }
            else
            {
                invalidBytes++;
                text = text[1..];
            }
        }

        return validCharacters >= invalidBytes;
    }

    private static int LeadingAsciiLength(ReadOnlySpan<byte> text)
    {
        var firstOther = text.IndexOfAnyInRange(FirstNonAsciiByte, byte.MaxValue);
        return firstOther < 0 ? text.Length : firstOther;
    }

    private static bool StartsWithUtf8Character(ReadOnlySpan<byte> text, out int length) =>
        Rune.DecodeFromUtf8(text, out _, out length) == OperationStatus.Done;

    private static void WriteAsUtf8(byte saved, Encoding codePage, MemoryStream result)
    {
        Span<char> character = stackalloc char[1];
        codePage.GetChars([saved], character);

        Span<byte> encoded = stackalloc byte[MaxUtf8BytesPerCharacter];
        var length = Encoding.UTF8.GetBytes(character, encoded);
        result.Write(encoded[..length]);
    }
}

using System.Text;

namespace MigrationCheck.Files;

/// <summary>Recognizes files that were saved as UTF-16 or UTF-32.</summary>
internal static class WideEncoding
{
    private const int SampleLength = 4096;
    private const byte Tab = 0x09;
    private const byte Delete = 0x7F;

    /// <summary>Null when the file is in neither encoding.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> saved) => FromByteOrderMark(saved) ?? GuessUtf16(saved);

    private static Encoding? FromByteOrderMark(ReadOnlySpan<byte> saved) =>
        saved switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    // SQL and comments begin with an ASCII character, and in UTF-16 the other byte of such a character is zero.
    private static Encoding? GuessUtf16(ReadOnlySpan<byte> saved)
    {
        if (saved.Length == 0 || saved.Length % 2 != 0)
        {
            return null;
        }

        var secondCharacterMayBeText = saved.Length == 2 || saved[2] >= Tab;
        var startsLittleEndian = IsAsciiText(saved[0]) && saved[1] == 0 && secondCharacterMayBeText;
        if (startsLittleEndian && IsEveryOtherByteOftenZero(saved[1..]))
        {
            return Encoding.Unicode;
        }

        var startsBigEndian = saved[0] == 0 && IsAsciiText(saved[1]);
        if (startsBigEndian && IsEveryOtherByteOftenZero(saved))
        {
            return Encoding.BigEndianUnicode;
        }

        return null;
    }

    private static bool IsAsciiText(byte character) => character is >= Tab and < Delete;

    /// <summary>Whether more than a third of the bytes at even offsets are zero.</summary>
    private static bool IsEveryOtherByteOftenZero(ReadOnlySpan<byte> bytes)
    {
        var sampleLength = Math.Min(bytes.Length, SampleLength);
        var zeros = 0;
        var seen = 0;
        for (var offset = 0; offset < sampleLength; offset += 2)
        {
            seen++;
            if (bytes[offset] == 0)
            {
                zeros++;
            }
        }

        return zeros * 3 > seen;
    }
}

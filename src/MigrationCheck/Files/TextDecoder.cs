using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace MigrationCheck.Files;

/// <summary>Turns a file as it was saved into UTF-8 with <c>\n</c> line ends and no byte-order mark.</summary>
internal static class TextDecoder
{
    private const byte DosEndOfFile = 0x1A;

    /// <summary>Gives back the same array when it needs no change, and never writes to it.</summary>
    /// <exception cref="InputException">The file is too large, or is not text.</exception>
    public static byte[] ToUtf8(byte[] saved, string path)
    {
        if (saved.Length > FileLimits.MaxBytes)
        {
            throw FileLimits.TooLarge(path);
        }

        var text = WideEncoding(saved) is { } wide ? Encoding.Convert(wide, Encoding.UTF8, saved) : saved;
        if (IsBinary(text))
        {
            throw new InputException($"{path}: a binary file, not text.");
        }

        if (text.AsSpan().StartsWith("version https://git-lfs.github.com/spec/"u8))
        {
            throw new InputException(
                $"{path}: a Git LFS pointer, not the file itself. Run git lfs pull, or exclude it in the configuration."
            );
        }

        ReadOnlySpan<byte> content = text;
        while (content.StartsWith(Encoding.UTF8.Preamble))
        {
            content = content[Encoding.UTF8.Preamble.Length..];
        }

        content = content.TrimEnd(DosEndOfFile);
        if (!Utf8.IsValid(content))
        {
            content = text = FromWindows1252(content);
        }

        return content.Contains((byte)'\r') ? WithUnixLineEnds(content)
            : content.Length == text.Length ? text
            : content.ToArray();
    }

    public static string ToText(byte[] saved, string path) => Encoding.UTF8.GetString(ToUtf8(saved, path));

    private static Encoding? WideEncoding(ReadOnlySpan<byte> saved) =>
        saved switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

            // Without a mark: SQL and comments begin with ASCII, whose other byte is zero in UTF-16.
            [>= 9 and < 127, 0]
            or [>= 9 and < 127, 0, >= 9, _, ..] when saved.Length % 2 == 0 && MostlyZero(saved[1..]) =>
                Encoding.Unicode,
            [0, >= 9 and < 127, ..] when saved.Length % 2 == 0 && MostlyZero(saved) => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static bool MostlyZero(ReadOnlySpan<byte> everyOther)
    {
        int zeros = 0,
            seen = 0;
        for (var i = 0; i < Math.Min(everyOther.Length, 4096); i += 2, seen++)
        {
            zeros += everyOther[i] == 0 ? 1 : 0;
        }

        return zeros * 3 > seen;
    }

    // A file that is UTF-8 but for a few pasted bytes keeps the rest, so that its names still match those of other files.
    private static byte[] FromWindows1252(ReadOnlySpan<byte> text)
    {
        var codePage = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var keepsUtf8 = IsMostlyUtf8(text);
        using var result = new MemoryStream(text.Length + 1024);
        Span<char> character = stackalloc char[1];
        Span<byte> encoded = stackalloc byte[3];
        while (text.IndexOfAnyInRange((byte)0x80, byte.MaxValue) is >= 0 and var at)
        {
            var length = keepsUtf8 ? Utf8Length(text[at..]) : 0;
            result.Write(text[..(at + length)]);
            if (length == 0)
            {
                codePage.GetChars(text.Slice(at, 1), character);
                result.Write(encoded[..Encoding.UTF8.GetBytes(character, encoded)]);
            }

            text = text[(at + Math.Max(length, 1))..];
        }

        result.Write(text);
        return result.ToArray();
    }

    private static bool IsMostlyUtf8(ReadOnlySpan<byte> text)
    {
        var balance = 0;
        while (text.IndexOfAnyInRange((byte)0x80, byte.MaxValue) is >= 0 and var at)
        {
            var length = Utf8Length(text[at..]);
            balance += length > 0 ? 1 : -1;
            text = text[(at + Math.Max(length, 1))..];
        }

        return balance >= 0;
    }

    private static int Utf8Length(ReadOnlySpan<byte> text) =>
        Rune.DecodeFromUtf8(text, out _, out var length) == OperationStatus.Done ? length : 0;

    // PostgreSQL accepts no zero byte. Other control characters can stand in a string, but are never this dense.
    private static bool IsBinary(ReadOnlySpan<byte> text)
    {
        var start = text[..Math.Min(text.Length, 1024)];
        var controls = 0;
        if (start.ContainsAnyInRange((byte)1, (byte)8) || start.ContainsAnyInRange((byte)14, (byte)31))
        {
            foreach (var c in start)
            {
                controls += c is < 9 or (> 13 and < 32 and not 27) ? 1 : 0;
            }
        }

        return text.Contains((byte)0) || controls > 4 + (start.Length / 20);
    }

    private static byte[] WithUnixLineEnds(ReadOnlySpan<byte> text)
    {
        var result = GC.AllocateUninitializedArray<byte>(text.Length - text.Count("\r\n"u8));
        var rest = result.AsSpan();
        while (text.IndexOf("\r\n"u8) is >= 0 and var length)
        {
            text[..length].CopyTo(rest);
            rest = rest[length..];
            text = text[(length + 1)..];
        }

        text.CopyTo(rest);
        result.AsSpan().Replace((byte)'\r', (byte)'\n');
        return result;
    }
}

using System.Text;
using System.Text.Unicode;

namespace MigrationCheck.Files;

/// <summary>Turns a file as it was saved into UTF-8 with <c>\n</c> line ends and no byte-order mark.</summary>
internal static class TextDecoder
{
    private const byte DosEndOfFile = 0x1A;
    private const byte Escape = 0x1B;

    // A file counts as binary when its start holds more than a few control characters, plus one in twenty bytes.
    private const int BinarySampleLength = 1024;
    private const int ToleratedControls = 4;
    private const int BytesPerToleratedControl = 20;

    /// <summary>Gives back the same array when it needs no change, and never writes to it.</summary>
    /// <exception cref="InputException">The file is too large, or is not text.</exception>
    public static byte[] ToUtf8(byte[] saved, string path)
    {
        if (saved.Length > FileLimits.MaxBytes)
        {
            throw FileLimits.TooLarge(path);
        }

        var text = WideEncoding.Detect(saved) is { } wide ? Encoding.Convert(wide, Encoding.UTF8, saved) : saved;
        RequireText(text, path);

        var content = WithoutMarks(text);
        if (!Utf8.IsValid(content))
        {
            text = Windows1252.ToUtf8(content);
            content = text;
        }

        if (content.Contains((byte)'\r'))
        {
            return WithUnixLineEnds(content);
        }

        var isWholeArray = content.Length == text.Length;
        return isWholeArray ? text : content.ToArray();
    }

    public static string ToText(byte[] saved, string path) => Encoding.UTF8.GetString(ToUtf8(saved, path));

    private static void RequireText(ReadOnlySpan<byte> text, string path)
    {
        if (IsBinary(text))
        {
            throw new InputException($"{path}: a binary file, not text.");
        }

        if (text.StartsWith("version https://git-lfs.github.com/spec/"u8))
        {
            throw new InputException(
                $"{path}: a Git LFS pointer, not the file itself. Run git lfs pull, or exclude it in the configuration."
            );
        }
    }

    // PostgreSQL accepts no zero byte. Other control characters can stand in a string, but are never this dense.
    private static bool IsBinary(ReadOnlySpan<byte> text)
    {
        if (text.Contains((byte)0))
        {
            return true;
        }

        var sample = text[..Math.Min(text.Length, BinarySampleLength)];
        return CountControls(sample) > ToleratedControls + (sample.Length / BytesPerToleratedControl);
    }

    /// <summary>Counts the control characters other than white space and the escape that starts a colour.</summary>
    private static int CountControls(ReadOnlySpan<byte> sample)
    {
        // Nearly all files have none, which these two searches show faster than the loop.
        var mayHaveControls =
            sample.ContainsAnyInRange((byte)1, (byte)('\t' - 1))
            || sample.ContainsAnyInRange((byte)('\r' + 1), (byte)(' ' - 1));
        if (!mayHaveControls)
        {
            return 0;
        }

        var count = 0;
        foreach (var character in sample)
        {
            var isWhiteSpace = character is >= (byte)'\t' and <= (byte)'\r';
            if (character < ' ' && !isWhiteSpace && character != Escape)
            {
                count++;
            }
        }

        return count;
    }

    /// <summary>Without the byte-order marks at the start and the DOS end-of-file marks at the end.</summary>
    private static ReadOnlySpan<byte> WithoutMarks(ReadOnlySpan<byte> text)
    {
        var byteOrderMark = Encoding.UTF8.Preamble;
        while (text.StartsWith(byteOrderMark))
        {
            text = text[byteOrderMark.Length..];
        }

        return text.TrimEnd(DosEndOfFile);
    }

    private static byte[] WithUnixLineEnds(ReadOnlySpan<byte> text)
    {
        var result = GC.AllocateUninitializedArray<byte>(text.Length - text.Count("\r\n"u8));

        // Copy everything but the \r of each \r\n.
        var unwritten = result.AsSpan();
        var lineEnd = text.IndexOf("\r\n"u8);
        while (lineEnd >= 0)
        {
            text[..lineEnd].CopyTo(unwritten);
            unwritten = unwritten[lineEnd..];
            text = text[(lineEnd + 1)..];
            lineEnd = text.IndexOf("\r\n"u8);
        }

        text.CopyTo(unwritten);

        // Each \r that is left ends a line by itself.
        result.AsSpan().Replace((byte)'\r', (byte)'\n');
        return result;
    }
}

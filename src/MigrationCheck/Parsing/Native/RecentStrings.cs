using System.Text;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// Turns the parser's words into strings, and hands out the same string again when a word comes back. A history
/// repeats the same few names thousands of times. Safe to call from any thread: a lost entry is only made again.
/// </summary>
internal static class RecentStrings
{
    private const int SlotCount = 4096;
    private const int MaxLength = 64;

    private static readonly string?[] Slots = new string?[SlotCount];

    public static string Of(ReadOnlySpan<byte> utf8)
    {
        if (utf8.Length is 0 or > MaxLength)
        {
            return Encoding.UTF8.GetString(utf8);
        }

        var slot = SlotOf(utf8);
        if (Slots[slot] is { } recent && Ascii.Equals(utf8, recent))
        {
            return recent;
        }

        var text = Encoding.UTF8.GetString(utf8);
        Slots[slot] = text;
        return text;
    }

    // A few of its bytes tell most words apart, and cost less than a hash of them all.
    private static int SlotOf(ReadOnlySpan<byte> word)
    {
        const int Prime = 31;
        var hash = word.Length;
        hash = (hash * Prime) + word[0];
        hash = (hash * Prime) + word[word.Length / 2];
        hash = (hash * Prime) + word[^1];
        return hash % SlotCount;
    }
}

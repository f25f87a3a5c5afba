using System.Text;

namespace MigrationCheck.Analysis;

/// <summary>The words of a comment such as <c>-- verify: ack DM-15 the view is gone</c>.</summary>
/// <param name="CoversNextStatementOnly">It says <c>ack-next</c> rather than <c>ack</c>.</param>
/// <param name="RuleName">The rule's id or name as written; empty when there is none.</param>
/// <param name="Reason">Empty when there is none.</param>
internal sealed record AcknowledgementComment(bool CoversNextStatementOnly, string RuleName, string Reason)
{
    private const string Keyword = "verify";

    /// <summary>A quick test that spares most files from having their comments read.</summary>
    public static bool MayOccurIn(ReadOnlySpan<byte> sql)
    {
        var searchFrom = 0;
        while (true)
        {
            // The keyword's last letter is its rarest, so searching for that one stops least often.
            var distance = sql[searchFrom..].IndexOfAny((byte)'y', (byte)'Y');
            if (distance < 0)
            {
                return false;
            }

            var end = searchFrom + distance + 1;
            var start = end - Keyword.Length;
            if (start >= 0 && Ascii.EqualsIgnoreCase(sql[start..end], Keyword))
            {
                return true;
            }

            searchFrom = end;
        }
    }

    /// <summary>Reads one line of a comment. Returns null when the line is not an acknowledgement.</summary>
    public static AcknowledgementComment? Parse(string line)
    {
        var rest = line.AsSpan().TrimStart("-* \t");
        if (!TrySkip(ref rest, Keyword) || !TrySkip(ref rest, ":"))
        {
            return null;
        }

        var verb = TakeWord(ref rest).ToLowerInvariant();
        if (verb is not ("ack" or "ack-next"))
        {
            return null;
        }

        var ruleName = TakeWord(ref rest);
        var reason = rest.TrimStart("-:–— ").Trim().ToString();
        return new AcknowledgementComment(CoversNextStatementOnly: verb == "ack-next", ruleName, reason);
    }

    private static bool TrySkip(ref ReadOnlySpan<char> text, string expected)
    {
        if (!text.StartsWith(expected, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        text = text[expected.Length..].TrimStart();
        return true;
    }

    private static string TakeWord(ref ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && !char.IsWhiteSpace(text[length]))
        {
            length++;
        }

        var word = text[..length].TrimEnd(":,").ToString();
        text = text[length..].TrimStart();
        return word;
    }
}

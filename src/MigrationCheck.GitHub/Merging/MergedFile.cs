using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.GitHub.Merging;

/// <summary>A file that both the base and the head changed, as merging them would leave it.</summary>
internal sealed class MergedFile(byte[] content, byte[] ofHead, MergeOutcome outcome)
{
    public byte[] Content => content;

    public MergeOutcome Outcome => outcome;

    private List<Hunk> HunksToHead => field ??= SequenceDiff.Between(Lines(content), Lines(ofHead));

    /// <param name="ancestor">Empty when both sides add the file.</param>
    public static MergedFile Of(string path, byte[] ancestor, byte[] ofBase, byte[] ofHead)
    {
        var byLines = MergeLines(path, ancestor, ofBase, ofHead);
        var isJson = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        if (byLines.Outcome == MergeOutcome.Clean || !isJson)
        {
            return byLines;
        }

        return JsonMerge.TryMerge(ancestor, ofBase, ofHead) is { } json
            ? new MergedFile(json, ofHead, MergeOutcome.BothInserted)
            : new MergedFile(ofHead, ofHead, MergeOutcome.Conflict);
    }

    /// <summary>Where a line of the merged file is in the head, which links and annotations point into.</summary>
    public int LineInHead(int line)
    {
        var shift = 0;
        foreach (var hunk in HunksToHead.TakeWhile(hunk => hunk.Start < line))
        {
            var isOnlyInMerge = line <= hunk.End;
            if (isOnlyInMerge)
            {
                return hunk.Start + shift + 1;
            }

            shift += hunk.Replacement.Length - (hunk.End - hunk.Start);
        }

        return line + shift;
    }

    /// <summary>Where a part of the merged file is in the head; null unless the head has those very lines.</summary>
    public SourceRange? RangeInHead(SourceRange range)
    {
        // A hunk counts lines from 0, so it replaces those after line Start up to line End.
        var (start, end) = range;
        if (HunksToHead.Exists(hunk => hunk.Start < end.Line && start.Line <= hunk.End))
        {
            return null;
        }

        var shift = LineInHead(start.Line) - start.Line;
        return new SourceRange(start with { Line = start.Line + shift }, end with { Line = end.Line + shift });
    }

    private static MergedFile MergeLines(string path, byte[] ancestor, byte[] ofBase, byte[] ofHead)
    {
        // Like git, this does not merge a file with NUL bytes, such as one in UTF-16.
        var isBinary = ofBase.Contains((byte)0) || ofHead.Contains((byte)0);
        if (isBinary || ancestor.Length == 0)
        {
            return new MergedFile(ofHead, ofHead, MergeOutcome.Conflict);
        }

        var merge = SequenceMerge.Of(Lines(ancestor), Lines(ofBase), Lines(ofHead), Insertions.JoinerFor(path));
        return new MergedFile(Encoding.Latin1.GetBytes(string.Concat(merge.Items)), ofHead, merge.Outcome);
    }

    /// <summary>The lines, each with a line break. Latin-1 gives every byte back as it was, in any encoding.</summary>
    private static string[] Lines(byte[] file)
    {
        var text = Encoding.Latin1.GetString(file);
        if (!text.EndsWith('\n'))
        {
            text += text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        }

        return [.. text.Split('\n').SkipLast(1).Select(line => line + "\n")];
    }
}

using MigrationCheck.Diagnostics;

namespace MigrationCheck.Files.Editing;

/// <summary>A file with edits that are not saved yet. It keeps its encoding, its marks and each line's break.</summary>
internal sealed record EditedFile(string Path, SavedLines Saved, IReadOnlyList<FileLine> Lines)
{
    /// <summary>As the checks read it, with <c>\n</c> line ends.</summary>
    public string Text => string.Join('\n', Lines.Select(line => line.Text));

    /// <summary>False when it holds a character that its encoding lacks.</summary>
    public bool CanBeSaved => TextDecoder.ToText(ToBytes(), Path) == Text;

    public static EditedFile Of(string path, byte[] saved)
    {
        var lines = new SavedLines(saved, path);
        return new EditedFile(path, lines, lines.Lines);
    }

    public byte[] ToBytes() => Saved.With(Lines);

    /// <param name="edits">They must not overlap. One that is given twice is made once.</param>
    public EditedFile With(IEnumerable<Edit> edits)
    {
        List<FileLine> lines = [.. Lines];

        // From the end backwards, so that each edit finds its place where it was.
        var lastFirst = edits.Distinct().OrderByDescending(edit => (edit.Range.Start.Line, edit.Range.Start.Column));
        foreach (var ((start, end), text) in lastFirst.Select(edit => (edit.Range, edit.Text)))
        {
            var old = lines.GetRange(start.Line - 1, end.Line - start.Line + 1);
            var joined = old[0].Text[..(start.Column - 1)] + text + old[^1].Text[(end.Column - 1)..];
            lines.RemoveRange(start.Line - 1, old.Count);
            lines.InsertRange(start.Line - 1, InPlaceOf(old, joined.Split('\n')));
        }

        return this with
        {
            Lines = lines,
        };
    }

    /// <summary>A line whose text is still there stays as it is. Any other ends as the one that it replaces.</summary>
    private IEnumerable<FileLine> InPlaceOf(List<FileLine> old, string[] texts)
    {
        var firstUnmatched = 0;
        var replaced = 0;
        foreach (var (index, text) in texts.Index())
        {
            var match = old.FindIndex(firstUnmatched, line => line.Text == text);
            if (match >= 0)
            {
                firstUnmatched = match + 1;
                replaced = match;
            }

            var isLast = index == texts.Length - 1;
            var ending = isLast ? old[^1].Ending : BreakOf(old[Math.Min(replaced, old.Count - 1)]);
            var isUnchanged = match >= 0 && old[match].Ending == ending;
            yield return isUnchanged ? old[match] : new FileLine(text, ending, Origin: null);
            replaced++;
        }
    }

    // The last line has no break to pass on, so the one before it does.
    private string BreakOf(FileLine line)
    {
        if (line.Ending != "")
        {
            return line.Ending;
        }

        return Saved.Lines is [.., var previous, _] ? previous.Ending : "\n";
    }
}

using System.Text;
using MigrationCheck.Files.Editing;

namespace MigrationCheck.Reporting.Text;

/// <summary>
/// Shows the edits to a file as a unified diff. Wherever it can, it gives each line as the file saves it, so that
/// <c>git apply</c> takes the diff. Otherwise it is escaped UTF-8, like the report.
/// </summary>
internal sealed class UnifiedDiff
{
    private const int ContextLines = 3;
    private const char Same = ' ';
    private const char Removed = '-';
    private const char Added = '+';

    private readonly EditedFile _file;
    private readonly List<List<Row>> _hunks;

    public UnifiedDiff(EditedFile file)
    {
        var rows = Rows(file);
        _file = file;
        _hunks = Hunks(rows).ConvertAll(hunk => rows[hunk]);
    }

    /// <summary>A sentence on why the diff can only be read; null when it can be applied.</summary>
    public string? Caveat =>
        WhyOnlyText() is { } reason ? $"{_file.Path}: its diff cannot be applied, because {reason}. Use --fix." : null;

    public byte[] ToBytes()
    {
        var isExact = Caveat is null;
        List<byte> diff = [.. AsText($"--- a/{_file.Path}"), .. AsText($"+++ b/{_file.Path}")];
        foreach (var hunk in _hunks)
        {
            var oldCount = hunk.Count(row => row.Sign != Added);
            var newCount = hunk.Count(row => row.Sign != Removed);
            diff.AddRange(AsText($"@@ -{hunk[0].OldNumber},{oldCount} +{hunk[0].NewNumber},{newCount} @@"));
            foreach (var row in hunk)
            {
                diff.AddRange(isExact ? AsSaved(row) : AsText(row.Text));
                if (row.Line.Ending == "")
                {
                    diff.AddRange(AsText(@"\ No newline at end of file"));
                }
            }
        }

        return [.. diff];
    }

    /// <summary>Escapes as the report does, but keeps tabs.</summary>
    private static string Escape(string line)
    {
        var escaped = string.Join('\t', line.Split('\t').Select(part => DisplayText.Escape(part)));
        return DisplayText.BeginsLikeCommand(escaped) ? escaped.Insert(escaped.IndexOf(':'), "\\") : escaped;
    }

    private static byte[] AsText(string line) => Encoding.UTF8.GetBytes($"{Escape(line)}\n");

    private byte[] AsSaved(Row row)
    {
        var mark = row.IsFirst ? _file.Saved.Mark : [];
        var missingBreak = row.Line.Ending == "" ? "\n"u8 : [];
        return [(byte)row.Sign, .. mark, .. _file.Saved.BytesOf(row.Line), .. missingBreak];
    }

    private string? WhyOnlyText()
    {
        if (!_file.Saved.SplitsAsBytes)
        {
            return "git does not read the file's encoding or line ends";
        }

        if (Path.IsPathRooted(_file.Path) || _file.Path.StartsWith("../", StringComparison.Ordinal))
        {
            return "the file is not below this folder";
        }

        var lines = _hunks.SelectMany(hunk => hunk).Select(row => row.Text).Append(_file.Path);
        return lines.All(line => Escape(line) == line) ? null : "it escapes text that a terminal or CI could act on";
    }

    /// <summary>
    /// All lines of both versions. Each line knows where it came from, so nothing has to be searched.
    /// </summary>
    private static List<Row> Rows(EditedFile file)
    {
        var rows = new List<Row>();
        var added = new List<FileLine>();
        var oldIndex = 0;
        var newIndex = 0;
        foreach (var line in NewLines(file))
        {
            if (line.Origin is not { } origin)
            {
                added.Add(line);
                continue;
            }

            AddChangesBefore(origin);
            Add(Same, line);
        }

        AddChangesBefore(file.Saved.Lines.Count);

        // What follows the last line break is no line.
        return rows.FindAll(row => row.Line is not { Text: "", Ending: "" });

        void AddChangesBefore(int origin)
        {
            file.Saved.Lines[oldIndex..origin].ForEach(line => Add(Removed, line));
            added.ForEach(line => Add(Added, line));
            added.Clear();
        }

        void Add(char sign, FileLine line)
        {
            rows.Add(new Row(sign, line, oldIndex + 1, newIndex + 1));
            oldIndex += sign == Added ? 0 : 1;
            newIndex += sign == Removed ? 0 : 1;
        }
    }

    /// <summary>To git, a byte-order mark is part of the first line. A line that gains or loses it changes.</summary>
    private static IEnumerable<FileLine> NewLines(EditedFile file) =>
        file.Lines.Select(
            (line, index) =>
            {
                var wasFirst = line.Origin == 0;
                var isFirst = index == 0;
                return wasFirst != isFirst && !file.Saved.Mark.IsEmpty ? line with { Origin = null } : line;
            }
        );

    private static List<Range> Hunks(List<Row> rows)
    {
        var hunks = new List<Range>();
        foreach (var (index, _) in rows.Index().Where(row => row.Item.Sign != Same))
        {
            var start = Math.Max(0, index - ContextLines);
            var end = Math.Min(rows.Count, index + 1 + ContextLines);
            if (hunks is [.., var last] && start <= last.End.Value)
            {
                hunks[^1] = last.Start..end;
            }
            else
            {
                hunks.Add(start..end);
            }
        }

        return hunks;
    }

    private readonly record struct Row(char Sign, FileLine Line, int OldNumber, int NewNumber)
    {
        public bool IsFirst => (Sign == Added ? NewNumber : OldNumber) == 1;

        public string Text => Sign + Line.Text;
    }
}

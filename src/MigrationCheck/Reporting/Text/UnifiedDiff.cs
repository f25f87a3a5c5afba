using MigrationCheck.Files.Editing;

namespace MigrationCheck.Reporting.Text;

/// <summary>Shows the edits to a file as a unified diff.</summary>
internal static class UnifiedDiff
{
    private const int ContextLines = 3;
    private const char Same = ' ';
    private const char Removed = '-';
    private const char Added = '+';

    public static string Of(EditedFile file) => string.Concat(LinesOf(file).Select(line => $"{AsText(line)}\n"));

    /// <summary>Escapes as the report does, but keeps tabs, so that the diff can be applied.</summary>
    private static string AsText(string line)
    {
        var escaped = string.Join('\t', line.Split('\t').Select(part => DisplayText.Escape(part)));
        return DisplayText.BeginsLikeCommand(escaped) ? escaped.Insert(escaped.IndexOf(':'), "\\") : escaped;
    }

    private static IEnumerable<string> LinesOf(EditedFile file)
    {
        yield return $"--- {file.Path}";
        yield return $"+++ {file.Path}";

        var rows = Rows(file);
        foreach (var hunk in Hunks(rows))
        {
            var shown = rows[hunk];
            var oldCount = shown.Count(row => row.Sign != Added);
            var newCount = shown.Count(row => row.Sign != Removed);
            yield return $"@@ -{shown[0].OldNumber},{oldCount} +{shown[0].NewNumber},{newCount} @@";
            foreach (var row in shown)
            {
                yield return row.Sign + row.Line.Text;
                if (row.Line.Ending == "")
                {
                    yield return @"\ No newline at end of file";
                }
            }
        }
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
        foreach (var line in file.Lines)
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

    private readonly record struct Row(char Sign, FileLine Line, int OldNumber, int NewNumber);
}

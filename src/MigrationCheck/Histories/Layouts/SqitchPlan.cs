using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Reads a Sqitch plan: one change or tag on each line, in the order of deployment.</summary>
internal sealed class SqitchPlan
{
    private readonly Folder _root;
    private readonly string _fileName;
    private readonly List<Entry> _entries;

    public SqitchPlan(Folder root, string fileName)
    {
        _root = root;
        _fileName = fileName;
        _entries = ReadEntries(root.Index, root.PathOf(fileName));
    }

    public List<LayoutStep> Steps()
    {
        var lastIndexByName = new Dictionary<string, int>();
        foreach (var (index, entry) in _entries.Index())
        {
            lastIndexByName[entry.Name] = index;
        }

        var timesListed = new Dictionary<string, int>();
        var steps = new List<LayoutStep>();
        foreach (var (index, entry) in _entries.Index())
        {
            if (entry.IsTag)
            {
                continue;
            }

            timesListed[entry.Name] = timesListed.GetValueOrDefault(entry.Name) + 1;
            var version = $"{entry.Name}#{timesListed[entry.Name]}";

            // Reworking a change lists it again, and moves its old script to name@tag.sql, for a tag between the two.
            var isReworkedLater = lastIndexByName[entry.Name] != index;
            var suffixes = isReworkedLater ? TagsBeforeRework(index) : [""];
            steps.Add(StepOf(entry.Name, suffixes, version) with { CreatedAt = entry.PlannedAt });
        }

        return steps;
    }

    private static List<Entry> ReadEntries(FileIndex files, string path)
    {
        files.Tree.Prefetch(files.Has(path) ? [path] : []);
        var lines = Encoding.UTF8.GetString(files.ReadText(path)).Split('\n');
        return [.. lines.Select(ParseLine).OfType<Entry>()];
    }

    // A line reads: name [dependencies] 2024-03-01T12:00:00Z author <address> # note
    private static Entry? ParseLine(string line)
    {
        var content = line.Split('#')[0].TrimStart(' ', '\t', '+');
        var words = content.Split([' ', '\t', '['], StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0)
        {
            return null;
        }

        var name = words[0];
        var isPragmaOrRevert = name[0] is '%' or '-';
        if (isPragmaOrRevert)
        {
            return null;
        }

        var time = words.Skip(1).FirstOrDefault(word => word.EndsWith('Z'));
        return new Entry(name, time is null ? null : Versions.TimeIn(time.Replace(':', '-')));
    }

    private IEnumerable<string> TagsBeforeRework(int index) =>
        _entries
            .Skip(index + 1)
            .TakeWhile(later => later.Name != _entries[index].Name)
            .Where(later => later.IsTag)
            .Select(tag => tag.Name);

    /// <summary>The step for the first of the suffixes under which the change has a script.</summary>
    private LayoutStep StepOf(string change, IEnumerable<string> suffixes, string version)
    {
        foreach (var suffix in suffixes)
        {
            if (FindInAnyCase(ScriptPath(change + suffix)) is { } path)
            {
                return new LayoutStep(path, version);
            }
        }

        return LayoutStep.Missing(ScriptPath(change + suffixes.LastOrDefault()), version, listedIn: _fileName);
    }

    private string ScriptPath(string name) => _root.PathOf($"deploy/{name}.sql");

    private string? FindInAnyCase(string path) =>
        _root.Index.Has(path) ? path : _root.Index.FolderAt(TreePath.FolderOf(path))?.Find(TreePath.NameOf(path));

    /// <summary>A change, or a tag such as <c>@v1.0</c>.</summary>
    private sealed record Entry(string Name, DateTime? PlannedAt)
    {
        public bool IsTag => Name.StartsWith('@');
    }
}

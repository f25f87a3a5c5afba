using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds migrations in code that no front end reads, so that a change to them is not taken for safe.</summary>
internal static partial class UnreadCode
{
    /// <summary>As in <c>Version20240101120000.php</c> and <c>m240101_120000_users.php</c>.</summary>
    [GeneratedRegex(@"\d{6}")]
    private static partial Regex Timestamp { get; }

    /// <summary>The names of code that lists or runs migrations.</summary>
    [GeneratedRegex(
        @"(?i)^(_.*|index|main|mod|lib|doc|env|embed.*|base|types?|config|bindata|(utils?|helpers?|run(ner)?)|"
            + @"migrat(e|or|ions?)|.*(helpers?|extensions|runner|service|utils?|snapshot|\.designer))$"
    )]
    private static partial Regex SupportingName { get; }

    /// <summary>Whether the path alone suggests a migration in code.</summary>
    public static bool MayBeMigration(string path)
    {
        var name = TreePath.NameOf(path);
        if (!FileNames.IsCode(name) || FileNames.IsHidden(name) || FileNames.EndsWith(name, ".Designer.cs"))
        {
            return false;
        }

        var folders = TreePath.FolderOf(path).Split('/');
        if (FileNames.IsNumbered(name) || Timestamp.IsMatch(name))
        {
            return folders.TakeLast(2).Any(FileNames.MentionsMigrations);
        }

        return folders[^1].Equals("migrations", StringComparison.OrdinalIgnoreCase)
            && !SupportingName.IsMatch(Path.GetFileNameWithoutExtension(name));
    }

    /// <summary>Whether the file looks like a migration, and no history that is read accounts for its folder.</summary>
    public static bool IsUnread(RootSearch search, string path)
    {
        if (!MayBeMigration(path) || search.Files.FolderAt(TreePath.FolderOf(path)) is not { } folder)
        {
            return false;
        }

        if (search.HistoryOf(folder) is not { HasSql: true } history)
        {
            return true;
        }

        // A stray SQL file is enough to make a folder look like a numbered history.
        return history.Layout is NumberedLayout && !history.Runs(path) && Timestamp.IsMatch(TreePath.NameOf(path));
    }

    /// <summary>A history without migrations for each folder, with a gap for each of these files.</summary>
    public static List<History> Histories(FileIndex files, IReadOnlyList<string> paths)
    {
        var folders = paths.GroupBy(TreePath.FolderOf).ToList();
        files.Tree.Prefetch([.. folders.Select(folder => folder.Last())]);
        var histories = new List<History>();
        foreach (var folder in folders)
        {
            var text = Encoding.UTF8.GetString(files.Peek(folder.Last()));
            if (IsForMongoDb(text))
            {
                continue;
            }

            var tool = UnreadTools.Of(folder.Last(), text);
            var gaps = folder.Select(path => new Gap(files.Location.Show(path), Line: 1, tool.Reason, IsChecked: true));
            var root = files.Location.Show(folder.Key);
            histories.Add(new History(root, new MigrationTool(tool.Layout, tool.Name), []) { Gaps = [.. gaps] });
        }

        return histories;
    }

    private static bool IsForMongoDb(string text) => text.Contains("db.collection(", StringComparison.Ordinal);
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Search;
using MigrationCheck.Options;

namespace MigrationCheck.Histories;

/// <summary>
/// Finds the migrations in a tree. Every search throws <see cref="InputException"/> when their order cannot be known.
/// </summary>
internal sealed class HistoryFinder(ProjectConfiguration configuration, TreeLocation? location = null)
{
    private readonly TreeLocation _location = location ?? TreeLocation.Top;

    /// <summary>Whether a change to this file can alter a history, as far as its path tells.</summary>
    public static bool MayMatter(string path)
    {
        var name = TreePath.NameOf(path);
        var folder = TreePath.NameOf(TreePath.FolderOf(path));
        return FileNames.IsSql(name)
            || MayListMigrations(path, name)
            || FileNames.MayBeLinkedFolder(path)
            || MayBeMigrationInCode(name)
            || CodeFolders.MayBeMigration(path)
            || UnreadCode.MayBeMigration(path)
            || IsMainFileOfMigrationFolder(folder, name);
    }

    /// <summary>Finds every history in one folder of the tree. All its migrations count as merged.</summary>
    public Discovery InTree(IFileTree tree, string folder = "") =>
        new TreeSearch(new FileIndex(tree, _location, folder), configuration).Run();

    /// <summary>
    /// Finds the histories that a change alters, and prefetches all their files. Only changed files are read from
    /// <paramref name="head"/>.
    /// </summary>
    public Discovery InChange(IFileTree baseTree, IFileTree head, IReadOnlyList<FileChange> changes)
    {
        var isWorthSearching = ConfigurationTypos.ArePossible(configuration) || changes.Any(MayAlterHistory);
        if (!isWorthSearching)
        {
            return new Discovery(Histories: [], Notices: []);
        }

        return new ChangeSearch(baseTree, head, changes, _location, configuration).Run();
    }

    /// <summary>Finds the histories that lead up to these files, which count as added.</summary>
    /// <param name="project">The folder that holds the project they belong to.</param>
    /// <param name="treeBefore">Gives the files as they were before one of these changed, or null.</param>
    public Discovery InFiles(
        IFileTree tree,
        IEnumerable<string> paths,
        string project = "",
        Func<string, IFileTree?>? treeBefore = null
    ) => new NamedSearch(new FileIndex(tree, _location, project), configuration, treeBefore).Run(paths);

    private static bool MayAlterHistory(FileChange change) =>
        (change.OldPath is not null && MayMatter(change.OldPath))
        || (change.NewPath is not null && MayMatter(change.NewPath));

    /// <summary>Whether the file may be Drizzle's journal, a Sqitch plan or a Liquibase changelog.</summary>
    private static bool MayListMigrations(string path, string name) =>
        name == DrizzleJournal.FileName
        || FileNames.EndsWith(name, ".plan")
        || ChangelogNames.IsCandidate(path)
        || ChangelogNames.MayBeIncluded(path);

    private static bool MayBeMigrationInCode(string name)
    {
        if (!FileNames.IsCode(name))
        {
            return false;
        }

        var isFlywayRepeatable = name.StartsWith("R__", StringComparison.Ordinal);
        var isDbUpScript = name.StartsWith("Script0", StringComparison.Ordinal);
        return FileNames.IsNumbered(name) || isFlywayRepeatable || isDbUpScript;
    }

    /// <summary>Recognizes a file such as <c>0042_users/up.yaml</c>, whatever its extension.</summary>
    private static bool IsMainFileOfMigrationFolder(string folder, string name) =>
        FileNames.StartsWithDigit(folder) && Path.GetFileNameWithoutExtension(name) is "migration" or "up";
}

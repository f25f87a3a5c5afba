using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub;

/// <summary>Finds the histories that a change touches, and keeps those that the input <c>paths</c> selects.</summary>
internal sealed class ChangedHistoryFinder(ProposedChange change, ProjectConfiguration configuration, PathFilter paths)
{
    public Discovery Find()
    {
        var finder = new HistoryFinder(configuration);
        if (paths.IsEmpty)
        {
            return finder.InChange(change.Base, change.Merged, change.Changes);
        }

        // Only SQL files are filtered here. A glob such as db/*.sql does not match the journal or changelog that
        // lists a new migration, and the finder needs that too.
        var changedFiles = change.Changes.Where(file => !IsSql(file) || paths.Selects(file)).ToList();
        var found = finder.InChange(change.Base, change.Merged, changedFiles);

        var histories = found.Histories.Where(history => ChangedPathsOf(history).Any(paths.Selects)).ToList();
        var unmatched = paths.NoticesOfUnmatched(change.Merged.Paths.Concat(change.Base.Paths));
        return new Discovery(histories, [.. RelevantNotices(found.Notices), .. unmatched]);
    }

    /// <summary>Whether the change touches a file that <c>paths</c> selects and that could be a migration.</summary>
    public bool TouchesPossibleMigration() =>
        change.Changes.Any(file => HistoryFinder.MayMatter(PathOf(file)) && paths.Selects(file));

    private static bool IsSql(FileChange file) => PathOf(file).EndsWith(".sql", StringComparison.OrdinalIgnoreCase);

    private static string PathOf(FileChange file) => file.NewPath ?? file.OldPath!;

    private static IEnumerable<string> ChangedPathsOf(History history) =>
        history
            .Migrations.Where(migration => migration.State != ChangeState.Merged)
            .Select(migration => migration.Path)
            .Concat(history.Removed)
            .Concat(history.Gaps.Select(gap => gap.File));

    /// <summary>Keeps notices about the configuration, a selected path, or a folder with a selected change.</summary>
    private IEnumerable<Notice> RelevantNotices(IEnumerable<Notice> notices)
    {
        var selectedChanges = change.NewPaths.Where(paths.Selects).ToList();
        return notices.Where(notice =>
            notice.File == configuration.Path
            || paths.Selects(notice.File)
            || selectedChanges.Exists(path => TreePath.IsWithin(path, notice.File))
        );
    }
}

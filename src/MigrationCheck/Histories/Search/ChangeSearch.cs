using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds the histories that a change alters, looking only around the files it touches.</summary>
internal sealed class ChangeSearch
{
    private readonly ChangedTree _tree;
    private readonly IReadOnlyList<FileChange> _changes;
    private readonly RootSearch _before;
    private readonly RootSearch _after;
    private readonly List<Notice> _notices;

    public ChangeSearch(
        IFileTree baseTree,
        IFileTree head,
        IReadOnlyList<FileChange> changes,
        TreeLocation location,
        ProjectConfiguration configuration
    )
    {
        _changes = changes;
        _tree = new ChangedTree(baseTree, head, changes);
        _before = new RootSearch(new FileIndex(baseTree, location), configuration);
        _after = new RootSearch(new FileIndex(_tree, location), configuration);
        _notices = new ConfigurationTypos(configuration, _after.Files, _before.Files).Find([]);
    }

    public Discovery Run()
    {
        var touched = _changes
            .SelectMany(change => (string?[])[change.OldPath, change.NewPath])
            .OfType<string>()
            .Distinct()
            .Where(path => HistoryFinder.MayMatter(path) && _after.IsWanted(path))
            .Order(StringComparer.Ordinal)
            .ToList();
        var folders = touched
            .Where(path =>
                FolderOf(path) is { } folder
                && (_after.SkippedAround(folder, path) is not { } skipped || SkippedFolders.MayBeRun(skipped))
            )
            .Select(TreePath.FolderOf)
            .Distinct()
            .ToList();
        Prefetch(_before, touched, folders);
        Prefetch(_after, touched, folders);

        var pairs = Pair(Histories(_before, folders), Histories(_after, folders))
            .OrderBy(pair => pair.After.Root.Path, StringComparer.Ordinal)
            .ToList();
        _before.Files.Tree.Prefetch([
            .. pairs
                .Where(pair => pair.Before is not null)
                .SelectMany(pair => new MigrationSource(_before, pair.Before!).Reads())
                .Distinct(),
        ]);
        _tree.Prefetch([.. pairs.SelectMany(pair => new MigrationSource(_after, pair.After).Reads()).Distinct()]);

        if (
            touched.Find(path =>
                FileNames.MayBeLinkedFolder(path)
                && _tree.IsWritten(path)
                && pairs.Exists(pair => HasFolderPerMigration(pair.After, TreePath.FolderOf(path)))
            ) is
            { } link
        )
        {
            throw new InputException(
                $"{_after.Files.Location.Show(link)}: a link or a file where a migration's folder is expected. It is not followed; put the folder itself there."
            );
        }

        var written = touched.FindAll(path => _tree.IsWritten(path) && FileNames.IsSql(path));
        NoteSkipped(written.Where(path => !pairs.Exists(pair => pair.After.Runs(path))));
        return new Discovery(
            [.. pairs.Select(pair => Compare(pair.Before, pair.After, written)).OfType<History>()],
            _notices
        );
    }

    // Telling layouts apart reads only a few files, but asking now for all that are likely to be loaded saves a request.
    private static void Prefetch(RootSearch search, List<string> touched, List<string> folders) =>
        search.Files.Tree.Prefetch([
            .. folders
                .Select(search.Files.FolderAt)
                .OfType<Folder>()
                .SelectMany(folder =>
                    folder
                        .Files.Where(file => FileNames.IsNumberedSql(file) && !FileNames.IsDown(folder, file))
                        .Select(folder.PathOf)
                        .Concat(Signs.Samples(folder))
                )
                .Concat(
                    touched.Where(path =>
                        !FileNames.IsCode(path) && !FileNames.MayBeLinkedFolder(path) && search.Files.Has(path)
                    )
                )
                .Distinct(),
        ]);

    // A plan or changelog may run what is in seeds/; nothing else begins a history there.
    private static List<FoundHistory> Histories(RootSearch search, List<string> folders) =>
        [
            .. folders
                .Select(path => NearestFolder(search.Files, path))
                .Select(search.HistoryOf)
                .OfType<FoundHistory>()
                .Distinct<FoundHistory>(ReferenceEqualityComparer.Instance)
                .Where(history =>
                    history.Steps.Count == 0 || search.SkippedAround(history.Root, history.Steps[0].Path) is null
                ),
        ];

    private static bool HasFolderPerMigration(FoundHistory history, string root) =>
        history.Root.Path == root && history.Layout is PrismaLayout or DieselLayout or HasuraLayout;

    // The folder of a new Prisma migration is not in the base, but its parent is.
    private static Folder NearestFolder(FileIndex files, string path) =>
        files.FolderAt(path) ?? NearestFolder(files, TreePath.FolderOf(path));

    private static FoundHistory? SameIn(RootSearch search, FoundHistory history) =>
        history
            .Steps.Select(step => step.Path)
            .Where(search.Files.Has)
            .Take(1)
            .Select(TreePath.FolderOf)
            .Append(history.Root.Path)
            .Select(search.Files.FolderAt)
            .OfType<Folder>()
            .Select(search.HistoryOf)
            .FirstOrDefault(other =>
                other is not null
                && (other.Root.Path == history.Root.Path || history.Steps.Exists(step => other.Runs(step.Path)))
            );

    private Folder? FolderOf(string path) =>
        _after.Files.FolderAt(TreePath.FolderOf(path)) ?? _before.Files.FolderAt(TreePath.FolderOf(path));

    private List<(FoundHistory? Before, FoundHistory After)> Pair(List<FoundHistory> before, List<FoundHistory> after)
    {
        var pairs = after.ConvertAll(history =>
            (Before: SameIn(_before, history) ?? before.Find(old => IsMovedTo(old, history)), After: history)
        );
        foreach (var old in before.Where(old => !pairs.Exists(pair => ReferenceEquals(pair.Before, old))))
        {
            var history = SameIn(_after, old) ?? new FoundHistory(old.Layout, old.Root, [], old.IsConfigured);
            if (!pairs.Exists(pair => ReferenceEquals(pair.After, history)))
            {
                pairs.Add((old, history));
            }
        }

        return pairs;
    }

    private bool IsMovedTo(FoundHistory old, FoundHistory history) =>
        _changes.Any(change => change is { OldPath: { } from, NewPath: { } to } && old.Runs(from) && history.Runs(to))
        && !old.Steps.Exists(step => _after.Files.Has(step.Path));

    private History? Compare(FoundHistory? before, FoundHistory after, List<string> written)
    {
        var history = new HistoryComparison(_before, before, _after, after, _changes).ToHistory();
        var gaps = written
            .Select(path => (Folder: FolderOf(path)!, File: TreePath.NameOf(path)))
            .Where(found =>
                _after.SkippedAround(found.Folder, found.Folder.PathOf(found.File)) is null
                && ReferenceEquals(_after.HistoryOf(found.Folder), after)
            )
            .Select(found => _after.NeverRun(after, found.Folder, found.File, isChecked: true))
            .OfType<Gap>()
            .ToList();
        var isAltered =
            history.Removed.Count > 0 || history.Migrations.Any(migration => migration.State != ChangeState.Merged);
        if (gaps.Count == 0 && !(isAltered && after.Steps.Concat(before?.Steps ?? []).Any(step => step.IsSql)))
        {
            return null;
        }

        var witness = before is { Steps.Count: > 0 } ? before : after;
        if (_after.OtherEngine(witness, witness.Steps) is { } notice)
        {
            _notices.Add(notice);
            return null;
        }

        return history with
        {
            Gaps = [.. gaps, .. history.Gaps],
        };
    }

    private void NoteSkipped(IEnumerable<string> paths)
    {
        var folders = paths.Select(HidingMigration).OfType<Folder>().Distinct();
        _notices.AddRange(
            folders.Select(folder => new Notice(
                _after.Files.Location.Show(folder.Path),
                0,
                $"Skipped: a folder of this name holds {(SkippedFolders.HoldsOtherScripts(folder) ? "seeds, queries or scripts for the way back" : "tests or other people's code")}. To check its migrations, include it in the configuration."
            ))
        );
    }

    // migrations/down/ holds what it says, so for scripts only the names below the folder count.
    private Folder? HidingMigration(string path) =>
        FolderOf(path) is { } folder
        && _after.SkippedAround(folder, path) is { } skipped
        && !SkippedFolders.IsNeverSource(skipped)
        && !FileNames.IsDown(folder, TreePath.NameOf(path))
        && skipped.Parent?.Has("sqitch.plan") != true
        && FileNames.LooksLikeMigration(
            SkippedFolders.HoldsOtherScripts(skipped) ? TreePath.Below(skipped.Path, path) : path
        )
            ? skipped
            : null;
}

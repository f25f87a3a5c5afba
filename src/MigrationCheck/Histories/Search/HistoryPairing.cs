using MigrationCheck.Files;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds the histories around some folders on both sides of a change, and pairs them.</summary>
internal sealed class HistoryPairing(RootSearch before, RootSearch after, IReadOnlyList<FileChange> changes)
{
    /// <summary>Returns the pairs in order of their roots.</summary>
    public List<HistoryPair> PairsAround(List<string> folders)
    {
        var oldHistories = HistoriesAround(before, folders);
        var newHistories = HistoriesAround(after, folders);
        var pairs = newHistories.ConvertAll(history => new HistoryPair(EarlierSelf(history, oldHistories), history));

        // A change that only removes files may be noticed from the old side alone.
        foreach (var old in oldHistories)
        {
            if (pairs.Exists(pair => ReferenceEquals(pair.Before, old)))
            {
                continue;
            }

            var history = Counterpart(after, old) ?? old.WithSteps([]);
            if (!pairs.Exists(pair => ReferenceEquals(pair.After, history)))
            {
                pairs.Add(new HistoryPair(old, history));
            }
        }

        return [.. pairs.OrderBy(pair => pair.After.Root.Path, StringComparer.Ordinal)];
    }

    private static List<FoundHistory> HistoriesAround(RootSearch search, List<string> folders) =>
        folders
            .Select(path => NearestFolder(search.Files, path))
            .Select(search.HistoryOf)
            .OfType<FoundHistory>()
            .Distinct<FoundHistory>(ReferenceEqualityComparer.Instance)
            .Where(history => !BeginsInSkippedFolder(search, history))
            .ToList();

    // A plan or changelog elsewhere may run what is in seeds/, but no history begins there.
    private static bool BeginsInSkippedFolder(RootSearch search, FoundHistory history) =>
        history.Steps.Count > 0 && search.SkippedAround(history.Root, history.Steps[0].Path) is not null;

    // The folder of a new Prisma migration is not in the base, but its parent is.
    private static Folder NearestFolder(FileIndex files, string path) =>
        files.FolderAt(path) ?? NearestFolder(files, TreePath.FolderOf(path));

    /// <summary>The history in the other tree that has the same root, or runs one of the same files.</summary>
    private static FoundHistory? Counterpart(RootSearch otherTree, FoundHistory history)
    {
        var firstSharedFile = history.Steps.Select(step => step.Path).FirstOrDefault(otherTree.Files.Has);
        var byFile = firstSharedFile is null
            ? null
            : CounterpartAt(otherTree, TreePath.FolderOf(firstSharedFile), history);
        return byFile ?? CounterpartAt(otherTree, history.Root.Path, history);
    }

    private static FoundHistory? CounterpartAt(RootSearch otherTree, string folderPath, FoundHistory history)
    {
        if (otherTree.Files.FolderAt(folderPath) is not { } folder || otherTree.HistoryOf(folder) is not { } other)
        {
            return null;
        }

        var isSame = other.Root.Path == history.Root.Path || history.Steps.Exists(step => other.Runs(step.Path));
        return isSame ? other : null;
    }

    private FoundHistory? EarlierSelf(FoundHistory history, List<FoundHistory> oldHistories) =>
        Counterpart(before, history)
        ?? oldHistories.Find(old => old.Layout == history.Layout && old.Root.Path == history.Root.Path)
        ?? oldHistories.Find(old => IsMovedTo(old, history));

    private bool IsMovedTo(FoundHistory old, FoundHistory history)
    {
        var movesFile = changes.Any(change =>
            change is { OldPath: { } oldPath, NewPath: { } newPath } && old.Runs(oldPath) && history.Runs(newPath)
        );
        return movesFile && !old.Steps.Exists(step => after.Files.Has(step.Path));
    }
}

using MigrationCheck.Files;

namespace MigrationCheck.GitHub.Trees;

/// <summary>
/// Keeps reads that nobody announced from costing a request each. From the second such read among files of one kind,
/// the next files of that kind come in the same batch.
/// </summary>
internal sealed class ReadAhead(IReadOnlyDictionary<string, Blob> blobs, BlobStore store)
{
    private readonly HashSet<string> _missedKinds = [];
    private readonly Lock _lock = new();
    private ILookup<string, string>? _pathsByKind;

    public void BeforeReading(string path)
    {
        lock (_lock)
        {
            if (!store.IsWorthPrefetching(path, blobs[path]))
            {
                return;
            }

            var isFirstMiss = _missedKinds.Add(KindOf(path));
            if (!isFirstMiss)
            {
                store.Prefetch(BatchFrom(path));
            }
        }
    }

    /// <summary>
    /// The kind of <c>db/1_users.py</c> is <c>db/*.py</c>. A numbered folder holds a single migration, so the kind of
    /// <c>db/1_users/up.sql</c> is <c>db/*/up.sql</c>.
    /// </summary>
    private static string KindOf(string path)
    {
        var folder = TreePath.FolderOf(path);
        var isNumberedFolder = TreePath.NameOf(folder) is [>= '0' and <= '9', ..];
        return isNumberedFolder && !TreePath.NameOf(path).Any(char.IsAsciiDigit)
            ? $"{TreePath.FolderOf(folder)}/*/{TreePath.NameOf(path)}"
            : $"{folder}/*{Path.GetExtension(path)}";
    }

    /// <summary>The file, and as many of its kind as fit in one query: first those that sort after it.</summary>
    private List<(string Path, Blob Blob)> BatchFrom(string path)
    {
        _pathsByKind ??= blobs.Keys.ToLookup(KindOf);
        var candidates = _pathsByKind[KindOf(path)]
            .OrderBy(other => string.CompareOrdinal(other, path) < 0)
            .ThenBy(other => other, StringComparer.Ordinal)
            .Where(other => store.IsWorthPrefetching(other, blobs[other]));

        List<(string Path, Blob Blob)> batch = [];
        long bytes = 0;
        foreach (var other in candidates.Take(BlobBatches.BlobsPerQuery))
        {
            bytes += BlobBatches.ExpectedBytes(blobs[other]);
            if (bytes > BlobBatches.BytesPerQuery)
            {
                break;
            }

            batch.Add((other, blobs[other]));
        }

        return batch;
    }
}

namespace MigrationCheck.Files;

/// <summary>
/// The base with a change laid over it: what a merge would give, even when the change's branch is behind.
/// </summary>
internal sealed class ChangedTree(IFileTree baseTree, IFileTree head, IReadOnlyList<FileChange> changes) : IFileTree
{
    private readonly HashSet<string> _written = [.. changes.Select(change => change.NewPath).OfType<string>()];
    private readonly HashSet<string> _replaced = [.. changes.Select(change => change.OldPath).OfType<string>()];

    public IReadOnlyList<string> Paths => field ??= [.. baseTree.Paths.Where(IsUntouched), .. _written];

    /// <summary>Whether the change adds or edits the file.</summary>
    public bool IsWritten(string path) => _written.Contains(path);

    public void Prefetch(IReadOnlyCollection<string> paths)
    {
        foreach (var group in paths.GroupBy(IsWritten))
        {
            var areWritten = group.Key;
            var tree = areWritten ? head : baseTree;
            tree.Prefetch([.. group]);
        }
    }

    public byte[] Read(string path) => IsWritten(path) ? head.Read(path) : baseTree.Read(path);

    private bool IsUntouched(string path) => !_replaced.Contains(path) && !_written.Contains(path);
}

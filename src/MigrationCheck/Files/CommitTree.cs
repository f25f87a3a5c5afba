namespace MigrationCheck.Files;

/// <summary>The files of the commit that a working tree is compared with.</summary>
/// <param name="commit">Null in a repository without commits, where the tree is empty.</param>
/// <param name="top">The top directory of the repository.</param>
/// <param name="changes">How the working tree differs from the commit.</param>
internal sealed class CommitTree(
    Git git,
    string? commit,
    string top,
    WorkingTree disk,
    List<FileChange> changes,
    TreeLocation location
) : IFileTree
{
    private readonly HashSet<string?> _changedPaths = [.. changes.Select(change => change.OldPath)];

    public IReadOnlyList<string> Paths => field ??= ListPaths();

    public void Prefetch(IReadOnlyCollection<string> paths) { }

    public byte[] Read(string path)
    {
        // Reading a file from disk spares a git process.
        var isSameOnDisk = !_changedPaths.Contains(path) && File.Exists(Path.Join(top, path));
        return isSameOnDisk ? disk.Read(path) : git.ReadBlob($"{commit}:{path}", location.Show(path));
    }

    private string[] ListPaths() => commit is null ? [] : git.List("ls-tree", "-r", "-z", "--name-only", commit);
}

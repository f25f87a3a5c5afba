namespace MigrationCheck.Files.Editing;

/// <summary>Asks git whether a file was already there when the branch left the default branch.</summary>
internal sealed class MergedFiles
{
    private readonly RealPaths _realPaths = new();
    private readonly Dictionary<string, HashSet<string>> _pathsByRepository = [];

    /// <summary>False outside a repository, where nothing is merged.</summary>
    /// <exception cref="InputException">The file is in a repository that git cannot read.</exception>
    public bool MayInclude(string fullPath)
    {
        var realPath = _realPaths.Of(fullPath) ?? fullPath;
        if (WorkingTree.FindRepository(Path.GetDirectoryName(realPath)) is not { } top)
        {
            return false;
        }

        if (!_pathsByRepository.TryGetValue(top, out var paths))
        {
            paths = MergedPaths(top);
            _pathsByRepository[top] = paths;
        }

        return paths.Contains(TreePath.Between(top, realPath));
    }

    private static HashSet<string> MergedPaths(string top)
    {
        // Some file systems open a file under any letter case.
        var paths = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var git = new Git(top);
        var hasCommit = git.List("rev-list", "--all", "--max-count=1").Length > 0;
        if (!hasCommit)
        {
            return paths;
        }

        var baseCommit = EarlierCommit.BaseOrHead(git);
        var moved = GitChange.Read(top, baseCommit).Changes.Where(change => change.OldPath is not null);
        paths.UnionWith(git.List("ls-tree", "-r", "-z", "--name-only", baseCommit));
        paths.UnionWith(moved.Select(change => change.NewPath).OfType<string>());
        return paths;
    }
}

namespace MigrationCheck.Files.Editing;

/// <summary>
/// Asks git whether a file is already merged. The change alone does not tell: it still adds a file after its branch
/// was squashed into the base, and so does a change since an old commit.
/// </summary>
/// <param name="areNamed">The user named the files, so nothing has compared them with any commit.</param>
/// <param name="baseRef">The base that the user gave, if any.</param>
internal sealed class MergedFiles(bool areNamed, string? baseRef)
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

    private static string[] FilesAt(Git git, string commit) => git.List("ls-tree", "-r", "-z", "--name-only", commit);

    private HashSet<string> MergedPaths(string top)
    {
        // Some file systems open a file under any letter case.
        var paths = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var git = new Git(top);
        var hasCommit = git.List("rev-list", "--all", "--max-count=1").Length > 0;
        if (!hasCommit)
        {
            return paths;
        }

        string?[] bases = [null, baseRef];
        var branches = bases.Distinct().Select(name => GitBase.FindBranch(git, name)).OfType<string>();
        paths.UnionWith(branches.SelectMany(branch => FilesAt(git, branch)));
        if (areNamed)
        {
            var baseCommit = EarlierCommit.BaseOrHead(git);
            var moved = GitChange.Read(top, baseCommit).Changes.Where(change => change.OldPath is not null);
            paths.UnionWith(FilesAt(git, baseCommit));
            paths.UnionWith(moved.Select(change => change.NewPath).OfType<string>());
        }

        return paths;
    }
}

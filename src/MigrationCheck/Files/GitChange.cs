namespace MigrationCheck.Files;

/// <summary>
/// How the working tree differs from its merge base with a branch, uncommitted and untracked files included.
/// </summary>
internal sealed record GitChange(
    IFileTree Base,
    IFileTree Head,
    IReadOnlyList<FileChange> Changes,
    TreeLocation Location
)
{
    public const string WithoutGit =
        "Name the new migrations (migration-check check FILE...), or check them all (migration-check audit).";

    /// <param name="baseRef">Null for the default branch.</param>
    /// <param name="unsaved">See <see cref="WorkingTree.Unsaved"/>.</param>
    public static GitChange Read(
        string workingDirectory,
        string? baseRef,
        IReadOnlyDictionary<string, byte[]>? unsaved = null
    )
    {
        var gitInWorkingDirectory = new Git(workingDirectory);
        var top = gitInWorkingDirectory.TopDirectory();
        var location = Locate(gitInWorkingDirectory, top);
        var git = new Git(top);
        var head = new WorkingTree(top, location: location) { Unsaved = unsaved };
        var baseCommit = GitBase.FindCommit(git, baseRef);

        // Before the first commit, every tracked file is new.
        var changes = baseCommit is null ? TrackedFiles(git) : ChangesSince(git, baseCommit);
        changes.AddRange(UntrackedFiles(git));

        var baseTree = new CommitTree(git, baseCommit, top, head, changes, location);
        return new GitChange(baseTree, head, changes, location);
    }

    // git resolves links in the path of the working directory, so it must also say where below the top we are.
    private static TreeLocation Locate(Git gitInWorkingDirectory, string top)
    {
        var pathBelowTop = gitInWorkingDirectory.Ask("rev-parse", "--show-prefix")?.TrimEnd('/');
        return new TreeLocation(top, Path.GetFullPath(Path.Join(top, pathBelowTop)));
    }

    private static FileChange Added(string path) => new(OldPath: null, NewPath: path);

    private static List<FileChange> TrackedFiles(Git git) => [.. git.List("ls-files", "-z").Select(Added)];

    // git lists a nested repository as a folder, with a slash at its end.
    private static IEnumerable<FileChange> UntrackedFiles(Git git) =>
        git.List("ls-files", "-z", "--others", "--exclude-standard").Where(path => !path.EndsWith('/')).Select(Added);

    private static List<FileChange> ChangesSince(Git git, string commit)
    {
        var fields = new Queue<string>(
            git.List(
                "diff",
                "--name-status",
                "-z",
                "--find-renames",
                "--no-ext-diff",
                "--ignore-submodules",
                commit,
                "--"
            )
        );
        var changes = new List<FileChange>();
        while (fields.Count > 0)
        {
            changes.Add(TakeChange(fields));
        }

        return changes;
    }

    // A change is a status and a path. A rename has the new path as a third field.
    private static FileChange TakeChange(Queue<string> fields)
    {
        var status = fields.Dequeue();
        var path = fields.Dequeue();
        return status[0] switch
        {
            'A' => Added(path),
            'D' => new FileChange(OldPath: path, NewPath: null),
            'R' => new FileChange(OldPath: path, NewPath: fields.Dequeue()),
            _ => new FileChange(OldPath: path, NewPath: path),
        };
    }
}

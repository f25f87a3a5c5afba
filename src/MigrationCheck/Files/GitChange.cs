namespace MigrationCheck.Files;

/// <summary>How the working tree differs from its merge base with a branch, uncommitted and untracked files included.</summary>
internal sealed record GitChange(
    IFileTree Base,
    IFileTree Head,
    IReadOnlyList<FileChange> Changes,
    TreeLocation Location
)
{
    public const string WithoutGit =
        "Name the new migrations (migration-check check FILE...), or check them all (migration-check audit).";

    private static readonly string[] DefaultBranches =
    [
        "origin/main",
        "origin/master",
        "main",
        "master",
        "origin/trunk",
        "trunk",
    ];

    /// <param name="baseRef">Null for the default branch.</param>
    public static GitChange Read(string workingDirectory, string? baseRef)
    {
        var here = new Git(workingDirectory);
        var top = here.TopDirectory();
        var git = new Git(top);

        // git resolves links in the path of the working directory, so it must also say where we are.
        var location = new TreeLocation(
            top,
            Path.GetFullPath(Path.Join(top, here.Ask("rev-parse", "--show-prefix")?.TrimEnd('/')))
        );
        var head = new WorkingTree(top, location: location);
        var commit = baseRef is null && Commit(git, "HEAD") is null ? null : MergeBase(git, baseRef);
        var changes = commit is null
            ? [.. git.List("ls-files", "-z").Select(path => new FileChange(null, path))]
            : Differences(git, commit);
        changes.AddRange(
            git.List("ls-files", "-z", "--others", "--exclude-standard")
                .Where(path => path[^1] != '/')
                .Select(path => new FileChange(null, path))
        );
        return new GitChange(new CommitTree(git, commit, top, head, changes, location), head, changes, location);
    }

    private static string? Commit(Git git, string name) =>
        name.StartsWith('-') ? null : git.Ask("rev-parse", "--verify", "--quiet", name + "^{commit}");

    private static bool IsShallow(Git git) => git.Ask("rev-parse", "--is-shallow-repository") == "true";

    // A clone of a checkout takes whatever branch was checked out for origin/HEAD, and comparing a branch with itself would pass anything.
    private static string[] DefaultBases(Git git) =>
        git.Ask("symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD") switch
        {
            null => DefaultBranches,
            var remote
                when remote is "origin/develop"
                    || DefaultBranches.Contains(remote)
                    || remote != "origin/" + git.Ask("branch", "--show-current") => [remote, .. DefaultBranches],
            var remote => IsShallow(git) ? DefaultBranches : [.. DefaultBranches, remote],
        };

    private static string MergeBase(Git git, string? baseRef)
    {
        string[] names = baseRef is null ? DefaultBases(git) : [baseRef, "origin/" + baseRef];
        var name = Array.Find(names, name => Commit(git, name) is not null);
        if (name is not null && git.Ask("merge-base", name, "HEAD") is { } commit)
        {
            return commit;
        }

        var problem = (name, baseRef) switch
        {
            (null, null) => "No default branch (origin/HEAD, main or master) is in this clone.",
            (null, _) => $"The base '{baseRef}' is not in this clone.",
            _ => $"HEAD and '{name}' have no common commit in this clone.",
        };
        var advice = IsShallow(git)
            ? "The clone is shallow: run git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*', or clone in full (fetch-depth: 0 on GitHub, GIT_DEPTH: 0 on GitLab)."
            : "Fetch it (git fetch origin), or give another with --base REF.";
        throw new InputException($"{problem} {advice} Or name the new migrations: migration-check check FILE...");
    }

    private static List<FileChange> Differences(Git git, string commit)
    {
        var fields = git.List(
            "diff",
            "--name-status",
            "-z",
            "--find-renames",
            "--no-ext-diff",
            "--ignore-submodules",
            commit,
            "--"
        );
        var changes = new List<FileChange>();
        for (var i = 0; i < fields.Length; i += 2)
        {
            var path = fields[i + 1];
            changes.Add(
                fields[i][0] switch
                {
                    'A' => new FileChange(null, path),
                    'D' => new FileChange(path, null),
                    'R' => new FileChange(path, fields[++i + 1]),
                    _ => new FileChange(path, path),
                }
            );
        }

        return changes;
    }

    /// <summary>The merge base. Files that the change leaves alone are read from disk, which spares a process each.</summary>
    private sealed class CommitTree(
        Git git,
        string? commit,
        string top,
        WorkingTree disk,
        List<FileChange> changes,
        TreeLocation location
    ) : IFileTree
    {
        private readonly HashSet<string?> _changed = [.. changes.Select(change => change.OldPath)];

        public IReadOnlyList<string> Paths =>
            field ??= commit is null ? [] : git.List("ls-tree", "-r", "-z", "--name-only", commit);

        public void Prefetch(IReadOnlyCollection<string> paths) { }

        public byte[] Read(string path) =>
            !_changed.Contains(path) && File.Exists(Path.Join(top, path))
                ? disk.Read(path)
                : git.ReadBlob($"{commit}:{path}", location.Show(path));
    }
}

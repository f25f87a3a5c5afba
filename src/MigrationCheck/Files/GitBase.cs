namespace MigrationCheck.Files;

/// <summary>Chooses the commit that the working tree is compared with.</summary>
internal static class GitBase
{
    private const string AdviceForShallowClone =
        "The clone is shallow: run git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*', "
        + "or clone in full (fetch-depth: 0 on GitHub, GIT_DEPTH: 0 on GitLab).";

    private const string AdviceForFullClone = "Fetch it (git fetch origin), or give another with --base REF.";

    private static readonly string[] DefaultBranches =
    [
        "origin/main",
        "origin/master",
        "main",
        "master",
        "origin/trunk",
        "trunk",
    ];

    /// <summary>The merge base of HEAD and the base. Null when no base is named and nothing is committed yet.</summary>
    /// <param name="baseRef">Null for the default branch.</param>
    public static string? FindCommit(Git git, string? baseRef)
    {
        if (baseRef is null && !IsCommit(git, "HEAD"))
        {
            return null;
        }

        var branch = FindBranch(git, baseRef);
        if (branch is null && baseRef is null)
        {
            throw NoBase(git, "No default branch (origin/HEAD, main or master) is in this clone.");
        }

        if (branch is null)
        {
            throw NoBase(git, $"The base '{baseRef}' is not in this clone.");
        }

        return git.Ask("merge-base", branch, "HEAD")
            ?? throw NoBase(git, $"HEAD and '{branch}' have no common commit in this clone.");
    }

    /// <summary>The name under which this clone has the base; null when it does not.</summary>
    /// <param name="baseRef">Null for the default branch.</param>
    public static string? FindBranch(Git git, string? baseRef)
    {
        string[] candidates = baseRef is null ? DefaultCandidates(git) : [baseRef, "origin/" + baseRef];
        return Array.Find(candidates, candidate => IsCommit(git, candidate));
    }

    /// <summary>The branches that may be the default one, the most likely first.</summary>
    private static string[] DefaultCandidates(Git git)
    {
        var remoteDefault = git.Ask("symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD");
        if (remoteDefault is null)
        {
            return DefaultBranches;
        }

        var hasUsualName = remoteDefault == "origin/develop" || DefaultBranches.Contains(remoteDefault);
        if (hasUsualName || !IsRemoteOfCurrentBranch(git, remoteDefault))
        {
            return [remoteDefault, .. DefaultBranches];
        }

        // In a clone of a checkout, origin/HEAD is whatever branch was checked out there. Comparing that branch with
        // itself would pass anything, so it is only the last resort, and in a shallow clone not even that.
        return IsShallow(git) ? DefaultBranches : [.. DefaultBranches, remoteDefault];
    }

    private static bool IsRemoteOfCurrentBranch(Git git, string remoteBranch) =>
        remoteBranch == "origin/" + git.Ask("branch", "--show-current");

    // git would read a name that starts with a dash as an option.
    private static bool IsCommit(Git git, string name) =>
        !name.StartsWith('-') && git.Ask("rev-parse", "--verify", "--quiet", name + "^{commit}") is not null;

    private static bool IsShallow(Git git) => git.Ask("rev-parse", "--is-shallow-repository") == "true";

    private static InputException NoBase(Git git, string problem)
    {
        var advice = IsShallow(git) ? AdviceForShallowClone : AdviceForFullClone;
        return new InputException($"{problem} {advice} Or name the new migrations: migration-check check FILE...");
    }
}

using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The commits of a change. What the head did since the branch point is laid over the base.</summary>
/// <param name="Base">What counts as deployed. Null for a repository's first push, as is the branch point.</param>
internal sealed record CommitRange(string? Base, string? BranchPoint, string Head)
{
    /// <summary>The branch of which <see cref="Base"/> is the tip, if it is one.</summary>
    public string? BaseBranch { get; init; }

    /// <summary>GitHub's complete list of the changed files; null when the trees have to be compared.</summary>
    public List<ChangedFile>? Files { get; init; }

    /// <summary>GitHub did not tell the merge base, so <see cref="BranchPoint"/> may be too late.</summary>
    public bool IsBranchPointGuessed { get; init; }
}

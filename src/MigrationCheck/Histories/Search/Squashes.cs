using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Recognizes the parts of a change that only put one migration in the place of several.</summary>
internal sealed class Squashes(List<LayoutStep> before, List<LayoutStep> after)
{
    private HashSet<string> DeployedVersions =>
        field ??= [.. before.SelectMany(step => (step.Replaces ?? []).Append(step.Version))];

    /// <summary>A squashed migration still stands for its originals once it no longer lists them.</summary>
    private HashSet<string> ReplacedVersions =>
        field ??= [.. after.Concat(Kept).SelectMany(step => step.Replaces ?? [])];

    private IEnumerable<LayoutStep> Kept =>
        before.IntersectBy(after.Select(step => step.Version), step => step.Version);

    /// <summary>Whether a new step replaces migrations that have all run, so a deployed database skips it.</summary>
    public bool HasRun(LayoutStep added) => added.Replaces is [.., var last] && DeployedVersions.Contains(last);

    public bool IsReplaced(LayoutStep removed) => ReplacedVersions.Contains(removed.Version);

    /// <summary>Whether the step's SQL was that of its originals, and the change takes one of them away.</summary>
    public bool TakesOver(LayoutStep old) =>
        old.Replaces is { } originals && originals.Any(version => Has(before, version) && !Has(after, version));

    private static bool Has(List<LayoutStep> steps, string version) => steps.Exists(step => step.Version == version);
}

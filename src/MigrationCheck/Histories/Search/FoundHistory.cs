using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>A history as one tree has it, before anything is known about a change.</summary>
/// <param name="IsConfigured">The configuration names its layout, so it is taken to be for PostgreSQL.</param>
internal sealed record FoundHistory(Layout Layout, Folder Root, List<LayoutStep> Steps, bool IsConfigured = false)
{
    private readonly HashSet<string> _paths = [.. Steps.Select(step => step.Path)];

    public bool HasSql => Steps.Exists(step => step.IsSql);

    public bool Runs(string path) => _paths.Contains(path);

    /// <summary>Unlike a <c>with</c> expression, this also changes what <see cref="Runs"/> answers.</summary>
    public FoundHistory WithSteps(List<LayoutStep> steps) => new(Layout, Root, steps, IsConfigured);
}

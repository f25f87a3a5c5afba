using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Locking;

/// <summary>What the rules about locks have in common.</summary>
internal static class Locks
{
    /// <summary>A long lock only matters on a table that has rows and that the running application knows.</summary>
    public static bool Matter(Step step, Table table) =>
        step.Rows.MayHoldRows(table) && !table.IsTemporary && !table.WithDescendants().All(step.Catalog.IsNew);
}

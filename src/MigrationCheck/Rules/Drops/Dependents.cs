using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Names;

namespace MigrationCheck.Rules.Drops;

/// <summary>What the rules about dropping something that is in use have in common.</summary>
internal static class Dependents
{
    private const string Help = "Drop or change what depends on it first, and create again what is still needed.";

    /// <summary>Null unless something that still seems to exist needs one of the objects.</summary>
    /// <param name="dropped">The objects that the statement names.</param>
    public static Violation? InUse(Step step, IReadOnlyList<CatalogObject> dropped)
    {
        if (step.Frame.IsGuarded || dropped.Count == 0)
        {
            return null;
        }

        var plan = new DropPlan(dropped);
        var blockers = plan
            .Blockers.Where(blocker => step.Catalog.IsCertain(blocker.Dependent) && !blocker.Needed.IsDoubtful)
            .ToList();
        var isSure = blockers.Count > 0;
        if (!isSure)
        {
            blockers =
            [
                .. plan.Blockers.Where(blocker => step.SeemsThere(blocker.Dependent) && !blocker.Needed.IsDoubtful),
            ];
        }

        if (blockers.Count == 0)
        {
            return null;
        }

        var blocked = BlockedAmong(dropped, blockers[0].Needed);
        var users = Phrases.List(blockers.Select(blocker => blocker.Dependent.Description).Distinct());
        var verb = blockers.Count == 1 ? "depends" : "depend";
        var message = $"{Phrases.Capitalize(blocked.Description)} cannot be dropped while {users} {verb} on it.";
        var fix = DropFixes.DropBlockersFirst(step, plan);
        var violation = new Violation(Targets.Of(blocked), message) { Remedy = () => new Remedy(Help, fix) };
        return violation.WarningUnless(isSure);
    }

    /// <summary>The dropped object that is the needed one, or is the table that it belongs to.</summary>
    private static CatalogObject BlockedAmong(IReadOnlyList<CatalogObject> dropped, CatalogObject needed)
    {
        var owner = needed switch
        {
            Column column => column.Table,
            TableIndex index => index.Table,
            _ => null,
        };
        return dropped.FirstOrDefault(item => item == needed || item == owner) ?? dropped[0];
    }
}

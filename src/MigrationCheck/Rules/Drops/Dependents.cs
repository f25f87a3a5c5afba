using MigrationCheck.Parsing;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>What the rules about dropping something that is in use have in common.</summary>
internal static class Dependents
{
    /// <summary>Null unless something that surely exists needs one of the objects.</summary>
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
        if (blockers.Count == 0)
        {
            return null;
        }

        var needed = dropped.FirstOrDefault(item => item == blockers[0].Needed || item == Owner(blockers[0].Needed))
            ?? dropped[0];
        var who = Phrases.List(blockers.Select(blocker => blocker.Dependent.Description).Distinct());
        var fix = step.Text is null ? null : DropFirst(plan);
        return new Violation(
            Targets.Of(needed),
            $"{Phrases.Capitalize(needed.Description)} cannot be dropped while {who} {(blockers.Count == 1 ? "depends" : "depend")} on it."
        )
        {
            Remedy = () =>
                new Remedy("Drop or change what depends on it first, and create again what is still needed.", fix),
        };
    }

    private static Table? Owner(CatalogObject part) =>
        part switch
        {
            Column column => column.Table,
            TableIndex index => index.Table,
            _ => null,
        };

    private static Rewrite? DropFirst(DropPlan plan)
    {
        var statements = plan.Blockers.Select(blocker => DropStatement(blocker.Dependent)).ToList();
        return statements.Contains(null) ? null : new Rewrite { Before = [.. statements.OfType<string>()] };
    }

    // Dropping a column or a table would lose data, which is no fix to suggest.
    private static string? DropStatement(CatalogObject item) =>
        item switch
        {
            Constraint constraint => Rewrite.DropConstraint(constraint),
            View view =>
                $"DROP {(view.IsMaterialized ? "MATERIALIZED VIEW" : "VIEW")} IF EXISTS {view.SqlName}{(view.Dependents.Any(dependency => !dependency.IsAutomatic) ? " CASCADE" : "")}",
            Attachment part =>
                $"DROP {(part is Policy ? "POLICY" : "TRIGGER")} {Identifier.Quote(part.Name)} ON {part.Table.SqlName}",
            _ => null,
        };
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Partitions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Partitions;

/// <summary>Checks the rows that exist when a partition is created or attached.</summary>
internal static class NewPartitions
{
    public static Violation? Created(Step step, CreateTable create, IOutcomes outcomes) =>
        create is { Parents: [var name], Bound: { } bound } && step.Catalog.FindTable(name) is { } parent
            ? InDefaultPartition(step, parent, create.Name.Name, bound, outcomes)
            : null;

    public static Violation? Attached(Step step, SetParent attach, IOutcomes outcomes)
    {
        if (step.Table is not { } parent || attach.Bound is not { } bound)
        {
            return null;
        }

        var outside = step.Catalog.FindTable(attach.Other) is { } table
            ? OutsideBounds(step, parent, table, bound, outcomes)
            : null;
        return outside ?? InDefaultPartition(step, parent, attach.Other.Name, bound, outcomes);
    }

    private static Violation? InDefaultPartition(
        Step step,
        Table parent,
        string name,
        PartitionBound bound,
        IOutcomes outcomes
    )
    {
        if (bound is DefaultBound || parent.DefaultPartition is not { } rest)
        {
            return null;
        }

        if (!MayHold(step, rest, row => row.IsWithin(parent, bound)))
        {
            outcomes.Prove(Targets.Of(rest), $"it holds no row that belongs in {name}");
            return null;
        }

        var message =
            $"Adding partition {name} fails if the default partition {rest.DisplayName} holds a row within its bounds.";
        var help =
            $"In one transaction, detach {rest.DisplayName}, add the partition, move those rows to it, "
            + $"and attach {rest.DisplayName} again.";
        return new Violation(Targets.Of(parent), message)
        {
            Preflight = BoundPreflights.AnyRow(step, parent, rest, bound, isWithin: true),
            Remedy = () => new Remedy(help),
        };
    }

    private static Violation? OutsideBounds(
        Step step,
        Table parent,
        Table table,
        PartitionBound bound,
        IOutcomes outcomes
    )
    {
        if (!MayBeOutside(step, parent, table, bound))
        {
            outcomes.Prove(Targets.Of(table), "all its rows are within the partition's bounds");
            return null;
        }

        const string Help =
            "Move or delete those rows first. A valid CHECK that states the bounds proves that none is left.";
        var misfit = bound is DefaultBound ? "that belongs in another partition" : "outside the partition's bounds";
        var message = $"Attaching {table.DisplayName} to {parent.DisplayName} fails if it holds a row {misfit}.";
        return new Violation(Targets.Of(table), message)
        {
            Preflight = BoundPreflights.AnyRow(step, parent, table, bound, isWithin: false),
            Remedy = () => new Remedy(Help),
        };
    }

    private static bool MayBeOutside(Step step, Table parent, Table table, PartitionBound bound)
    {
        if (MayHold(step, table, row => Terms.Not(row.BelongsIn(parent))))
        {
            return true;
        }

        // One question for each other partition keeps every question small.
        return bound is DefaultBound
            ? PartitionRow.BoundsUnder(parent).Any(other => MayHold(step, table, row => row.IsWithin(parent, other)))
            : MayHold(step, table, row => Terms.Not(row.IsWithin(parent, bound)));
    }

    private static bool MayHold(Step step, Table table, Func<PartitionRow, Term> condition)
    {
        // A partitioned table stores no rows itself, and PostgreSQL does not check those of a foreign one.
        var holders = table.WithDescendants().Where(holder => holder is { IsPartitioned: false, IsForeign: false });
        var rows = holders.SelectMany(holder => step.Rows.Of(holder).Select(group => (holder, group)));
        foreach (var (holder, group) in rows)
        {
            var row = new PartitionRow(step.Rows, holder, group);
            var isInOwnBounds = holder == table ? Constant.True : row.BelongsIn(holder);
            if (row.IsPossible(Terms.And(condition(row), isInOwnBounds)))
            {
                return true;
            }
        }

        return false;
    }
}

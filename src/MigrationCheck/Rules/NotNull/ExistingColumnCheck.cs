using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Checks that a column holds no NULL when it becomes required.</summary>
internal static class ExistingColumnCheck
{
    public static void Run(Step step, Column column, IOutcomes outcomes)
    {
        // In "ADD id uuid NOT NULL, ADD PRIMARY KEY (id)", the first part answers for both, and it may well fail.
        var isRequiredByOtherPart = ReferenceEquals(column.Requirement?.Site.Statement, step.Site.Statement);
        if (column.IsNeverNull && isRequiredByOtherPart)
        {
            return;
        }

        if (!step.Rows.MayBeNull(column, step.Only))
        {
            outcomes.Prove(Targets.Of(column), WhyNoNull(step, column));
            return;
        }

        outcomes.Report(
            MayHoldNull(step, column) with
            {
                Preflight = NotNullPreflights.HasNull(step, column),
                Remedy = NotNullRemedies.ForExistingColumn(step, column),
            }
        );
    }

    private static Violation MayHoldNull(Step step, Column column)
    {
        var target = Targets.Of(column);
        var change = step.Operation is AddConstraint { Kind: ConstraintKind.PrimaryKey }
            ? $"{column.DisplayName} becomes part of the primary key"
            : $"{column.DisplayName} becomes NOT NULL";

        if (!step.Rows.MayHoldValue(column))
        {
            var table = column.Table.DisplayName;
            var allNull = $"{change} while it is NULL in every row, so the statement fails if {table} has any rows.";
            return new Violation(target, allNull) { IsCertain = true, Explains = NotNullRule.ExplainedByAllNull };
        }

        if (UnprovenFilling(step, column) is { } doubt)
        {
            return new Violation(target, $"{change}, but {doubt}.") { IsWarning = true };
        }

        var unfilled = $"{change} and nothing fills it first, so the statement fails if any row holds NULL there.";
        return new Violation(target, unfilled) { Explains = [RuleCatalog.DeployWindow] };
    }

    private static string WhyNoNull(Step step, Column column)
    {
        if (column.IsNeverNull)
        {
            return $"{column.DisplayName} is already NOT NULL.";
        }

        if (!step.Rows.MayHoldRows(column.Table, step.Only))
        {
            return $"{column.Table.DisplayName} is empty here.";
        }

        if (step.Database.Deploy.Intentions.Backfills.TryGetValue(column, out var backfills))
        {
            var reason = $"the backfill of {column.DisplayName} leaves no NULL.";
            var readsSeeds = backfills.Exists(backfill => ReadsSeeds(step, backfill));
            return readsSeeds ? Assumptions.SeededRows.Qualify(reason) : reason;
        }

        if (step.Catalog.IsNew(column))
        {
            return $"{column.DisplayName} got a value in every row when it was added.";
        }

        return $"constraints and earlier statements leave no NULL in {column.DisplayName}.";
    }

    /// <summary>Whether a backfill reads a deployed table with seeded rows, other than the one that it fills.</summary>
    private static bool ReadsSeeds(Step step, Backfill backfill)
    {
        var tables = backfill.Reads.Select(read => read is Column column ? column.Table : read).OfType<Table>();
        return tables.Any(table =>
            table != step.Table && !step.Catalog.IsNew(table) && step.Rows.Seeds.Of(table).Count > 0
        );
    }

    /// <summary>Says what fills the column, though not provably in every row; null when nothing does.</summary>
    private static string? UnprovenFilling(Step step, Column column)
    {
        var lastBackfill = LastBackfill(column);
        if (lastBackfill?.Deploy == step.Catalog.Now.Deploy)
        {
            var seen = Preparation.Of(step, [column]) is { } statement ? $" ({statement})" : "";
            return $"its backfill{seen} may leave NULL in some rows";
        }

        if (FollowsUnknownWrite(step))
        {
            return "only a step that could not be analyzed may have filled it";
        }

        if (lastBackfill is not null)
        {
            return "it was backfilled in an earlier deploy, and NULL may have been written since";
        }

        if (column.Generated is not null || step.Catalog.IsNew(column))
        {
            return "the value it was given may be NULL in some rows";
        }

        var hasNewDefault = column.Default is { } columnDefault && step.Catalog.IsNew(columnDefault);
        if (column.FillsItself && !hasNewDefault)
        {
            return "its default does not stop a NULL that was written on purpose";
        }

        if (column.NotNull is { IsDoubtful: true, IsValid: true })
        {
            return "it was made NOT NULL before only under a condition";
        }

        return null;
    }

    /// <summary>When the column was last backfilled, in its table or in a child of it.</summary>
    private static Moment? LastBackfill(Column column)
    {
        var backfills = column.Table.WithDescendants().Select(table => table.FindColumn(column.Name)?.LastBackfill);
        return backfills.MaxBy(moment => moment?.Migration);
    }

    /// <summary>Whether a step that cannot be followed ran in this deploy, or in the previous migration.</summary>
    private static bool FollowsUnknownWrite(Step step)
    {
        var now = step.Catalog.Now;
        return step.Database.LastUnknownWrite is { } write
            && (write.Deploy == now.Deploy || write.Migration == now.Migration - 1);
    }
}

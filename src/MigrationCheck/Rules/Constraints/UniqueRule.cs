using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Reports a unique index that is built on rows that may hold duplicates.</summary>
internal sealed class UniqueRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.UniqueFails;

    public bool LooksAt(Operation operation) =>
        operation is CreateIndex { Index.IsUnique: true } or AddConstraint { Index: not null } or AlterType;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Table is not { } table || !step.Rows.MayHoldRows(table))
        {
            return;
        }

        if (step.Operation is AddConstraint { Kind: ConstraintKind.Exclusion } add)
        {
            if (Exclusions.Of(step, table, add) is { } conflict)
            {
                outcomes.Report(conflict);
            }

            return;
        }

        if (step.Frame.Swallows(SqlStates.UniqueViolation))
        {
            return;
        }

        foreach (var key in UniqueKey.BuiltBy(step, table))
        {
            if (!MayRepeat(step, key))
            {
                outcomes.Prove(key.Target, WhyUnique(step, key));
            }
            else
            {
                var preparation = Preparation.Of(step, [table, .. key.Shape.Reads]);
                outcomes.Report(Duplicates(step, key).After(preparation, "leave no duplicates"));
                return;
            }
        }
    }

    private static string WhyUnique(Step step, UniqueKey key)
    {
        var reason = $"no two rows of {key.Table.DisplayName} can share {key.DisplayName}.";
        var isGenerated = step
            .Rows.Of(key.Table)
            .Any(group => key.Columns.Exists(column => group[column].HasFreshPart));
        return isGenerated ? Assumptions.DistinctValues.Qualify(reason) : reason;
    }

    private static bool MayRepeat(Step step, UniqueKey key)
    {
        // An index reaches the partitions of its table, but not the children that merely inherit from it.
        var indexedTables = key.Table.WithDescendants(only: step.Only || !key.Table.IsPartitioned);
        return indexedTables.Any(holder => Uniqueness.MayRepeat(step.Rows, holder, key.Shape.For(holder)));
    }

    private static Violation Duplicates(Step step, UniqueKey key)
    {
        var isSameInEveryRow = IsSameInEveryRow(step, key);
        var fix = DuplicateFixes.DeleteDuplicates(step, key);
        return new Violation(key.Target, Message(step, key, isSameInEveryRow))
        {
            Columns = key.Columns,
            Preflight = ConstraintPreflights.HasDuplicates(step, key),
            Remedy = () => new Remedy(Help(key.Table, isSameInEveryRow, hasFix: fix is not null), fix),
        };
    }

    private static bool IsSameInEveryRow(Step step, UniqueKey key) =>
        key.Columns.Count > 0
        && step.Rows.Of(key.Table) is [var allRows]
        && key.Shape.Where is null
        && key.Columns.TrueForAll(column => allRows[column] is Constant);

    private static string Message(Step step, UniqueKey key, bool isSameInEveryRow)
    {
        var becomesUnique = $"{key.DisplayName} becomes unique in {key.Table.DisplayName}";
        if (isSameInEveryRow)
        {
            return $"{becomesUnique} while every row has the same value there, "
                + "so the statement fails if there are two rows.";
        }

        if (step.Operation is AlterType)
        {
            return $"Changing the type of {step.Column?.DisplayName} rebuilds its unique index, "
                + $"which fails if two existing rows share {key.DisplayName}.";
        }

        return $"{becomesUnique}, which fails if two existing rows share a value.";
    }

    private static string Help(Table table, bool isSameInEveryRow, bool hasFix)
    {
        if (isSameInEveryRow)
        {
            return "Give each row its own value first.";
        }

        if (DuplicateFixes.IsReferenced(table))
        {
            return "Merge the duplicates first: point the rows that reference them at the one that stays, "
                + "and only then delete the others.";
        }

        const string Merge = "Merge or remove the duplicates first.";
        return hasFix ? $"{Merge} This keeps an arbitrary one of each and deletes the others." : Merge;
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

/// <summary>Reports a statement that blocks writes to a table while it reads or copies every row.</summary>
internal sealed class BlocksWritesRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.BlocksWrites;

    public bool LooksAt(Operation operation) =>
        operation
            is CreateIndex
                or AddConstraint
                or ValidateConstraint
                or SetNotNull
                or Reindex
                or AlterType
                or SetParent { IsPartition: true, Attach: true, IsDefault: false }
                or DataOperation
                or CreateTable { As: not null }
                or CreateView { IsMaterialized: true };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (HeldLocks.DuringBulkWrite(step) is { } bulkWrite)
        {
            outcomes.Report(bulkWrite);
            return;
        }

        if (ScannedTable(step) is not { } table || !Locks.Matter(step, table))
        {
            return;
        }

        var violation = step.Operation switch
        {
            CreateIndex create => IndexBuild(step, table, create),
            Reindex => Reindexing(step, table),
            SetParent attach => BoundsCheck(step, table, attach),
            AddConstraint add => NewConstraint(step, table, add),
            SetNotNull when step.Column is { } column => NullScan(step, column),
            AlterType change when step.Column is { } column => TypeChange(step, table, column, change),
            ValidateConstraint validate => ValidationUnderLock(step, table, validate.Constraint),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Table? ScannedTable(Step step) =>
        step.Operation switch
        {
            Reindex reindex => TableOf(step.Catalog.FindRelation(reindex.Relation)),
            SetParent attach => step.Catalog.FindTable(attach.Other),
            _ => step.Table,
        };

    private static Table? TableOf(Relation? relation) => relation is TableIndex index ? index.Table : relation as Table;

    private static Violation? IndexBuild(Step step, Table table, CreateIndex create)
    {
        if (create.Concurrently)
        {
            return null;
        }

        if (table.IsPartitioned && (step.Only || Scans.EveryPartitionHasIndex(table, create.Index.Bind(table))))
        {
            return null;
        }

        const string PartitionedHelp =
            "Create the index ON ONLY this table, build it CONCURRENTLY on each partition, and attach those.";
        var remedy = table.IsPartitioned
            ? new Remedy(Autocommit.WithToolSetting(step, PartitionedHelp))
            : new Remedy(Autocommit.ForConcurrently(step, "Build it CONCURRENTLY."), LockFixes.IndexConcurrently(step));
        var activity = create.Name is null ? "Building this index" : $"Building index {create.Name}";
        return Blocked(table, activity, remedy, create.Name);
    }

    private static Violation Reindexing(Step step, Table table) =>
        Blocked(table, "REINDEX", new Remedy(Autocommit.ForConcurrently(step, "Use REINDEX CONCURRENTLY.")));

    private static Violation? BoundsCheck(Step step, Table partition, SetParent attach)
    {
        if (!step.Catalog.KnowsAllParts(partition) || Scans.ChecksStateBounds(step, partition, attach))
        {
            return null;
        }

        const string Help =
            "Add a CHECK that states the bounds NOT VALID and validate it first; attaching then needs no scan.";
        return Blocked(partition, "Checking the partition's bounds", new Remedy(Help));
    }

    private static Violation? NewConstraint(Step step, Table table, AddConstraint add)
    {
        if (add.SkipsValidation)
        {
            return null;
        }

        if (add is { UsingIndex: null, Index: not null })
        {
            return KeyBuild(step, table, add);
        }

        if (add.Kind is ConstraintKind.NotNull or ConstraintKind.PrimaryKey)
        {
            var scans = add.ColumnsOf(table).Select(column => NullScan(step, column));
            return scans.FirstOrDefault(scan => scan is not null);
        }

        return add.Index is null && !Scans.IsForeignKeyOfEmptyColumn(add) ? Validation(step, table, add) : null;
    }

    private static Violation KeyBuild(Step step, Table table, AddConstraint add)
    {
        var name = add.NameOf(table);
        var help =
            add.Kind == ConstraintKind.Exclusion
                ? "On a large table, run it in a maintenance window."
                : Autocommit.ForConcurrently(
                    step,
                    "Build a unique index CONCURRENTLY, then add the constraint USING INDEX."
                );
        var remedy = new Remedy(help, LockFixes.KeyUsingIndex(step, table, add, name));
        return Blocked(table, $"Building the index of {name}", remedy, name);
    }

    private static Violation Validation(Step step, Table table, AddConstraint add)
    {
        var name = add.NameOf(table);
        const string Help = "Add it NOT VALID and validate it in a transaction of its own, which lets writes go on.";

        // A block holds the lock while its other statements run, so no change to this one alone releases it.
        var remedy = step.Frame.IsInBlock
            ? new Remedy(Autocommit.WithAdvice(step, Help))
            : new Remedy(Help, LateValidation.Of(step, add, name, validatesLater: !Autocommit.StaysOn(step)));
        return Blocked(table, $"Validating {name}", remedy, name);
    }

    private static Violation? NullScan(Step step, Column column)
    {
        if (Scans.IsKnownNotNull(column))
        {
            return null;
        }

        var remedy = new Remedy(
            "Validate a CHECK first, which lets writes go on; SET NOT NULL then needs no scan.",
            LockFixes.NotNullThroughCheck(step, column)
        );
        return Blocked(column.Table, $"Checking {column.Name} for NULL", remedy) with { Target = Targets.Of(column) };
    }

    private static Violation? TypeChange(Step step, Table table, Column column, AlterType change)
    {
        if (Scans.RebuildsIndexes(column, step.Catalog.Resolve(change.Type)))
        {
            var remedy = new Remedy(
                Autocommit.WithToolSetting(step, "Drop those indexes first, and build them again CONCURRENTLY.")
            );
            var violation = Blocked(table, $"Rebuilding the indexes on {column.Name}", remedy);
            return violation with { Target = Targets.Of(column) };
        }

        if (column.Constraints.FirstOrDefault(IsValidCheck) is { } check)
        {
            const string Help =
                "Drop the constraint first, add it again NOT VALID, and validate it in a transaction of its own.";
            return Blocked(table, $"Validating {check.Name} again", new Remedy(Help), check.Name);
        }

        return null;
    }

    private static Violation? ValidationUnderLock(Step step, Table table, string name)
    {
        if (!step.Database.Transaction.Locks.ContainsKey(table) || table.FindConstraint(name) is not { IsValid: false })
        {
            return null;
        }

        var remedy = new Remedy("Validate it in a later migration, which needs no such lock.");
        return Blocked(table, $"Validating {name} in a transaction that has locked the table", remedy, name);
    }

    private static bool IsValidCheck(Constraint constraint) => constraint is { IsValid: true, Check: not null };

    /// <param name="name">The index or constraint that the finding is about, if any.</param>
    private static Violation Blocked(Table table, string activity, Remedy remedy, string? name = null)
    {
        var target = Targets.Of(table) with { Name = name };
        var message = $"{activity} blocks writes to {table.DisplayName} until every row has been read.";
        return new Violation(target, message) { Remedy = () => remedy };
    }
}

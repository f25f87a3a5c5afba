using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks the indexes and keys of partitioned tables.</summary>
internal sealed class PartitionedIndexCheck : FamilyCheck
{
    private const int FirstVersionWithPartitionedExclusion = 17;

    public override bool LooksAt(Operation operation) =>
        operation
            is CreateIndex
                or AddConstraint { Index: not null }
                or DropObjects { Objects: [{ Kind: ObjectKind.Index }, ..] }
                or AttachIndex;

    protected override IEnumerable<Objection> Objections(Step step) =>
        (step.Operation, step.Table) switch
        {
            (CreateIndex create, { IsPartitioned: true } table) => OfIndex(step, table, create),
            (AddConstraint add, { IsPartitioned: true } table) => OfConstraint(step, table, add),
            (DropObjects drop, _) => OfDrop(step, drop),
            (AttachIndex attach, _) => OfAttach(step, attach),
            _ => [],
        };

    private static IEnumerable<Objection> OfIndex(Step step, Table table, CreateIndex create)
    {
        if (create.Concurrently)
        {
            var objection = Objection.Unsupported(
                $"an index cannot be built CONCURRENTLY on {table.DisplayName}, which is partitioned",
                "Create the index ON ONLY this table, build it CONCURRENTLY on each partition, and attach those."
            );
            return [objection.Given(table)];
        }

        return create.Index.IsUnique ? OfKey(step, table, create.Index, "unique index") : [];
    }

    private static IEnumerable<Objection> OfConstraint(Step step, Table table, AddConstraint add)
    {
        if (add.UsingIndex is not null)
        {
            var message = $"USING INDEX cannot add a constraint to {table.DisplayName}, which is partitioned";
            return [Objection.Unsupported(message, "Add the constraint with its columns.").Given(table)];
        }

        if (
            add.Kind == ConstraintKind.Exclusion
            && step.Database.PostgresVersion < FirstVersionWithPartitionedExclusion
        )
        {
            var message = $"partitioned {table.Description} cannot have an exclusion constraint before PostgreSQL 17";
            return [Objection.Unsupported(message, "Put the constraint on each partition.").Given(table)];
        }

        var kind = add.Kind switch
        {
            ConstraintKind.PrimaryKey => "primary key",
            ConstraintKind.Unique => "unique constraint",
            _ => "exclusion constraint",
        };
        return add.Index is { } index ? OfKey(step, table, index, kind) : [];
    }

    private static IEnumerable<Objection> OfKey(Step step, Table table, IndexDefinition index, string kind)
    {
        // A column that is missing is reported as such.
        var columns = index.Keys.Select(key => key.Column).ToList();
        var hasMissingColumn = columns.Exists(name => name is not null && table.FindColumn(name) is null);
        var hasBrokenKey = table.PartitionKey is { } key && key.Reads.Any(column => column.IsAssumed);
        return hasMissingColumn || hasBrokenKey
            ? []
            : UniqueKeys.OfNewKey(table.WithDescendants(step.Only), columns, kind);
    }

    private static IEnumerable<Objection> OfDrop(Step step, DropObjects drop)
    {
        var isConcurrent = step.Site.Statement.Operations.Any(operation => operation is NeedsAutocommit);
        var indexes = drop.Objects.Select(step.Catalog.Find).OfType<TableIndex>().ToList();
        foreach (var index in indexes)
        {
            if (isConcurrent && index.Table is { IsPartitioned: true, IsTemporary: false })
            {
                var message = $"{index.Description} cannot be dropped CONCURRENTLY, because its table is partitioned";
                yield return Objection
                    .Unsupported(message, "Leave out CONCURRENTLY, and set a lock_timeout.")
                    .Given(index);
            }

            var wholes = WholesOf(index).ToList();
            var goesWithWhole = wholes.Exists(indexes.Contains);
            if (wholes is [var whole, ..] && !goesWithWhole && index is { Constraint: null, Table: { } table })
            {
                yield return new Objection(
                    SqlStates.DependentObjectsExist,
                    $"{index.Description} cannot be dropped on its own, because it is a part of {whole.Description}",
                    "Drop the index of the partitioned table, which takes its parts along."
                ).Given(index, whole, table);
            }
        }
    }

    /// <summary>The indexes of the tables above that it is a part of, nearest first.</summary>
    private static IEnumerable<TableIndex> WholesOf(TableIndex index) =>
        index.Uses.OfType<TableIndex>().SelectMany(whole => WholesOf(whole).Prepend(whole));

    private static IEnumerable<Objection> OfAttach(Step step, AttachIndex attach)
    {
        if (
            step.Catalog.FindRelation(attach.Parent) is not TableIndex { Table: { IsPartitioned: true } parent } whole
            || step.Catalog.FindRelation(attach.Partition) is not TableIndex { Table: { } partition } part
            || part.Uses.Contains(whole)
        )
        {
            return [];
        }

        return WhyNotAPart(whole, part, partition) is { } objection
            ? [objection.Given(part, whole, parent, partition)]
            : [];
    }

    private static Objection? WhyNotAPart(TableIndex whole, TableIndex part, Table partition)
    {
        const string Help = "Attach an index of the same definition from a partition that has none attached yet.";
        var subject = $"{part.Description} cannot be attached to {whole.DisplayName}";
        if (!partition.Parents.Contains(whole.Table))
        {
            var message = $"{subject}, because {partition.DisplayName} is not a partition of that index's table";
            return new Objection(SqlStates.NotInPrerequisiteState, message, Help);
        }

        var ownColumns = part.Shape.Keys.Select(key => key.Column?.Name);
        var hasSameColumns = ownColumns.SequenceEqual(whole.Shape.Keys.Select(key => key.Column?.Name));
        var isPartial = part.Shape.Where is not null;
        var isAlike =
            hasSameColumns
            && part.Shape.IsUnique == whole.Shape.IsUnique
            && part.Shape.Method == whole.Shape.Method
            && isPartial == (whole.Shape.Where is not null);
        if (!isAlike)
        {
            return Objection.BadDefinition($"{subject}, because their definitions differ", Help);
        }

        return whole.Constraint is not null && part.Constraint is null
            ? Objection.BadDefinition(
                $"{subject}, because only that one belongs to a constraint",
                "Add the constraint to the partition first."
            )
            : null;
    }
}

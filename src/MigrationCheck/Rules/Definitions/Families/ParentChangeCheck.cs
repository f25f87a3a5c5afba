using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks ATTACH PARTITION, DETACH PARTITION, INHERIT and NO INHERIT.</summary>
internal sealed class ParentChangeCheck : FamilyCheck
{
    private const int FirstVersionWithIdentityInPartitions = 17;
    private const int FirstVersionThatChecksKindFirst = 18;

    public override bool LooksAt(Operation operation) => operation is SetParent;

    protected override IEnumerable<Objection> Objections(Step step)
    {
        var link = (SetParent)step.Operation;
        if (step.Table is not { } table || step.Catalog.FindTable(link.Other) is not { } other)
        {
            return [];
        }

        if (!link.IsPartition)
        {
            return OfInheritance(step, link, parent: other, child: table).Select(found => found.Given(table, other));
        }

        if (table.PartitionKey is not { } key)
        {
            var checksKindFirst = step.Database.PostgresVersion >= FirstVersionThatChecksKindFirst;
            var sqlState = checksKindFirst ? SqlStates.WrongObjectType : SqlStates.InvalidObjectDefinition;
            return [Parentage.NotPartitioned(table, sqlState)];
        }

        if (link.Bound is not { } bound)
        {
            return OfDetach(link, table, other).Select(found => found.Given(table, other));
        }

        var newBound = new NewBound(step, table, key, link.Other, bound);
        var ofPartition = OfFuturePartition(step, table, other)
            .Concat(newBound.OfSiblings())
            .Concat(ChildShape.Differences(step, table, other))
            .Concat(UniqueKeys.OfAttachedPartition(table, other));
        return newBound.OfForm().Concat(ofPartition.Select(found => found.Given(table, other)));
    }

    private static IEnumerable<Objection> OfDetach(SetParent link, Table parent, Table partition)
    {
        if (link.Concurrently && parent.DefaultPartition is { } rest)
        {
            yield return new Objection(
                SqlStates.NotInPrerequisiteState,
                $"no partition of {parent.DisplayName} can be detached CONCURRENTLY while it has a default partition",
                "Leave out CONCURRENTLY."
            ).Given(rest);
        }

        if (!partition.Parents.Contains(parent))
        {
            var message = $"{partition.Description} is not a partition of {parent.DisplayName}";
            yield return new Objection(SqlStates.UndefinedTable, message, "Name the table that it is attached to.");
        }
    }

    private static IEnumerable<Objection> OfFuturePartition(Step step, Table parent, Table child)
    {
        if (WhyNotAttachable(child) is { } objection)
        {
            yield return objection;
        }

        if (child.WithDescendants().Contains(parent))
        {
            yield return Cycle(parent, child);
        }

        foreach (var ofLifetime in Parentage.OfLifetime(parent, child.IsTemporary))
        {
            yield return ofLifetime;
        }

        foreach (var column in child.Columns)
        {
            if (column.IsIdentity && step.Database.PostgresVersion >= FirstVersionWithIdentityInPartitions)
            {
                yield return new Objection(
                    SqlStates.NotInPrerequisiteState,
                    $"{child.Description} cannot be attached while {column.Name} is an identity column",
                    "Drop the identity first; the partition uses its parent's."
                ).Given(column);
            }

            if (!parent.HasUnknownParts && parent.FindColumn(column.Name) is null)
            {
                yield return Objection
                    .Mismatch(
                        $"{child.Description} has the column {column.Name}, which {parent.DisplayName} lacks",
                        "Drop the column first, or add it to the parent."
                    )
                    .Given(column);
            }
        }
    }

    private static Objection? WhyNotAttachable(Table child)
    {
        var subject = $"{child.Description} cannot be attached";
        return child switch
        {
            { IsPartition: true, Parents: [var current] } => Objection.WrongKind(
                $"{subject} while it is a partition of {current.DisplayName}",
                "Detach it first."
            ),
            { RowType: not null } => Objection.WrongKind($"{subject} while it is a typed table", "Use NOT OF first."),
            { Parents: [var current, ..] } => Objection.WrongKind(
                $"{subject} while it inherits from {current.DisplayName}",
                "Use NO INHERIT first."
            ),
            { IsPartitioned: false, Children: [var heir, ..] } => Objection
                .WrongKind(
                    $"{subject} while {heir.DisplayName} inherits from it",
                    "Use NO INHERIT on its children first."
                )
                .Given(heir),
            _ => null,
        };
    }

    private static IEnumerable<Objection> OfInheritance(Step step, SetParent link, Table parent, Table child)
    {
        if (child.IsPartition || (link.Attach && child.IsPartitioned))
        {
            var kind = child.IsPartition ? "a partition" : "partitioned";
            var message = $"the inheritance of {child.DisplayName} cannot be changed, because it is {kind}";
            return [Objection.WrongKind(message, "Use ATTACH PARTITION or DETACH PARTITION.")];
        }

        if (link.Attach)
        {
            return Parentage
                .OfPlainParent(parent, child.IsTemporary)
                .Concat(OfRepeatedLink(parent, child))
                .Concat(ChildShape.Differences(step, parent, child));
        }

        var notAChild = $"{child.Description} does not inherit from {parent.DisplayName}";
        return child.Parents.Contains(parent)
            ? []
            : [new Objection(SqlStates.UndefinedTable, notAChild, "Name one of its parents.")];
    }

    private static IEnumerable<Objection> OfRepeatedLink(Table parent, Table child)
    {
        if (child.WithDescendants().Contains(parent))
        {
            yield return Cycle(parent, child);
        }

        if (child.Parents.Contains(parent))
        {
            yield return Parentage.Repeated(parent);
        }
    }

    private static Objection Cycle(Table parent, Table child) =>
        new Objection(
            SqlStates.DuplicateTable,
            $"{child.Description} would become its own ancestor through {parent.DisplayName}",
            "Check which of the two tables is meant to be the parent."
        ).Given(child.WithDescendants());
}

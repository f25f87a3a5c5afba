using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Transactions;

/// <summary>A lock that an operation asks for.</summary>
internal readonly record struct LockRequest(Table Table, LockLevel Level);

/// <summary>Works out which tables an operation locks against other sessions. It changes nothing.</summary>
internal static class TakenLocks
{
    /// <summary>The locks that block writes, or reads too. The table that the statement names comes first.</summary>
    public static IEnumerable<LockRequest> By(Step step)
    {
        var requests = step is { Table: { } table, Operation: TableOperation operation }
            ? OfTableOperation(step, table, operation)
            : OfOtherOperation(step);
        return requests.Where(request => request.Level != LockLevel.Weak);
    }

    /// <summary>The lock on the table that the operation names.</summary>
    public static LockLevel LevelOf(TableOperation operation) =>
        operation switch
        {
            Truncate => LockLevel.BlocksReads,
            DataOperation or ValidateConstraint or CreateIndex { Concurrently: true } => LockLevel.Weak,
            SetParent { IsPartition: true, Attach: true } or SetParent { Concurrently: true } => LockLevel.Weak,
            UseTable use => use.Lock,
            UseColumn use => use.Lock,
            CreateIndex or EnableTrigger or CreateTrigger { Function: not null } => LockLevel.BlocksWrites,
            AddConstraint { Kind: ConstraintKind.ForeignKey } => LockLevel.BlocksWrites,
            _ => LockLevel.BlocksReads,
        };

    private static IEnumerable<LockRequest> OfTableOperation(Step step, Table table, TableOperation operation)
    {
        IEnumerable<LockRequest> others = operation switch
        {
            AddConstraint { References: { } target } => On(
                step.Catalog.FindTable(target.Table),
                LockLevel.BlocksWrites
            ),
            DropConstraint drop => OfDropped([table.FindConstraint(drop.Constraint)]),
            DropColumn when step.Column is { } column => OfDropped(column.Constraints),
            Truncate truncate => DataChanges.Truncated(table, truncate).SelectMany(Exclusive),
            SetParent { IsPartition: true, Concurrently: false } link => OfPartitionChange(step, table, link.Other),
            _ => [],
        };
        return others.Prepend(new LockRequest(table, LevelOf(operation)));
    }

    private static IEnumerable<LockRequest> OfPartitionChange(Step step, Table parent, QualifiedName partition) =>
        Exclusive(step.Catalog.FindTable(partition)).Concat(Exclusive(parent.DefaultPartition));

    private static IEnumerable<LockRequest> OfOtherOperation(Step step)
    {
        var catalog = step.Catalog;
        return step.Operation switch
        {
            CreateTable { IsPartition: true, Parents: [var parent] } => Exclusive(catalog.FindTable(parent)),
            MoveObject move => Exclusive(catalog.Find(move.Object) as Table),
            Reindex reindex => On(TableOf(catalog.FindRelation(reindex.Relation)), LockLevel.BlocksWrites),
            DropObjects drop when !RunsConcurrently(step) => OfDrop(catalog, drop),
            _ => [],
        };
    }

    private static bool RunsConcurrently(Step step) => step.Site.Statement.Operations is [NeedsAutocommit, ..];

    private static IEnumerable<LockRequest> OfDrop(IReadOnlyCatalog catalog, DropObjects drop)
    {
        var named = drop.Objects.Select(catalog.Find).OfType<CatalogObject>();
        return OfDropped(new DropPlan(named).All);
    }

    /// <summary>Dropping a part locks its table, and dropping a foreign key locks both of its tables.</summary>
    private static IEnumerable<LockRequest> OfDropped(IEnumerable<CatalogObject?> dropped) =>
        dropped.SelectMany(item =>
            item switch
            {
                Table { IsPartition: true } partition => Exclusive(partition).Concat(Exclusive(partition.Parents[0])),
                Constraint { References: { } target } key => Exclusive(key.Table).Concat(Exclusive(target.Table)),
                _ => Exclusive(TableOf(item)),
            }
        );

    private static Table? TableOf(CatalogObject? item) =>
        item switch
        {
            TableIndex index => index.Table,
            Column column => column.Table,
            Constraint constraint => constraint.Table,
            Attachment attachment => attachment.Table,
            _ => item as Table,
        };

    private static IEnumerable<LockRequest> Exclusive(Table? table) => On(table, LockLevel.BlocksReads);

    private static LockRequest[] On(Table? table, LockLevel level) => table is null ? [] : [new(table, level)];
}

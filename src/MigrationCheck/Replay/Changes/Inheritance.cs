using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Links tables to their parents, as partitions or by inheritance.</summary>
internal static class Inheritance
{
    public static void Apply(WritableStep step, Table table, SetParent link)
    {
        // ALTER TABLE names the parent in ATTACH PARTITION, and the child in INHERIT.
        var other = step.Catalog.FindTable(link.Other);
        var parent = link.IsPartition ? table : other;
        var child = link.IsPartition ? other : table;
        child?.HasDoubtfulParents |= step.Catalog.IsConditional || parent is null or { IsAssumed: true };
        if (parent is null)
        {
            return;
        }

        if (link.Concurrently && child is not null)
        {
            BoundCheck.Add(step, parent, child);
        }

        if (link.IsPartition)
        {
            child?.Bound = link.Bound;
        }

        if (link.Attach)
        {
            AttachIfKnown(step, parent, child);
        }
        else if (child is not null)
        {
            Detach(step, parent, child);
        }
    }

    /// <summary>Links a child to its parent, and gives it whatever of the parent it lacks.</summary>
    public static void Attach(WritableStep step, Table parent, Table child)
    {
        parent.AddChild(child);
        child.HasUnknownParts |= !step.Catalog.KnowsAllParts(parent);
        foreach (var column in parent.Columns)
        {
            InheritColumn(step, column, child);
        }

        // A generated column may read columns that come after it, so all of them are made first.
        foreach (var column in parent.Columns)
        {
            if (column.Generated is { } expression)
            {
                ColumnProperties.SetGenerated(step, Step.ColumnOf(child, column.Name), expression.For(child));
            }
        }

        // A constraint that rests on an index is passed on with that index.
        foreach (var constraint in parent.Constraints.Where(constraint => constraint.Index is null))
        {
            InheritConstraint(step, constraint, child);
        }

        if (parent.IsPartitioned)
        {
            foreach (var index in parent.Indexes)
            {
                InheritIndex(step, index, child);
            }
        }
    }

    /// <summary>A column and, unless <paramref name="only"/> is set, its namesakes in child tables.</summary>
    public static IEnumerable<Column> InFamily(Column column, bool only) =>
        column
            .Table.WithDescendants(only)
            .Select(table => table == column.Table ? column : table.FindColumn(column.Name))
            .OfType<Column>();

    /// <summary>Gives a child its parent's column, or merges that with the child's own of the same name.</summary>
    public static Column InheritColumn(WritableStep step, Column original, Table child)
    {
        var column = child.FindColumn(original.Name);
        if (column is null)
        {
            column = ColumnCreation.Create(step, child, original.Name, original.Type);
            column.IsLocal = false;
            column.Collation = original.Collation;
            ColumnProperties.SetDefault(step, column, original.Default?.Value);
        }

        if (original.Table.IsPartitioned)
        {
            column.IsLocal = false;
            column.IsIdentity |= original.IsIdentity;
        }

        if (original.NotNull is { NoInherit: false } notNull)
        {
            NotNullChanges.Require(step, column, notNull.Name, notNull.IsValid);
        }

        return column;
    }

    /// <summary>Passes a CHECK to any child, and a foreign key to a partition.</summary>
    public static void InheritConstraint(WritableStep step, Constraint original, Table child)
    {
        var isInheritable = original.Check is not null || original.Table.IsPartitioned;
        if (original.NoInherit || !isInheritable)
        {
            return;
        }

        var existing = child.Constraints.FirstOrDefault(own =>
            own.Name == original.Name || IsSameForeignKey(own, original)
        );
        var copy = existing ?? ConstraintChanges.Copy(step, original, child);
        if (existing is null || original.Table.IsPartitioned)
        {
            copy.IsLocal = false;
        }

        copy.DependOn(original, automatically: true);
        foreach (var grandchild in child.Children)
        {
            InheritConstraint(step, copy, grandchild);
        }
    }

    /// <summary>Attaches a partition's matching index to its parent's, and makes one if it has none.</summary>
    public static void InheritIndex(WritableStep step, TableIndex original, Table partition)
    {
        // A new index adopts one that was made ON ONLY and still lacks parts, but ATTACH PARTITION passes it over.
        var candidates = partition.Indexes.Where(own => step.Operation is not SetParent || IsComplete(own));
        if (candidates.FirstOrDefault(own => CanBeAttached(own, original)) is { } adopted)
        {
            LinkIndexes(original, adopted);
            return;
        }

        var copy = IndexChanges.Copy(step, original, partition);
        LinkIndexes(original, copy);
        foreach (var subpartition in partition.Children)
        {
            InheritIndex(step, copy, subpartition);
        }
    }

    /// <summary>Applies ALTER INDEX ... ATTACH PARTITION.</summary>
    public static void AttachIndex(Catalog catalog, AttachIndex attach)
    {
        if (
            catalog.FindRelation(attach.Parent) is TableIndex parent
            && catalog.FindRelation(attach.Partition) is TableIndex partition
        )
        {
            LinkIndexes(parent, partition);
        }
    }

    private static void AttachIfKnown(WritableStep step, Table parent, Table? child)
    {
        // A child that is unknown, or that would close a cycle, is not followed. It may bring any rows.
        if (child is null || child.WithDescendants().Contains(parent))
        {
            step.Rows.Forget(parent);
            return;
        }

        Attach(step, parent, child);
    }

    private static void LinkIndexes(TableIndex parent, TableIndex partition)
    {
        partition.DependOn(parent, automatically: true);
        partition.Constraint?.DependOn(parent, automatically: true);
    }

    private static bool IsSameForeignKey(Constraint own, Constraint original) =>
        own.References is not null
        && own.References.Table == original.References?.Table
        && own.Columns.Select(column => column.Name).SequenceEqual(original.Columns.Select(column => column.Name));

    private static bool IsComplete(TableIndex index)
    {
        if (index.Table is not { IsPartitioned: true } table)
        {
            return true;
        }

        var parts = index.Dependents.Select(dependency => dependency.Dependent).OfType<TableIndex>();
        return parts.Count(IsComplete) >= table.Children.Count;
    }

    private static bool CanBeAttached(TableIndex own, TableIndex original)
    {
        var lacksConstraint = original.Constraint is not null && own.Constraint is null;
        return !own.IsAttached && !lacksConstraint && own.Shape.IsLike(original.Shape);
    }

    private static void Detach(WritableStep step, Table parent, Table child)
    {
        // Rows written through the parent may have gone to this partition.
        if (parent.IsPartitioned && step.Rows.MayHoldRows(parent, only: true) && !step.Rows.MayHoldRows(child))
        {
            step.Rows.Forget(child);
        }

        parent.RemoveChild(child);
        foreach (var part in child.Constraints.Concat<CatalogObject>(child.Indexes))
        {
            part.Release(used => IsConstraintOrIndexOf(parent, used));
        }

        // What another parent still gives stays inherited.
        foreach (var constraint in child.Constraints)
        {
            constraint.IsLocal |= !constraint.Originals.Any();
        }

        foreach (var column in child.Columns)
        {
            column.IsLocal |= !column.Originals.Any();
            if (parent.IsPartitioned)
            {
                column.IsIdentity = false;
            }
        }
    }

    private static bool IsConstraintOrIndexOf(Table table, CatalogObject item) =>
        item switch
        {
            Constraint constraint => constraint.Table == table,
            TableIndex index => index.Table == table,
            _ => false,
        };
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Links tables to their parents, as partitions or by inheritance.</summary>
internal static class Inheritance
{
    public static void Apply(WritableStep step, Table table, SetParent link)
    {
        var other = step.Catalog.FindTable(link.Other);
        var (parent, child) = link.IsPartition ? (table, other) : (other, table);
        if (parent is not null && child is not null && link.Attach && !child.Family().Contains(parent))
        {
            Attach(step, parent, child);
        }
        else if (parent is not null && child is not null && !link.Attach)
        {
            Detach(step, parent, child);
        }
        else if (parent is not null && link.Attach)
        {
            step.Rows.Forget(parent);
        }
    }

    /// <summary>Gives the child whatever of its parent it lacks.</summary>
    public static void Attach(WritableStep step, Table parent, Table child)
    {
        parent.AddChild(child);
        child.HasUnknownParts |= !step.Catalog.KnowsAllParts(parent);
        foreach (var column in parent.Columns)
        {
            InheritColumn(step, column, child);
        }

        foreach (var column in parent.Columns.Where(column => column.Generated is not null))
        {
            ColumnChanges.SetGenerated(step, Step.ColumnOf(child, column.Name), column.Generated?.For(child));
        }

        parent
            .Constraints.ToList()
            .FindAll(constraint => constraint.Index is null)
            .ForEach(constraint => InheritConstraint(step, constraint, child));
        parent.Indexes.ToList().FindAll(_ => parent.IsPartitioned).ForEach(index => InheritIndex(step, index, child));
    }

    public static Column InheritColumn(WritableStep step, Column original, Table child)
    {
        var column = child.FindColumn(original.Name);
        if (column is null)
        {
            column = ColumnChanges.Create(step, child, original.Name, original.Type);
            column.IsLocal = false;
            ColumnChanges.SetDefault(step, column, original.Default?.Value);
        }

        column.IsLocal &= !original.Table.IsPartitioned;
        column.IsIdentity |= original is { IsIdentity: true, Table.IsPartitioned: true };
        if (original.NotNull is { NoInherit: false } notNull)
        {
            ConstraintChanges.Require(step, column, notNull.Name, notNull.IsValid);
        }

        return column;
    }

    /// <summary>Passes a CHECK to any child, and a foreign key to a partition.</summary>
    public static void InheritConstraint(WritableStep step, Constraint original, Table child)
    {
        if (original.NoInherit || (original.Check is null && !original.Table.IsPartitioned))
        {
            return;
        }

        var copy = child.Constraints.FirstOrDefault(other =>
            other.Name == original.Name || IsSameForeignKey(other, original)
        ) ?? ConstraintChanges.Copy(step, original, child);
        copy.DependOn(original, automatically: true);
        child.Children.ToList().ForEach(grandchild => InheritConstraint(step, copy, grandchild));
    }

    public static void InheritIndex(WritableStep step, TableIndex original, Table partition)
    {
        var copy = partition.Indexes.FirstOrDefault(other => !other.IsAttached && IsSameIndex(other, original))
            ?? IndexChanges.Copy(step, original, partition);
        AttachIndex(original, copy);
        partition.Children.ToList().ForEach(child => InheritIndex(step, copy, child));
    }

    public static void AttachIndex(TableIndex parent, TableIndex partition)
    {
        partition.DependOn(parent, automatically: true);
        partition.Constraint?.DependOn(parent, automatically: true);
    }

    private static bool IsSameForeignKey(Constraint a, Constraint b) =>
        a.References is not null
        && a.References.Table == b.References?.Table
        && a.Columns.Select(column => column.Name).SequenceEqual(b.Columns.Select(column => column.Name));

    private static bool IsSameIndex(TableIndex a, TableIndex b) =>
        a.Shape.IsLike(b.Shape) && (b.Constraint is null || a.Constraint is not null);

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
            part.Release(used => (used as Constraint)?.Table == parent || (used as TableIndex)?.Table == parent);
        }

        foreach (var column in child.Columns)
        {
            (column.IsLocal, column.IsIdentity) = (true, column.IsIdentity && !parent.IsPartitioned);
        }
    }
}

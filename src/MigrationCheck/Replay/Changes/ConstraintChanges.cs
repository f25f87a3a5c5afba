using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Adds, validates, renames and drops constraints.</summary>
internal static class ConstraintChanges
{
    public static void Add(WritableStep step, Table table, AddConstraint add)
    {
        var columns = StandIns.ListColumns(table, add.ColumnsOf(table));
        if (add.Kind is ConstraintKind.NotNull or ConstraintKind.PrimaryKey)
        {
            RequireColumns(step, add, columns);
        }

        if (add.Kind == ConstraintKind.NotNull)
        {
            return;
        }

        var name = add.NameOf(table);
        if (add.Check is not null && table.FindConstraint(name) is { Check: not null, IsLocal: false } inherited)
        {
            // PostgreSQL merges the two. Except on a partition, the CHECK then outlives the parent's.
            inherited.IsLocal = !table.IsPartition;
            if (!add.SkipsValidation)
            {
                Validate(step, inherited);
            }

            return;
        }

        MakeRoom(step, table, name);
        if (add.Index is null)
        {
            AddCheckOrForeignKey(step, table, add, name, columns);
        }
        else
        {
            IndexChanges.AddConstraint(step, table, add, name, columns);
        }

        if (add.Deferral != Deferral.NotDeferrable)
        {
            SetDeferral(table, name, add.Deferral);
        }
    }

    /// <summary>Sets when a constraint, and each of its copies on partitions, is checked.</summary>
    public static void SetDeferral(Table table, string name, Deferral deferral)
    {
        if (table.FindConstraint(name) is not { } constraint)
        {
            return;
        }

        constraint.Deferral = deferral;
        foreach (var copy in constraint.Inherited)
        {
            SetDeferral(copy.Table, copy.Name, deferral);
        }
    }

    public static void Apply(WritableStep step, Table table, ConstraintOperation change)
    {
        if (table.FindConstraint(change.Constraint) is not { } constraint)
        {
            return;
        }

        switch (change)
        {
            case DropConstraint drop:
                Drop(step, constraint, drop);
                break;
            case ValidateConstraint when constraint.Kind == ConstraintKind.NotNull:
                NotNullChanges.RequireInFamily(step, constraint.Columns[0], name: null, validate: true);
                break;
            case ValidateConstraint:
                Validate(step, constraint);
                break;
            case RenameConstraint rename:
                Rename(step, constraint, rename.NewName);
                break;
        }
    }

    /// <summary>Gives another table a CHECK or foreign key like this one, under the same name.</summary>
    public static Constraint Copy(WritableStep step, Constraint original, Table table)
    {
        var columns = Binding.ColumnsNamed(table, original.Columns.Select(column => column.Name));
        var copy = new Constraint(table, original.Name, original.Kind, columns)
        {
            Check = original.Check?.For(table),
            References = original.References,
            IsValid = original.IsValid,
            StartedUnenforced = original.StartedUnenforced,
            Deferral = original.Deferral,
        };
        Link(step, copy);
        return copy;
    }

    private static void RequireColumns(WritableStep step, AddConstraint add, List<Column> columns)
    {
        // A primary key keeps its name for itself, so its NOT NULL constraints get generated ones.
        var name = add.Kind == ConstraintKind.NotNull ? add.Name : null;
        foreach (var column in columns)
        {
            NotNullChanges.RequireInFamily(step, column, name, validate: !add.SkipsValidation);
        }
    }

    /// <summary>If the statement ran, the constraint listed under its name was gone, or is an inherited one.</summary>
    private static void MakeRoom(WritableStep step, Table table, string name)
    {
        if (table.FindConstraint(name) is not { } namesake)
        {
            return;
        }

        var isInherited = table.Parents.Any(parent => parent.FindConstraint(name) is not null);
        if (!isInherited)
        {
            ObjectChanges.Remove(step, [namesake]);
        }
    }

    private static void AddCheckOrForeignKey(
        WritableStep step,
        Table table,
        AddConstraint add,
        string name,
        List<Column> columns
    )
    {
        var constraint = new Constraint(table, name, add.Kind, columns)
        {
            Check = add.Check?.Bind(table),
            References = add.References is { } target ? StandIns.ListReferenced(step, target) : null,
            NoInherit = add.NoInherit,
            StartedUnenforced = !add.IsEnforced,
            IsValid = false,
        };
        Link(step, constraint);
        foreach (var child in table.Children)
        {
            Inheritance.InheritConstraint(step, constraint, child);
        }

        if (!add.SkipsValidation)
        {
            Validate(step, constraint);
        }
    }

    /// <summary>Lists a constraint in its table, and records what it depends on.</summary>
    private static void Link(WritableStep step, Constraint constraint)
    {
        step.Catalog.Stamp(constraint).Link();
        constraint.DependOn(constraint.Check.Needs(step.Catalog));
        if (constraint.References is not { } reference)
        {
            return;
        }

        constraint.DependOn(reference.Table);
        constraint.DependOn(reference.Columns);
        if (IndexBehind(reference) is { } index)
        {
            constraint.DependOn(index);
        }
    }

    private static TableIndex? IndexBehind(Reference reference)
    {
        var indexes = reference.Table.Indexes;
        var referencesPrimaryKey = reference.Options.Columns.Count == 0;
        return referencesPrimaryKey
            ? indexes.FirstOrDefault(index => index.Constraint is { Kind: ConstraintKind.PrimaryKey })
            : indexes.FirstOrDefault(index => index.Shape.IsKeyOver(reference.Columns));
    }

    private static void Drop(WritableStep step, Constraint constraint, DropConstraint drop)
    {
        // Had it not been there, the statement would have failed.
        if (!drop.IfExists && !step.Frame.IsGuarded)
        {
            constraint.Index?.IsDoubtful = false;
        }

        if (constraint.Kind == ConstraintKind.Check)
        {
            InheritedDrops.DropCheck(step, constraint);
            return;
        }

        if (constraint.Kind != ConstraintKind.NotNull)
        {
            ObjectChanges.Remove(step, [constraint]);
            return;
        }

        var columns = Inheritance.InFamily(constraint.Columns[0], step.Only);
        ObjectChanges.Remove(step, [.. columns.Select(column => column.NotNull).OfType<Constraint>()]);
    }

    private static void Validate(WritableStep step, Constraint constraint)
    {
        step.Rows.Change(constraint.Table, group =>
        {
            var accepts = step.Rows.Accepts(constraint, group);
            var failsCheck = constraint.Check is not null && !step.Rows.IsPossible(constraint.Table, group, accepts);

            // Where no row could pass, the statement fails. The rows are kept, so that this hides no other finding.
            return failsCheck || accepts == Constant.False ? group : group.Assuming(accepts);
        });

        var mayStayInvalid = step.Catalog.IsConditional && !constraint.IsValid && step.Operation is ValidateConstraint;
        constraint.IsDoubtful |= mayStayInvalid;
        constraint.IsValid = true;
        foreach (var copy in constraint.Inherited)
        {
            Validate(step, copy);
        }
    }

    private static void Rename(WritableStep step, Constraint constraint, string name)
    {
        constraint.Table.HasUnknownParts |= step.Catalog.IsConditional;
        constraint.Rename(name);
        foreach (var inheritedCheck in constraint.Inherited.Where(copy => copy.Check is not null))
        {
            Rename(step, inheritedCheck, name);
        }
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Adds, validates, renames and drops constraints.</summary>
internal static class ConstraintChanges
{
    public static void Add(WritableStep step, Table table, AddConstraint add)
    {
        var columns = ListColumns(table, add.ColumnsOf(table));
        if (add.Kind is ConstraintKind.NotNull or ConstraintKind.PrimaryKey)
        {
            columns.ForEach(column =>
                RequireInFamily(
                    step,
                    column,
                    add.Kind == ConstraintKind.NotNull ? add.Name : null,
                    !add.SkipsValidation
                )
            );
        }

        if (add.Kind == ConstraintKind.NotNull)
        {
            return;
        }

        var name = add.NameOf(table);
        if (
            table.FindConstraint(name) is { } stale
            && !table.Parents.Any(parent => parent.FindConstraint(name) is not null)
        )
        {
            ObjectChanges.Remove(step, [stale]);
        }

        if (add.Index is not null)
        {
            IndexChanges.AddConstraint(step, table, add, name, columns);
            return;
        }

        var constraint = new Constraint(table, name, add.Kind, columns)
        {
            Check = add.Check?.Bind(table),
            References = add.References is { } target ? Referenced(step, target) : null,
            NoInherit = add.NoInherit,
            IsValid = false,
        };
        Link(step, constraint);
        table.Children.ToList().ForEach(child => Inheritance.InheritConstraint(step, constraint, child));
        if (!add.SkipsValidation)
        {
            Validate(step, constraint);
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
                // Had it not been there, the statement would have failed.
                constraint.Index?.IsDoubtful &= drop.IfExists || step.Frame.IsGuarded;
                ObjectChanges.Remove(
                    step,
                    constraint.Kind == ConstraintKind.NotNull
                        ?
                        [
                            .. InFamily(constraint.Columns[0], step.Only)
                                .Select(column => column.NotNull)
                                .OfType<Constraint>(),
                        ]
                        : [constraint]
                );
                break;
            case ValidateConstraint when constraint.Kind == ConstraintKind.NotNull:
                RequireInFamily(step, constraint.Columns[0], null, validate: true);
                break;
            case ValidateConstraint:
                Validate(step, constraint);
                break;
            case RenameConstraint rename:
                Rename(step, constraint, rename.NewName);
                break;
        }
    }

    /// <summary>Gives one column a NOT NULL constraint, unless it has one.</summary>
    public static void Require(WritableStep step, Column column, string? name, bool isValid = true)
    {
        if (column.NotNull is null)
        {
            var table = column.Table;
            name ??= GeneratedNames.ForConstraint(table.Schema, table.Name, column.Name, "not_null");
            step.Catalog.Stamp(new Constraint(table, name, ConstraintKind.NotNull, [column]) { IsValid = false })
                .Link();
        }

        // Made under the same condition as its column, it is there whenever the column is.
        if (isValid && column.NotNull is { Holds: false } constraint)
        {
            (constraint.IsValid, constraint.IsDoubtful) = (
                true,
                step.Catalog.IsConditional && !(column.IsDoubtful && column.Born == step.Catalog.Now)
            );
        }
    }

    public static void RequireInFamily(WritableStep step, Column column, string? name, bool validate)
    {
        if (column.NotNull is { Holds: true })
        {
            return;
        }

        step.Database.Deploy.NoteTightening(column, step.Site);
        foreach (var member in InFamily(column, step.Only))
        {
            if (validate)
            {
                step.Rows.Change(member.Table, group =>
                    Terms.IsNotNull(group[member]) is var hasValue
                    && step.Rows.IsPossible(member.Table, group, hasValue)
                        ? group.Assuming(hasValue)
                        : group.With(member, Terms.NonNull())
                );
            }

            Require(step, member, column.NotNull?.Name ?? name, validate);
        }

        ColumnChanges.NoteRequirement(step, column, cameWithColumn: false);
    }

    /// <summary>Gives another table a CHECK or foreign key like this one, under the same name.</summary>
    public static Constraint Copy(WritableStep step, Constraint original, Table table) =>
        Link(
            step,
            new Constraint(
                table,
                original.Name,
                original.Kind,
                [.. original.Columns.Select(column => Step.ColumnOf(table, column.Name))]
            )
            {
                Check = original.Check?.For(table),
                References = original.References,
                IsValid = original.IsValid,
            }
        );

    /// <summary>Lists the stand-ins among columns that a statement showed to exist.</summary>
    public static List<Column> ListColumns(Table table, IEnumerable<Column> columns)
    {
        var listed = new List<Column>();
        foreach (var column in columns.Where(column => !Builtins.IsSystemColumn(column.Name)))
        {
            if (table.FindColumn(column.Name) is null)
            {
                table.Add(column);
            }

            listed.Add(table.FindColumn(column.Name) ?? column);
        }

        return listed;
    }

    private static IEnumerable<Column> InFamily(Column column, bool only) =>
        column
            .Table.Family(only)
            .Select(table => table == column.Table ? column : table.FindColumn(column.Name))
            .OfType<Column>();

    private static Reference Referenced(WritableStep step, ForeignKeyTarget target)
    {
        if (
            step.Site.Migration.State == Histories.ChangeState.Merged
            && step.Catalog.FindRelation(target.Table) is null
        )
        {
            step.Catalog.LearnSearchPath(target.Table);
        }

        var isMissing = step.Catalog.FindRelation(target.Table) is null && step.IsMissing(target.Table);
        if (step.Catalog.FindTable(target.Table) is null)
        {
            step.Catalog.EnsureSchemaFor(target.Table);
        }

        var reference = target.Bind(step.Catalog);
        if (reference.Table is { IsAssumed: true } outside && !step.Frame.IsGuarded && outside.Schema.TryAdd(outside))
        {
            outside.Schema.HasOutsideRelations |= !isMissing;
        }

        return reference.Table.IsAssumed
            ? reference with
            {
                Columns = ListColumns(reference.Table, reference.Columns),
            }
            : reference;
    }

    private static Constraint Link(WritableStep step, Constraint constraint)
    {
        step.Catalog.Stamp(constraint).Link();
        constraint.DependOn(constraint.Check.Needs(step.Catalog));
        if (constraint.References is { } reference)
        {
            step.Database.Transaction.Locked.Add(reference.Table);
            constraint.DependOn(reference.Table);
            constraint.DependOn(reference.Columns);
            if (
                reference.Table.Indexes.FirstOrDefault(index =>
                    reference.Options.Columns.Count == 0
                        ? index.Constraint?.Kind == ConstraintKind.PrimaryKey
                        : index.Shape.IsKeyOver(reference.Columns)
                ) is
                { } key
            )
            {
                constraint.DependOn(key);
            }
        }

        return constraint;
    }

    private static void Validate(WritableStep step, Constraint constraint)
    {
        // Where no row could pass, the statement fails; the rows are kept, so that this hides no other finding.
        step.Rows.Change(constraint.Table, group =>
            step.Rows.Accepts(constraint, group) is var accepts
            && (constraint.Check is null || step.Rows.IsPossible(constraint.Table, group, accepts))
            && accepts != Constant.False
                ? group.Assuming(accepts)
                : group
        );
        constraint.IsDoubtful |=
            step.Catalog.IsConditional && !constraint.IsValid && step.Operation is ValidateConstraint;
        constraint.IsValid = true;
        constraint.Inherited.ToList().ForEach(copy => Validate(step, copy));
    }

    private static void Rename(WritableStep step, Constraint constraint, string name)
    {
        constraint.Table.HasUnknownParts |= step.Catalog.IsConditional;
        constraint.Rename(name);
        constraint.Inherited.Where(copy => copy.Check is not null).ToList().ForEach(copy => Rename(step, copy, name));
    }
}

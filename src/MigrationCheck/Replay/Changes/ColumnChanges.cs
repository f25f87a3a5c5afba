using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Adds and changes columns, in a table and its children.</summary>
internal static class ColumnChanges
{
    public static Column Create(WritableStep step, Table table, string name, SqlType? type)
    {
        var column = step.Catalog.Stamp(new Column(table, name));
        SetType(column, type);
        table.Add(column);
        return column;
    }

    /// <summary>Makes a column as written, or adds the written options to an inherited one.</summary>
    public static Column Declare(WritableStep step, Table table, ColumnDefinition definition)
    {
        var column = table.FindColumn(definition.Name)
            ?? Create(
                step,
                table,
                definition.Name,
                definition.Type is null ? null : step.Catalog.Resolve(definition.Type)
            );
        column.IsLocal = !table.IsPartition;
        var isSerial = definition.Type is not null && Builtins.SerialBase(definition.Type) is not null;
        if (isSerial)
        {
            SetDefault(step, column, BoundExpr.NextValue(AddSequence(step, column, null)));
        }
        else if (definition.Default is not null)
        {
            SetDefault(step, column, definition.Default.Bind(table));
        }

        if (definition.IsIdentity)
        {
            MakeIdentity(step, column, definition.IdentitySequence);
        }

        if (definition.IsRequired || definition.IsIdentity || isSerial)
        {
            ConstraintChanges.Require(step, column, definition.NotNullName);
        }

        return column;
    }

    public static void Add(WritableStep step, Table table, ColumnDefinition definition)
    {
        if (
            table.FindColumn(definition.Name) is { IsDoubtful: true } perhaps
            && step.Operation is AddColumn { IfNotExists: true }
        )
        {
            // Now it is there, from this statement or from the one that may have run before.
            perhaps.IsDoubtful = false;
            perhaps.NotNull?.IsDoubtful |= !definition.IsRequired;
            step.Rows.Change(table, group =>
                group.With(
                    perhaps,
                    definition.IsRequired
                        ? group[perhaps]
                        : Terms.If(Terms.Maybe(), definition.InitialValue(step.Rows, table, group), group[perhaps])
                )
            );
            return;
        }

        if (table.FindColumn(definition.Name) is { } stale)
        {
            ObjectChanges.Remove(
                step,
                [.. table.Family().Select(member => member.FindColumn(stale.Name)).OfType<Column>()]
            );
        }

        var column = Declare(step, table, definition);
        foreach (var member in table.Family())
        {
            var isMerged = member != table && member.FindColumn(column.Name) is not null;
            var added = member == table ? column : Inheritance.InheritColumn(step, column, member);
            SetGenerated(step, added, definition.Generated?.Bind(member));
            if (!isMerged)
            {
                var mayBeOld =
                    step.Catalog.IsConditional && step.Database.Deploy.PerhapsKept.Contains((member, added.Name));
                added.NotNull?.IsDoubtful |= mayBeOld;
                step.Rows.AddColumn(
                    added,
                    group => OnceRequired(added, definition.InitialValue(step.Rows, member, group)),
                    mayBeOld
                );
            }
        }

        step.Database.Deploy.NoteTightening(column, step.Site);
        NoteRequirement(step, column, cameWithColumn: true);
    }

    public static void Apply(WritableStep step, Column column)
    {
        step.Database.Deploy.Remember(column);
        var family = column
            .Table.Family(step.Only)
            .Select(table => table == column.Table ? column : table.FindColumn(column.Name))
            .OfType<Column>()
            .ToList();
        if (step.Operation is DropColumn)
        {
            ObjectChanges.Remove(step, Dropped(column, step.Only));
            return;
        }

        if (step.Operation is SetNotNull)
        {
            ConstraintChanges.RequireInFamily(step, column, null, validate: true);
            return;
        }

        family.ForEach(member => Change(step, member, isNamed: member == column));
    }

    /// <summary>A column and the inherited copies that go with it.</summary>
    public static List<Column> Dropped(Column column, bool only) =>
        [
            column,
            .. column
                .Table.Family(only)
                .Skip(1)
                .Select(child => child.FindColumn(column.Name))
                .OfType<Column>()
                .Where(copy => !copy.IsLocal),
        ];

    /// <summary>Remembers that a table which was already there got a required column.</summary>
    public static void NoteRequirement(WritableStep step, Column column, bool cameWithColumn)
    {
        if (
            column.NotNull is not null
            && (column.Table.IsAssumed || column.Table.Born.Migration != step.Catalog.Now.Migration)
        )
        {
            column.Requirement = new Requirement(
                step.Site,
                step.Catalog.Now.Migration,
                cameWithColumn,
                cameWithColumn && column.FillsItself
            );
        }
    }

    /// <summary>Had a NULL been there the statement would have failed, so the replay goes on as if it was mended.</summary>
    public static Term OnceRequired(Column column, Term value) =>
        column.RejectsNull && value.MayBeNull ? Terms.Coalesce(value, Terms.NonNull()) : value;

    public static void SetDefault(WritableStep step, Column column, BoundExpr? value)
    {
        column.Default?.Drop();

        // DEFAULT NULL is stored only where it overrides a domain's default.
        if (value is not null && !(value.IsNull && column.Type?.Default is null))
        {
            column.Default = step.Catalog.Stamp(new ColumnDefault(column, value));
            column.Default.DependOn(value.Needs(step.Catalog));
        }
    }

    public static void SetGenerated(WritableStep step, Column column, BoundExpr? expression)
    {
        column.Release(used => used is Column or Routine);
        column.Generated = expression;
        column.DependOn(expression?.Columns.Select(read => read.Column) ?? []);
        column.DependOn(expression.Needs(step.Catalog).OfType<Routine>());
    }

    public static void MakeIdentity(WritableStep step, Column column, QualifiedName? sequence)
    {
        column.IsIdentity = true;
        AddSequence(step, column, sequence);
    }

    private static void Change(WritableStep step, Column column, bool isNamed)
    {
        var (deploy, table) = (step.Database.Deploy, column.Table);
        if (step.Operation is AlterType or Parsing.Syntax.SetGenerated)
        {
            step.Rows.Copies.NoteLoss(column);
        }

        switch (step.Operation)
        {
            case RenameColumn rename:
                ObjectChanges.Remove(
                    step,
                    table.FindColumn(rename.NewName) is { } stale && stale != column ? [stale] : []
                );
                if (isNamed)
                {
                    deploy.NoteRename(column, step.Site);
                }

                table.Rename(column, rename.NewName);
                table.HasUnknownParts |= step.Catalog.IsConditional;
                break;
            case DropNotNull:
                ObjectChanges.Remove(step, column.NotNull is null ? [] : [column.NotNull]);
                break;
            case SetDefault set:
                ChangeDefault(step, column, set.Default?.Bind(table), isNamed);
                break;
            case SetIdentity { IsIdentity: true } set when isNamed:
                MakeIdentity(step, column, set.Sequence);
                break;
            case SetIdentity { IsIdentity: false } when column.IsIdentity:
                deploy.NoteTightening(column, step.Site);
                column.IsIdentity = false;
                ObjectChanges.Remove(
                    step,
                    [.. column.Dependents.Select(dependency => dependency.Dependent).OfType<Sequence>()]
                );
                break;
            case SetGenerated set:
                SetGenerated(step, column, set.Expression?.Bind(table));
                if (column.Generated is { } expression)
                {
                    step.Rows.Change(table, group =>
                        group.With(column, OnceRequired(column, Evaluator.Stored(step.Rows, expression, group)))
                    );
                }
                else
                {
                    deploy.NoteTightening(column, step.Site);
                }

                break;
            case AlterType change:
                step.Rows.Change(table, group =>
                    group.With(column, OnceRequired(column, change.ConvertedValue(step.Rows, table, group)))
                );
                column.LastBackfill = change.Using?.Tree.WithoutCasts is null or ColumnRef
                    ? column.LastBackfill
                    : step.Catalog.Now;

                // A default keeps the type that it was written for, and is only cast to the new one.
                column.Default?.DependOn(
                    column is { Default.Value.Tree: Literal, Type.Enum: { } written } ? [written] : []
                );
                SetType(column, step.Catalog.Resolve(change.Type));
                deploy.Retyped.Add(column);
                break;
        }
    }

    private static void ChangeDefault(WritableStep step, Column column, BoundExpr? value, bool isNamed)
    {
        if (isNamed && value is null or { IsNull: true })
        {
            step.Database.Deploy.NoteTightening(column, step.Site);
        }

        SetDefault(step, column, value);
        if (
            column.Requirement is { CameWithColumn: true } requirement
            && requirement.Migration == step.Catalog.Now.Migration
        )
        {
            column.Requirement = requirement with { WithDefault = column.FillsItself };
        }
    }

    private static void SetType(Column column, SqlType? type)
    {
        column.Release(used => used is UserType);
        column.Type = type;
        if (type?.Definition is { } definition)
        {
            column.DependOn(definition);
        }
    }

    private static Sequence AddSequence(WritableStep step, Column owner, QualifiedName? name)
    {
        var schema = owner.Table.Schema;
        var sequence = step.Catalog.Add(
            new Sequence(schema, name?.Name ?? GeneratedNames.ForRelation(schema, owner.Table.Name, owner.Name, "seq"))
        );
        sequence.DependOn(owner, automatically: true);
        return sequence;
    }
}

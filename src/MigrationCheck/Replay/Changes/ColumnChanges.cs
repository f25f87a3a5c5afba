using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Replay.Changes;

/// <summary>Changes and drops columns, in a table and its children.</summary>
internal static class ColumnChanges
{
    public static void Apply(WritableStep step, Column column)
    {
        step.Database.Deploy.RememberWhetherRequired(column);
        switch (step.Operation)
        {
            case DropColumn:
                InheritedDrops.DropColumn(step, column);
                break;
            case SetNotNull:
                NotNullChanges.RequireInFamily(step, column, name: null, validate: true);
                break;
            default:
                ChangeInFamily(step, column);
                break;
        }
    }

    /// <summary>A column and the inherited copies that go with it.</summary>
    public static List<Column> Dropped(Column column, bool only) => InheritedDrops.ColumnsDropped(column, only);

    private static void ChangeInFamily(WritableStep step, Column column)
    {
        // The copies are found by name, so all must be found before the first is renamed.
        var family = Inheritance.InFamily(column, step.Only).ToList();
        foreach (var member in family)
        {
            Change(step, member, isInNamedTable: member == column);
        }
    }

    /// <param name="isInNamedTable">False for the column's copies in child tables.</param>
    private static void Change(WritableStep step, Column column, bool isInNamedTable)
    {
        switch (step.Operation)
        {
            case RenameColumn rename:
                Rename(step, column, rename.NewName, isInNamedTable);
                break;
            case DropNotNull when column.NotNull is { } notNull:
                ObjectChanges.Remove(step, [notNull]);
                break;
            case SetDefault set:
                ChangeDefault(step, column, set.Default?.Bind(column.Table), isInNamedTable);
                break;
            case SetIdentity { IsIdentity: true } set when isInNamedTable:
                ColumnProperties.MakeIdentity(step, column, set.Sequence);
                column.IsAlwaysIdentity = set.IsAlways && !step.Catalog.IsConditional;
                break;
            case UseColumn { MakesIdentityAlways: { } isAlways }:
                column.IsAlwaysIdentity = isAlways && !step.Catalog.IsConditional;
                break;
            case SetIdentity { IsIdentity: false } when column.IsIdentity:
                DropIdentity(step, column);
                break;
            case SetGenerated set:
                ChangeGenerated(step, column, set.Expression?.Bind(column.Table));
                break;
            case AlterType change:
                ChangeType(step, column, change);
                break;
        }
    }

    private static void Rename(WritableStep step, Column column, string newName, bool isInNamedTable)
    {
        // If the statement ran, what was listed under the new name was gone.
        var table = column.Table;
        if (table.FindColumn(newName) is { } stale && stale != column)
        {
            ObjectChanges.Remove(step, [stale]);
        }

        if (isInNamedTable)
        {
            step.Database.Deploy.NoteRename(column, step.Site);
        }

        step.Catalog.RemovedNames.Add(RemovedName.Of(column, step.Site));
        table.Rename(column, newName);
        table.HasUnknownParts |= step.Catalog.IsConditional;
    }

    private static void ChangeDefault(WritableStep step, Column column, BoundExpr? value, bool isInNamedTable)
    {
        var removesDefault = value is null || value.IsNull;
        if (isInNamedTable && removesDefault)
        {
            step.Database.Deploy.NoteTightening(column, step.Site);
        }

        ColumnProperties.SetDefault(step, column, value);

        // A required column counts as added with a default only if its migration leaves it one.
        var migration = step.Catalog.Now.Migration;
        if (column.Requirement is { CameWithColumn: true } requirement && requirement.Migration == migration)
        {
            column.Requirement = requirement with { WithDefault = column.FillsItself };
        }
    }

    private static void DropIdentity(WritableStep step, Column column)
    {
        step.Database.Deploy.NoteTightening(column, step.Site);
        column.IsIdentity = false;
        var ownedSequences = column.Dependents.Select(dependency => dependency.Dependent).OfType<Sequence>();
        ObjectChanges.Remove(step, [.. ownedSequences]);
    }

    /// <param name="expression">Null for DROP EXPRESSION, which keeps the stored values.</param>
    private static void ChangeGenerated(WritableStep step, Column column, BoundExpr? expression)
    {
        step.Rows.NoteChange(column);
        ColumnProperties.SetGenerated(step, column, expression);
        if (expression is null)
        {
            step.Database.Deploy.NoteTightening(column, step.Site);
            return;
        }

        step.Rows.Change(column.Table, group =>
        {
            var value = Evaluator.Stored(step.Rows, expression, group);
            return group.With(column, NotNullChanges.OnceRequired(column, value));
        });
    }

    private static void ChangeType(WritableStep step, Column column, AlterType change)
    {
        step.Rows.NoteChange(column);
        step.Rows.Change(column.Table, group =>
        {
            var value = change.ConvertedValue(step.Rows, column.Table, group);
            return group.With(column, NotNullChanges.OnceRequired(column, value));
        });

        var computesValues = change.Using is { Tree.WithoutCasts: not ColumnRef };
        if (computesValues)
        {
            step.Rows.LoseValues(column);
            column.LastBackfill = step.Catalog.Now;
        }

        // A default keeps the type that it was written for, and is only cast to the new one.
        if (column is { Default: { Value.Tree: Literal } literalDefault, Type.Enum: { } oldEnum })
        {
            literalDefault.DependOn(oldEnum);
        }

        ColumnProperties.SetType(column, step.Catalog.Resolve(change.Type));
        step.Database.Deploy.Retyped.Add(column);
    }
}

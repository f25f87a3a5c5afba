using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Changes the attributes of composite types, and the tables that are declared OF them.</summary>
internal static class CompositeChanges
{
    public static void Apply(WritableStep step)
    {
        var catalog = step.Catalog;
        switch (step.Operation)
        {
            case SetRowType set when catalog.FindTable(set.Table) is { } table:
                var isSurelyTyped = !catalog.IsConditional;
                SetRowType(table, set.Type is { } name && isSurelyTyped ? catalog.FindType(name) : null);
                break;
            case AttributeOperation change when catalog.FindType(change.Type) is { } type:
                type.IsDoubtful |= catalog.IsConditional;
                type.Attributes = [.. AttributesAfter(change, type.Attributes)];
                ChangeReaders(step, type, change);
                foreach (var table in type.TypedTables.SelectMany(typed => typed.WithDescendants()).Distinct().ToList())
                {
                    ChangeTypedTable(step, table, change);
                }

                break;
        }
    }

    public static void SetRowType(Table table, UserType? type)
    {
        table.Release(used => used == table.RowType);
        table.RowType = type;
        if (type is not null)
        {
            table.DependOn(type);
        }
    }

    private static IEnumerable<ColumnDefinition> AttributesAfter(
        AttributeOperation change,
        IReadOnlyList<ColumnDefinition> attributes
    )
    {
        return change switch
        {
            AddAttribute add => attributes.Append(add.Definition),
            RenameAttribute rename => Replacing(attribute => attribute with { Name = rename.NewName }),
            RetypeAttribute retype => Replacing(attribute => attribute with { Type = retype.NewType }),
            _ => attributes.Where(attribute => attribute.Name != change.Attribute),
        };

        IEnumerable<ColumnDefinition> Replacing(Func<ColumnDefinition, ColumnDefinition> replace) =>
            attributes.Select(attribute => attribute.Name == change.Attribute ? replace(attribute) : attribute);
    }

    private static void ChangeTypedTable(WritableStep step, Table table, AttributeOperation change)
    {
        switch (change, table.FindColumn(change.Attribute))
        {
            case (AddAttribute add, null):
                var added = ColumnCreation.Declare(step, table, add.Definition);
                added.IsLocal = table.RowType is not null;
                step.Rows.AddColumn(added, group => add.Definition.InitialValue(step.Rows, table, group), false);
                break;
            case (DropAttribute, { } column) when table.RowType is not null:
                InheritedDrops.DropColumn(step, column);
                break;
            case (RenameAttribute rename, { } column):
                table.Rename(column, rename.NewName);
                break;
            case (RetypeAttribute retype, { } column):
                ColumnProperties.SetType(column, step.Catalog.Resolve(retype.NewType));
                break;
        }
    }

    /// <summary>CASCADE takes what reads the attribute, as <c>CHECK ((price).cents > 0)</c> does.</summary>
    private static void ChangeReaders(WritableStep step, UserType type, AttributeOperation change)
    {
        if (change is not DropAttribute { Cascade: true })
        {
            return;
        }

        var users = type.Columns.SelectMany(column => column.Dependents).Select(dependency => dependency.Dependent);
        foreach (var user in users.Distinct().ToList())
        {
            var fields = FieldsReadBy(user);
            if (fields is not null && fields.Contains(change.Attribute))
            {
                ObjectChanges.Remove(step, [user is TableIndex { Constraint: { } owner } ? owner : user]);
            }
            else if (fields is null || !fields.TrueForAll(field => type.Attributes.Any(kept => kept.Name == field)))
            {
                // It is a view or the like, or it knows an attribute by an earlier name.
                new DropPlan([user]).MarkDoubtful();
            }
        }
    }

    /// <returns>Null for an object whose expressions are not kept.</returns>
    private static List<string>? FieldsReadBy(CatalogObject user)
    {
        IEnumerable<BoundExpr?>? expressions = user switch
        {
            Constraint constraint => [constraint.Check],
            TableIndex index => index.Shape.Keys.Select(key => key.Expression).Append(index.Shape.Where),
            Column column => [column.Generated],
            _ => null,
        };
        var parts = expressions?.OfType<BoundExpr>().SelectMany(expression => expression.Tree.Flatten());
        return parts?.OfType<OtherExpr>().Select(selection => selection.Name).OfType<string>().ToList();
    }
}

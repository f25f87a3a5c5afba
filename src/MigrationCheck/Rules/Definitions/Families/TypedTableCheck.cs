using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks tables that are declared OF a composite type, whose columns only the type may change.</summary>
internal sealed class TypedTableCheck : FamilyCheck
{
    public override bool LooksAt(Operation operation) =>
        operation
            is CreateTable { OfType: not null }
                or AddColumn
                or DropColumn
                or RenameColumn
                or AlterType
                or SetParent { IsPartition: false, Attach: true }
                or SetRowType
                or AttributeOperation { Cascade: false };

    protected override IEnumerable<Objection> Objections(Step step)
    {
        var catalog = step.Catalog;
        var objection = step.Operation switch
        {
            CreateTable { OfType: { } name } create => OfNewTable(step, create, name),
            SetRowType { Type: { } name } set when catalog.FindTable(set.Table) is { } table => (
                NotComposite(catalog, name) ?? OfExistingTable(step, table, name)
            )?.Given(table),
            AttributeOperation change when catalog.FindType(change.Type) is { } type => OfTypeChange(type, change),
            TableOperation when step.Table is { RowType: { } type } table => OfTableChange(table, type),
            _ => null,
        };
        return objection is null ? [] : [objection];
    }

    private static Objection OfTableChange(Table table, UserType type) =>
        Objection
            .WrongKind(
                $"{table.Description} takes its columns from {type.Description}, "
                    + "so this cannot be changed in the table",
                "Change the type with ALTER TYPE ... CASCADE, or use NOT OF first."
            )
            .Given(table);

    private static Objection? OfTypeChange(UserType type, AttributeOperation change)
    {
        var mayDoNothing =
            change is DropAttribute && type.Attributes.All(attribute => attribute.Name != change.Attribute);
        if (mayDoNothing || type.TypedTables.FirstOrDefault() is not { } table)
        {
            return null;
        }

        return new Objection(
            SqlStates.DependentObjectsExist,
            $"the attributes of {type.Description} cannot be changed while {table.Description} is declared OF it",
            "Add CASCADE, which changes the table too."
        ).Given(type, table);
    }

    private static Objection? NotComposite(IReadOnlyCatalog catalog, QualifiedName name)
    {
        CatalogObject? named = catalog.FindType(name);
        named ??= catalog.FindRelation(name);
        if (named is not (EnumType or Domain or Table or View))
        {
            return null;
        }

        return Objection
            .WrongKind(
                $"OF needs a composite type, which {named.Description} is not",
                "Name a type made with CREATE TYPE ... AS (...), or copy a table's columns with LIKE."
            )
            .Given(named);
    }

    private static Objection? OfNewTable(Step step, CreateTable create, QualifiedName typeName)
    {
        if (NotComposite(step.Catalog, typeName) is { } objection)
        {
            return objection;
        }

        var columns = new NewColumns(step.Catalog, create);
        foreach (var option in create.Elements.OfType<ColumnDefinition>())
        {
            if (option.IsIdentity || option.Generated is not null)
            {
                var message = $"column {option.Name} of a typed table cannot be an identity or generated column";
                return Objection.Unsupported(message, "Declare the table's columns without OF.");
            }

            if (columns.Lacks(option.Name))
            {
                var message =
                    $"table {create.Name} gives options to {option.Name}, which is no attribute of {typeName}";
                return new Objection(SqlStates.UndefinedColumn, message, "Correct the name.");
            }
        }

        return null;
    }

    private static Objection? OfExistingTable(Step step, Table table, QualifiedName typeName)
    {
        if (table.Parents is [var parent, ..])
        {
            var message =
                $"{table.Description} cannot become a typed table while it is a child of {parent.DisplayName}";
            return Objection.WrongKind(message, "Take it from its parent first.");
        }

        if (table.HasUnknownParts || step.Catalog.FindType(typeName) is not { Attributes.Count: > 0 } type)
        {
            return null;
        }

        var fits =
            table.Columns.Count == type.Attributes.Count
            && table.Columns.Zip(type.Attributes, Matches).All(matches => matches);
        var mismatch = Objection.Mismatch(
            $"the columns of {table.DisplayName} are not the attributes of {type.Description}",
            "Give them the same names and types, in the same order."
        );
        return fits ? null : mismatch.Given(type).Given(table.Columns);

        bool Matches(Column column, ColumnDefinition attribute)
        {
            var attributeType = attribute.Type is null ? null : step.Catalog.Resolve(attribute.Type);
            return column.Name == attribute.Name
                && !ChildShape.SurelyDiffer(ChildShape.DeclaredType(column), attributeType);
        }
    }
}

using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Ties the names in a definition to the catalog's objects. It changes nothing, so rules use it too.</summary>
internal static class Binding
{
    public static BoundExpr Bind(this WrittenExpr expression, Table table)
    {
        if (expression.Tree is Literal)
        {
            return new BoundExpr(expression, Columns: []);
        }

        var columns = expression
            .Tree.Flatten()
            .OfType<ColumnRef>()
            .Select(reference => reference.Name)
            .Distinct()
            .Where(name => !MeansWholeRow(name, table))
            .Select(name => (name, Step.ColumnOf(table, name)));
        return new BoundExpr(expression, [.. columns]);
    }

    public static IndexShape Bind(this IndexDefinition index, Table table) =>
        new(
            [.. index.Keys.Select(key => BindKey(key, table, index.Method))],
            ColumnsNamed(table, index.Include),
            index.Where?.Bind(table),
            index.IsUnique,
            index.NullsNotDistinct
        )
        {
            Method = index.Method,
        };

    public static Reference Bind(this ForeignKeyTarget target, IReadOnlyCatalog catalog)
    {
        var table = catalog.FindTable(target.Table);
        table ??= new Table(catalog.SchemaFor(target.Table), target.Table.Name) { IsAssumed = true };

        var referencesPrimaryKey = target.Columns.Count == 0;
        var columns = referencesPrimaryKey ? table.PrimaryKey?.Columns : ColumnsNamed(table, target.Columns);
        return new Reference(table, columns ?? [], target);
    }

    /// <summary>The table's columns of these names, with a stand-in for each that it does not list.</summary>
    public static IReadOnlyList<Column> ColumnsNamed(Table table, IEnumerable<string> names) =>
        [.. names.Select(name => Step.ColumnOf(table, name))];

    /// <summary>The columns that a constraint is about. For a CHECK, these are the ones that it reads.</summary>
    public static IReadOnlyList<Column> ColumnsOf(this AddConstraint add, Table table)
    {
        if (add.Check is { } check)
        {
            return [.. check.Bind(table).Columns.Select(read => read.Column)];
        }

        if (add.UsingIndex is { } indexName)
        {
            var index = table.Indexes.FirstOrDefault(candidate => candidate.Name == indexName);
            return index is null ? [] : [.. index.Shape.Keys.SelectMany(key => key.Reads)];
        }

        if (add is { Kind: ConstraintKind.Exclusion, Index: { } definition })
        {
            return [.. definition.Bind(table).Reads.Distinct()];
        }

        return ColumnsNamed(table, add.Columns);
    }

    /// <summary>The name that a constraint will have.</summary>
    public static string NameOf(this AddConstraint add, Table table) =>
        add.Name ?? add.UsingIndex ?? GeneratedNameOf(add, table);

    /// <summary>The routines, types and sequences that a stored expression needs.</summary>
    public static IEnumerable<CatalogObject> Needs(this BoundExpr? expression, IReadOnlyCatalog catalog)
    {
        if (expression is null or { Tree: Literal })
        {
            return [];
        }

        return expression.Tree.Flatten().Select(part => ObjectNamedBy(part, catalog)).OfType<CatalogObject>();
    }

    /// <summary>The value that a new column gets in existing rows.</summary>
    public static Term InitialValue(
        this ColumnDefinition definition,
        IReadOnlyRowFacts rows,
        Table table,
        RowGroup group
    )
    {
        if (definition.IsIdentity || IsSerial(definition))
        {
            return ImplicitValues.NextFromSequence();
        }

        if ((definition.Generated ?? definition.Default) is { } written)
        {
            return Evaluator.Stored(rows, written.Bind(table), group);
        }

        if (definition.Type is { } type && rows.Catalog.Resolve(type).Default is { } domainDefault)
        {
            return Evaluator.Stored(rows, domainDefault, group);
        }

        return Constant.Null;
    }

    /// <summary>The value that a column has in a row after its type is changed.</summary>
    public static Term ConvertedValue(this AlterType change, IReadOnlyRowFacts rows, Table holder, RowGroup group) =>
        change is { Converts: true, Using: { } expression }
            ? Evaluator.Stored(rows, expression.Bind(holder), group)
            : group[Step.ColumnOf(holder, change.Column)];

    public static bool IsSerial(ColumnDefinition definition) =>
        definition.Type is { } type && Builtins.SerialBase(type) is not null;

    // In CHECK (is_valid(orders)), "orders" is the row itself, unless the table has a column of that name.
    private static bool MeansWholeRow(string name, Table table) => name == table.Name && table.FindColumn(name) is null;

    private static BoundKey BindKey(IndexKey key, Table table, string method)
    {
        var column = key.Column is null ? null : Step.ColumnOf(table, key.Column);
        return new BoundKey(column, key.Expression?.Bind(table))
        {
            OperatorClass = key.OperatorClass is { } name && !IsDefaultClass(name, method) ? name : null,
            Collation = key.Collation == column?.Collation?.Name ? null : key.Collation,
        };
    }

    private static bool IsDefaultClass(string name, string method) =>
        SystemCatalog.OperatorClasses(method).Any(known => known.Name == name && known.IsDefault);

    private static string GeneratedNameOf(AddConstraint add, Table table)
    {
        if (add.Index is { } index)
        {
            return GeneratedNames.ForIndex(table, GeneratedNames.IndexColumns(index), add.Kind);
        }

        if (add.Kind == ConstraintKind.Check)
        {
            var onlyColumn = add.ColumnsOf(table) is [var only] ? only.Name : null;
            return GeneratedNames.ForConstraint(table.Schema, table.Name, onlyColumn, "check");
        }

        var ending = add.Kind == ConstraintKind.NotNull ? "not_null" : "fkey";
        return GeneratedNames.ForConstraint(table.Schema, table.Name, string.Join('_', add.Columns), ending);
    }

    private static CatalogObject? ObjectNamedBy(Expr part, IReadOnlyCatalog catalog) =>
        part switch
        {
            // nextval('ids'::text) looks its sequence up at each call, so PostgreSQL records no dependency.
            Call { Function.Name: "nextval", Arguments: [var argument] } when HasCastToText(argument) => null,
            Call { Function.Name: "nextval", Arguments: [{ WithoutCasts: Literal sequence }] } => catalog.FindRelation(
                Identifier.Parse(sequence.Value)
            ),
            Call call => catalog.FindRoutine(call),
            Cast cast => catalog.Resolve(cast.Type).Definition,
            _ => null,
        };

    private static bool HasCastToText(Expr expression) =>
        expression.Flatten().Exists(part => part is Cast { Type.Name.Name: "text" });
}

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
    public static BoundExpr Bind(this WrittenExpr expression, Table table) =>
        new(
            expression,
            expression.Tree is Literal
                ? []
                :
                [
                    .. expression
                        .Tree.Flatten()
                        .OfType<ColumnRef>()
                        .Select(name => name.Name)
                        .Distinct()
                        .Where(name => name != table.Name || table.FindColumn(name) is not null)
                        .Select(name => (name, Step.ColumnOf(table, name))),
                ]
        );

    public static IndexShape Bind(this IndexDefinition index, Table table) =>
        new(
            [
                .. index.Keys.Select(key => new BoundKey(
                    key.Column is null ? null : Step.ColumnOf(table, key.Column),
                    key.Expression?.Bind(table)
                )),
            ],
            [.. index.Include.Select(name => Step.ColumnOf(table, name))],
            index.Where?.Bind(table),
            index.IsUnique,
            index.NullsNotDistinct
        );

    public static Reference Bind(this ForeignKeyTarget target, IReadOnlyCatalog catalog)
    {
        var table = catalog.FindTable(target.Table)
            ?? new Table(catalog.SchemaFor(target.Table), target.Table.Name) { IsAssumed = true };
        return new Reference(
            table,
            target.Columns.Count > 0
                ? [.. target.Columns.Select(name => Step.ColumnOf(table, name))]
                : table.PrimaryKey?.Columns ?? [],
            target
        );
    }

    /// <summary>The columns that a constraint is about, for CHECK those that it reads.</summary>
    public static IReadOnlyList<Column> ColumnsOf(this AddConstraint add, Table table) =>
        add.Check is { } check ? [.. check.Bind(table).Columns.Select(read => read.Column)]
        : add.UsingIndex is { } name
            ?
            [
                .. table.Indexes.FirstOrDefault(index => index.Name == name)?.Shape.Keys.SelectMany(key => key.Reads)
                    ?? [],
            ]
        : add.Kind == ConstraintKind.Exclusion && add.Index is { } index ? [.. index.Bind(table).Reads.Distinct()]
        : [.. add.Columns.Select(column => Step.ColumnOf(table, column))];

    /// <summary>The name that a constraint will have.</summary>
    public static string NameOf(this AddConstraint add, Table table) =>
        add.Name
        ?? add.UsingIndex
        ?? add switch
        {
            { Index: { } index } => GeneratedNames.ForIndex(table, GeneratedNames.IndexColumns(index), add.Kind),
            { Kind: ConstraintKind.Check } => GeneratedNames.ForConstraint(
                table.Schema,
                table.Name,
                add.ColumnsOf(table) is [var only] ? only.Name : null,
                "check"
            ),
            _ => GeneratedNames.ForConstraint(
                table.Schema,
                table.Name,
                string.Join('_', add.Columns),
                add.Kind == ConstraintKind.NotNull ? "not_null" : "fkey"
            ),
        };

    /// <summary>The routines, types and sequences that a stored expression needs.</summary>
    public static IEnumerable<CatalogObject> Needs(this BoundExpr? expression, IReadOnlyCatalog catalog) =>
        expression is null or { Tree: Literal }
            ? []
            : expression
                .Tree.Flatten()
                .Select(
                    CatalogObject? (part) =>
                        part switch
                        {
                            Call { Function.Name: "nextval", Arguments: [var late] }
                                when late.Flatten().Exists(cast => cast is Cast { Type.Name.Name: "text" }) => null,
                            Call { Function.Name: "nextval", Arguments: [{ WithoutCasts: Literal name }] } =>
                                catalog.FindRelation(Parsing.Identifier.Parse(name.Value)),
                            Call call => catalog.FindRoutine(call),
                            Cast cast => catalog.Resolve(cast.Type).Definition,
                            _ => null,
                        }
                )
                .OfType<CatalogObject>();

    /// <summary>The value that a new column gets in existing rows.</summary>
    public static Term InitialValue(
        this ColumnDefinition definition,
        IReadOnlyRowFacts rows,
        Table table,
        RowGroup group
    ) =>
        definition.IsIdentity || (definition.Type is { } type && Builtins.SerialBase(type) is not null)
            ? new Unknown(ownNull: false) { IsFresh = true }
        : (definition.Generated ?? definition.Default)?.Bind(table) is { } own ? Evaluator.Stored(rows, own, group)
        : definition.Type is not null && rows.Catalog.Resolve(definition.Type).Default is { } inherited
            ? Evaluator.Stored(rows, inherited, group)
        : Constant.Null;

    /// <summary>The value that a column has in a row after its type is changed.</summary>
    public static Term ConvertedValue(this AlterType change, IReadOnlyRowFacts rows, Table holder, RowGroup group) =>
        change is { Converts: true, Using: { } expression }
            ? Evaluator.Stored(rows, expression.Bind(holder), group)
            : group[Step.ColumnOf(holder, change.Column)];
}

using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>Copies the catalog into a <see cref="SchemaSnapshot"/>.</summary>
internal static class Snapshots
{
    private const int FirstPostgresWithNamedNotNull = 18;

    public static SchemaSnapshot Take(Database database)
    {
        var schemas = database
            .Catalog.Schemas.Where(schema => schema.Name != Schema.Temporary)
            .OrderBy(schema => schema.Name, StringComparer.Ordinal)
            .ToList();
        var members = schemas.SelectMany(MembersOf).ToList();
        return new SchemaSnapshot(
            Schemas: schemas.ConvertAll(schema => schema.Name),
            Tables: [.. members.OfType<Table>().Select(table => Of(table, database.PostgresVersion))],
            Views: [.. members.OfType<View>().Select(Of)],
            Enums: [.. members.OfType<EnumType>().Select(Of)],
            Domains: [.. members.OfType<Domain>().Select(Of)],
            Sequences: [.. members.OfType<Sequence>().Select(Of)]
        );
    }

    private static IEnumerable<SchemaObject> MembersOf(Schema schema) =>
        SortedByName(schema.Relations.Values.Concat<SchemaObject>(schema.Types.Values));

    private static TableSnapshot Of(Table table, int postgresVersion)
    {
        var constraints = postgresVersion >= FirstPostgresWithNamedNotNull ? table.AllConstraints : table.Constraints;
        return new TableSnapshot(
            table.Schema.Name,
            table.Name,
            table.IsPartitioned,
            Parents: SortedFullNames(table.Parents),
            IsComplete: !table.IsAssumed,
            Columns: [.. table.Columns.Select(Of)],
            Constraints: [.. SortedByName(constraints).Select(Of)],
            Indexes: [.. SortedByName(table.Indexes).Select(Of)]
        );
    }

    private static ColumnSnapshot Of(Column column) =>
        new(
            column.Name,
            column.Type?.Format(qualified: true),
            NotNull: column.NotNull is not null,
            column.Default?.Value.ToString(),
            column.IsIdentity,
            column.Generated?.ToString()
        );

    private static ConstraintSnapshot Of(Constraint constraint) =>
        new(
            constraint.Name,
            constraint.KindName,
            [.. constraint.Columns.Select(column => column.Name)],
            constraint.References?.Table.FullName,
            constraint.IsValid
        );

    private static IndexSnapshot Of(TableIndex index) =>
        new(
            index.Name,
            index.Shape.IsUnique,
            [.. index.Shape.Keys.Select(key => key.ToString())],
            index.Shape.Where?.ToString()
        );

    private static ViewSnapshot Of(View view) =>
        new(view.Schema.Name, view.Name, view.IsMaterialized, DependsOn: SortedFullNames(view.Uses.OfType<Relation>()));

    private static EnumSnapshot Of(EnumType type) => new(type.Schema.Name, type.Name, [.. type.Labels]);

    private static DomainSnapshot Of(Domain domain) =>
        new(
            domain.Schema.Name,
            domain.Name,
            domain.BaseType.Format(qualified: true),
            domain.NotNull,
            domain.Default?.ToString()
        );

    private static SequenceSnapshot Of(Sequence sequence) => new(sequence.Schema.Name, sequence.Name);

    private static IEnumerable<T> SortedByName<T>(IEnumerable<T> items)
        where T : CatalogObject => items.OrderBy(item => item.Name, StringComparer.Ordinal);

    private static string[] SortedFullNames(IEnumerable<Relation> relations) =>
        [.. relations.Select(relation => relation.FullName).Order(StringComparer.Ordinal)];
}

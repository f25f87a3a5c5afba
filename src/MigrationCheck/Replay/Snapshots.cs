using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>Copies the catalog into a <see cref="SchemaSnapshot"/>.</summary>
internal static class Snapshots
{
    public static SchemaSnapshot Take(Database database)
    {
        var schemas = database
            .Catalog.Schemas.Where(schema => schema.Name != Schema.Temporary)
            .OrderBy(schema => schema.Name, StringComparer.Ordinal)
            .ToList();
        var members = schemas
            .SelectMany(schema =>
                schema
                    .Relations.Values.Concat<SchemaObject>(schema.Types.Values)
                    .OrderBy(member => member.Name, StringComparer.Ordinal)
            )
            .ToList();
        return new SchemaSnapshot(
            schemas.ConvertAll(schema => schema.Name),
            [.. members.OfType<Table>().Select(table => Of(table, database.PostgresVersion))],
            [
                .. members
                    .OfType<View>()
                    .Select(view => new ViewSnapshot(
                        view.Schema.Name,
                        view.Name,
                        view.IsMaterialized,
                        Sorted(view.Uses.OfType<Relation>())
                    )),
            ],
            [
                .. members
                    .OfType<EnumType>()
                    .Select(type => new EnumSnapshot(type.Schema.Name, type.Name, [.. type.Labels])),
            ],
            [
                .. members
                    .OfType<Domain>()
                    .Select(type => new DomainSnapshot(
                        type.Schema.Name,
                        type.Name,
                        type.BaseType.Format(qualified: true),
                        type.NotNull,
                        type.Default?.ToString()
                    )),
            ],
            [
                .. members
                    .OfType<Sequence>()
                    .Select(sequence => new SequenceSnapshot(sequence.Schema.Name, sequence.Name)),
            ]
        );
    }

    private static TableSnapshot Of(Table table, int postgresVersion) =>
        new(
            table.Schema.Name,
            table.Name,
            table.IsPartitioned,
            Sorted(table.Parents),
            !table.IsAssumed,
            [.. table.Columns.Select(Of)],
            // NOT NULL has been a named constraint since PostgreSQL 18.
            [
                .. (postgresVersion >= 18 ? table.AllConstraints : table.Constraints)
                    .OrderBy(constraint => constraint.Name, StringComparer.Ordinal)
                    .Select(Of),
            ],
            [.. table.Indexes.OrderBy(index => index.Name, StringComparer.Ordinal).Select(Of)]
        );

    private static ColumnSnapshot Of(Column column) =>
        new(
            column.Name,
            column.Type?.Format(qualified: true),
            column.NotNull is not null,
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

    private static string[] Sorted(IEnumerable<Relation> relations) =>
        [.. relations.Select(relation => relation.FullName).Order(StringComparer.Ordinal)];
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Changes;

/// <summary>Finds what types and columns are built on, which is what CASCADE follows.</summary>
internal static class TypeDependencies
{
    /// <summary>The base type of a domain or the subtype of a range, if the history creates it.</summary>
    public static CatalogObject? FoundationOf(IReadOnlyCatalog catalog, CreateType create) =>
        create switch
        {
            CreateDomain domain => Find(catalog, domain.Definition.Type),
            CreateOtherType range => Find(catalog, range.Subtype),
            _ => null,
        };

    /// <summary>The type of that name, or the table or view whose rows the name stands for.</summary>
    public static CatalogObject? Find(IReadOnlyCatalog catalog, TypeName? written)
    {
        if (written is null)
        {
            return null;
        }

        var type = catalog.Resolve(written);
        if (type.Definition is not null || SystemCatalog.Type(type.Name) is not null)
        {
            return type.Definition;
        }

        return catalog.FindRelation(written.Name) is { } relation and (Table or View) ? relation : null;
    }

    /// <summary>Drops the columns that have a dropped collation. What else CASCADE takes is not known.</summary>
    public static void Cascade(WritableStep step, CascadeFromUnlisted drop)
    {
        var tables = step.Catalog.Schemas.SelectMany(schema => schema.Relations.Values).OfType<Table>();
        var columns = tables
            .SelectMany(table => table.Columns)
            .Where(column => column.Collation is { } collation && drop.Collations.Contains(collation));
        ObjectChanges.Remove(step, [.. columns.Select(WithPartitionedTable)]);
        step.Database.ApplyDoubt(Doubt.Alterations);
    }

    private static CatalogObject WithPartitionedTable(Column column) =>
        column.Table.PartitionKey is { } key && key.Reads.Contains(column) ? column.Table : column;
}

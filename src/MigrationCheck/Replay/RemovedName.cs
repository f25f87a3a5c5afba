using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>A name that a table, view or column gave up, by a drop or by a rename.</summary>
/// <param name="Schema">Where the relation was at that point; for a column, where its table was.</param>
/// <param name="Relation">The relation's name at that point; for a column, its table's.</param>
internal sealed record RemovedName(CatalogObject Item, Schema Schema, string Relation, string Name, Site Site)
{
    public static RemovedName Of(Relation relation, Site site) =>
        new(relation, relation.Schema, relation.Name, relation.Name, site);

    public static RemovedName Of(Column column, Site site) =>
        new(column, column.Table.Schema, column.Table.Name, column.Name, site);
}

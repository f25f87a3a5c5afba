using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Messages;

/// <summary>Names the object that a finding is about.</summary>
internal static class Targets
{
    public static Target Of(CatalogObject item) =>
        item switch
        {
            Column column => Of(column.Table, column.Name),
            Constraint constraint => Of(constraint.Table, constraint.Columns, constraint.Name),
            TableIndex { Table: { } table } index => Of(table) with { Name = index.Name },
            Attachment attachment => Of(attachment.Table) with { Name = attachment.Name },
            Relation relation => new Target(relation.Schema.Name, relation.Name),
            _ => new Target((item as SchemaObject)?.Schema.Name, null) { Name = item.Name },
        };

    public static Target Of(Table table, string column) => new(table.Schema.Name, table.Name, column);

    /// <summary>A key or constraint; it names its column when it has just one.</summary>
    public static Target Of(Table table, IReadOnlyList<Column> columns, string? name) =>
        new(table.Schema.Name, table.Name, columns is [var only] ? only.Name : null) { Name = name };

    /// <summary>A relation that is not in the catalog.</summary>
    public static Target Of(IReadOnlyCatalog catalog, QualifiedName name)
    {
        var schema = name.Schema ?? catalog.SchemasSearchedFor(name).FirstOrDefault()?.Name;
        return new Target(schema ?? Schema.Public, name.Name);
    }
}

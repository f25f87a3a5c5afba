using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Replay;

namespace MigrationCheck.Reporting.Json;

/// <summary>The replayed schema of each history, for scripts.</summary>
internal static class SchemaJson
{
    public static void Write(IReadOnlyList<ReplayedSchema> schemas, IReadOnlyList<Notice> notices, Stream output) =>
        JsonOutput.WriteVersioned(output, json =>
        {
            json.WriteObjects("histories", schemas, WriteHistory);
            json.WriteObjects("notices", notices, JsonFormat.WriteNotice);
        });

    private static void WriteHistory(Utf8JsonWriter json, ReplayedSchema history)
    {
        json.WriteString("root", TreePath.Display(history.Root));
        json.WriteString("layout", history.Layout);
        json.WriteStrings("schemas", history.Schema.Schemas);
        json.WriteObjects("tables", history.Schema.Tables, WriteTable);
        json.WriteObjects("views", history.Schema.Views, WriteView);
        json.WriteObjects("enums", history.Schema.Enums, WriteEnum);
        json.WriteObjects("domains", history.Schema.Domains, WriteDomain);
        json.WriteObjects("sequences", history.Schema.Sequences, WriteSequence);
        json.WriteObjects("notAnalyzed", history.NotAnalyzed, JsonFormat.WriteGap);
    }

    private static void WriteTable(Utf8JsonWriter json, TableSnapshot table)
    {
        WriteName(json, table.Schema, table.Name);
        json.WriteBoolean("partitioned", table.IsPartitioned);
        json.WriteStrings("parents", table.Parents);
        json.WriteBoolean("complete", table.IsComplete);
        json.WriteObjects("columns", table.Columns, WriteColumn);
        json.WriteObjects("constraints", table.Constraints, WriteConstraint);
        json.WriteObjects("indexes", table.Indexes, WriteIndex);
    }

    private static void WriteColumn(Utf8JsonWriter json, ColumnSnapshot column)
    {
        json.WriteString("name", column.Name);
        json.WriteString("type", column.Type);
        json.WriteBoolean("notNull", column.NotNull);
        json.WriteString("default", column.Default);
        json.WriteBoolean("identity", column.IsIdentity);
        json.WriteString("generated", column.Generated);
    }

    private static void WriteConstraint(Utf8JsonWriter json, ConstraintSnapshot constraint)
    {
        json.WriteString("name", constraint.Name);
        json.WriteString("kind", constraint.Kind);
        json.WriteStrings("columns", constraint.Columns);
        json.WriteString("references", constraint.References);
        json.WriteBoolean("valid", constraint.IsValid);
    }

    private static void WriteIndex(Utf8JsonWriter json, IndexSnapshot index)
    {
        json.WriteString("name", index.Name);
        json.WriteBoolean("unique", index.IsUnique);
        json.WriteStrings("keys", index.Keys);
        json.WriteString("where", index.Where);
    }

    private static void WriteView(Utf8JsonWriter json, ViewSnapshot view)
    {
        WriteName(json, view.Schema, view.Name);
        json.WriteBoolean("materialized", view.IsMaterialized);
        json.WriteStrings("dependsOn", view.DependsOn);
    }

    private static void WriteEnum(Utf8JsonWriter json, EnumSnapshot type)
    {
        WriteName(json, type.Schema, type.Name);
        json.WriteStrings("labels", type.Labels);
    }

    private static void WriteDomain(Utf8JsonWriter json, DomainSnapshot domain)
    {
        WriteName(json, domain.Schema, domain.Name);
        json.WriteString("type", domain.Type);
        json.WriteBoolean("notNull", domain.NotNull);
        json.WriteString("default", domain.Default);
    }

    private static void WriteSequence(Utf8JsonWriter json, SequenceSnapshot sequence) =>
        WriteName(json, sequence.Schema, sequence.Name);

    private static void WriteName(Utf8JsonWriter json, string schema, string name)
    {
        json.WriteString("schema", schema);
        json.WriteString("name", name);
    }
}

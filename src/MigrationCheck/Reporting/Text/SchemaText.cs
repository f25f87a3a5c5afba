using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Replay;

namespace MigrationCheck.Reporting.Text;

/// <summary>The replayed schema as an outline. It is not SQL: names are unquoted.</summary>
internal static class SchemaText
{
    public static void Write(IReadOnlyList<ReplayedSchema> schemas, IReadOnlyList<Notice> notices, Printer printer)
    {
        foreach (var (root, layout, schema, gaps) in schemas)
        {
            printer.Line(new Piece($"Schema of {TreePath.Display(root)} ({layout})", Style.Strong));
            printer.Line();
            foreach (var table in schema.Tables)
            {
                WriteTable(printer, table);
            }

            WriteOthers(printer, schema);
            TextFormat.WriteGaps(printer, "Not analyzed", gaps);
        }

        TextFormat.WriteNotices(printer, notices);
    }

    private static void WriteTable(Printer printer, TableSnapshot table)
    {
        WriteObject(
            printer,
            table.IsPartitioned ? "partitioned table" : "table",
            $"{table.Schema}.{table.Name}",
            Join(
                table.Parents.Count > 0 ? $"child of {string.Join(", ", table.Parents)}" : null,
                table.IsComplete ? null : "(incomplete: only what the history shows is listed)"
            )
        );
        printer.Table(
            "  ",
            [
                .. table.Columns.Select(column =>
                    new Piece[] { column.Name, column.Type ?? "(unknown type)", Describe(column) }
                ),
            ]
        );

        // A column's own line already says that it is NOT NULL.
        foreach (
            var constraint in table.Constraints.Where(constraint =>
                constraint is not { Kind: "not null", IsValid: true }
            )
        )
        {
            printer.Line(
                "  ",
                new Piece(constraint.Kind, Style.Frame),
                " ",
                Join(
                    constraint.Name,
                    List(constraint.Columns),
                    Clause("references", constraint.References),
                    constraint.IsValid ? null : "not valid"
                )
            );
        }

        foreach (var index in table.Indexes)
        {
            printer.Line(
                "  ",
                new Piece(index.IsUnique ? "unique index" : "index", Style.Frame),
                " ",
                Join(index.Name, List(index.Keys), Clause("where", index.Where))
            );
        }

        printer.Line();
    }

    private static void WriteOthers(Printer printer, SchemaSnapshot schema)
    {
        foreach (var view in schema.Views)
        {
            var reads = view.DependsOn.Count > 0 ? $"reads {string.Join(", ", view.DependsOn)}" : "";
            WriteObject(
                printer,
                view.IsMaterialized ? "materialized view" : "view",
                $"{view.Schema}.{view.Name}",
                reads
            );
        }

        foreach (var type in schema.Enums)
        {
            WriteObject(printer, "enum", $"{type.Schema}.{type.Name}", List(type.Labels) ?? "()");
        }

        foreach (var domain in schema.Domains)
        {
            WriteObject(
                printer,
                "domain",
                $"{domain.Schema}.{domain.Name}",
                Join(domain.Type, domain.NotNull ? "not null" : null, Clause("default", domain.Default))
            );
        }

        foreach (var sequence in schema.Sequences)
        {
            WriteObject(printer, "sequence", $"{sequence.Schema}.{sequence.Name}", "");
        }

        if (schema.Views.Count + schema.Enums.Count + schema.Domains.Count + schema.Sequences.Count > 0)
        {
            printer.Line();
        }
    }

    private static void WriteObject(Printer printer, string kind, string name, string details) =>
        printer.Line(
            new Piece(kind, Style.Frame),
            " ",
            new Piece(name, Style.Strong),
            details.Length > 0 ? $" {details}" : ""
        );

    private static string Describe(ColumnSnapshot column) =>
        Join(
            column.NotNull ? "not null" : null,
            Clause("default", column.Default),
            column.IsIdentity ? "identity" : null,
            Clause("generated as", column.Generated)
        );

    private static string? Clause(string keyword, string? value) => value is null ? null : $"{keyword} {value}";

    private static string? List(IReadOnlyList<string> items) =>
        items.Count == 0 ? null : $"({string.Join(", ", items)})";

    private static string Join(params string?[] parts) => string.Join(' ', parts.OfType<string>());
}

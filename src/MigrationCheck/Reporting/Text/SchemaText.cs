using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Replay;

namespace MigrationCheck.Reporting.Text;

/// <summary>The replayed schema as an outline. It is not SQL: names are unquoted.</summary>
internal static class SchemaText
{
    private const string Indent = "  ";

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

            WriteOtherObjects(printer, schema);
            TextFormat.WriteGaps(printer, "Not analyzed", gaps);
        }

        TextFormat.WriteNotices(printer, notices);
    }

    private static void WriteTable(Printer printer, TableSnapshot table)
    {
        var kind = table.IsPartitioned ? "partitioned table" : "table";
        var details = JoinWords(
            ListAfter("child of", table.Parents),
            table.IsComplete ? null : "(incomplete: only what the history shows is listed)"
        );
        WriteObject(printer, kind, $"{table.Schema}.{table.Name}", details);
        printer.Table(Indent, [.. table.Columns.Select(ColumnRow)]);

        foreach (var constraint in table.Constraints.Where(NeedsOwnLine))
        {
            WriteConstraint(printer, constraint);
        }

        foreach (var index in table.Indexes)
        {
            WriteIndex(printer, index);
        }

        printer.Line();
    }

    private static Piece[] ColumnRow(ColumnSnapshot column)
    {
        var details = JoinWords(
            column.NotNull ? "not null" : null,
            Clause("default", column.Default),
            column.IsIdentity ? "identity" : null,
            Clause("generated as", column.Generated)
        );
        return [column.Name, column.Type ?? "(unknown type)", details];
    }

    /// <summary>A valid NOT NULL constraint needs no line, because the line of its column already shows it.</summary>
    private static bool NeedsOwnLine(ConstraintSnapshot constraint) =>
        constraint is not { Kind: "not null", IsValid: true };

    private static void WriteConstraint(Printer printer, ConstraintSnapshot constraint)
    {
        var details = JoinWords(
            constraint.Name,
            InParentheses(constraint.Columns),
            Clause("references", constraint.References),
            constraint.IsValid ? null : "not valid"
        );
        printer.Line(Indent, new Piece(constraint.Kind, Style.Frame), " ", details);
    }

    private static void WriteIndex(Printer printer, IndexSnapshot index)
    {
        var kind = index.IsUnique ? "unique index" : "index";
        var details = JoinWords(index.Name, InParentheses(index.Keys), Clause("where", index.Where));
        printer.Line(Indent, new Piece(kind, Style.Frame), " ", details);
    }

    private static void WriteOtherObjects(Printer printer, SchemaSnapshot schema)
    {
        foreach (var view in schema.Views)
        {
            var kind = view.IsMaterialized ? "materialized view" : "view";
            WriteObject(printer, kind, $"{view.Schema}.{view.Name}", ListAfter("reads", view.DependsOn));
        }

        foreach (var type in schema.Enums)
        {
            WriteObject(printer, "enum", $"{type.Schema}.{type.Name}", InParentheses(type.Labels) ?? "()");
        }

        foreach (var domain in schema.Domains)
        {
            var details = JoinWords(domain.Type, domain.NotNull ? "not null" : null, Clause("default", domain.Default));
            WriteObject(printer, "domain", $"{domain.Schema}.{domain.Name}", details);
        }

        foreach (var sequence in schema.Sequences)
        {
            WriteObject(printer, "sequence", $"{sequence.Schema}.{sequence.Name}", details: null);
        }

        var written = schema.Views.Count + schema.Enums.Count + schema.Domains.Count + schema.Sequences.Count;
        if (written > 0)
        {
            printer.Line();
        }
    }

    private static void WriteObject(Printer printer, string kind, string name, string? details)
    {
        var ending = string.IsNullOrEmpty(details) ? "" : $" {details}";
        printer.Line(new Piece(kind, Style.Frame), " ", new Piece(name, Style.Strong), ending);
    }

    private static string? Clause(string keyword, string? value) => value is null ? null : $"{keyword} {value}";

    private static string? ListAfter(string keyword, IReadOnlyList<string> items) =>
        items.Count == 0 ? null : $"{keyword} {string.Join(", ", items)}";

    private static string? InParentheses(IReadOnlyList<string> items) =>
        items.Count == 0 ? null : $"({string.Join(", ", items)})";

    /// <summary>Joins the parts with spaces, and leaves out those that are null.</summary>
    private static string JoinWords(params string?[] parts) => string.Join(' ', parts.OfType<string>());
}

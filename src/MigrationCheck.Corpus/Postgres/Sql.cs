namespace MigrationCheck.Corpus.Postgres;

/// <summary>Quotes names and values for the judge's own statements.</summary>
internal static class Sql
{
    public static string Name(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    public static string Name(string schema, string name) => $"{Name(schema)}.{Name(name)}";

    public static string Literal(string? value) =>
        value is null ? "NULL" : $"E'{value.Replace("\\", "\\\\").Replace("'", "''")}'";

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>The text form of an array.</summary>
    public static string ArrayText(IEnumerable<string?> items) =>
        $"{{{string.Join(',', items.Select(item => item is null ? "NULL" : $"\"{item.Replace("\\", "\\\\").Replace("\"", "\\\"")}\""))}}}";
}

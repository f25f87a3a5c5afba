namespace MigrationCheck.Corpus.Postgres;

/// <summary>Quotes names and values for the judge's own statements.</summary>
internal static class Sql
{
    public static string Name(string name) => '"' + name.Replace("\"", "\"\"") + '"';

    public static string Name(string schema, string name) => $"{Name(schema)}.{Name(name)}";

    public static string Literal(string? value)
    {
        if (value is null)
        {
            return "NULL";
        }

        var escaped = value.Replace("\\", "\\\\").Replace("'", "''");
        return $"E'{escaped}'";
    }

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>The text form of an array, such as <c>{"a",NULL}</c>.</summary>
    public static string ArrayText(IEnumerable<string?> items) => "{" + string.Join(',', items.Select(ArrayItem)) + "}";

    private static string ArrayItem(string? item)
    {
        if (item is null)
        {
            return "NULL";
        }

        var escaped = item.Replace("\\", "\\\\").Replace("\"", "\\\"");
        return $"\"{escaped}\"";
    }
}

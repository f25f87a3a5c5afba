using System.Text;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of <c>insert</c>, <c>update</c> and <c>delete</c>.</summary>
internal static class RowChanges
{
    public static string Insert(Element change)
    {
        var columns = ColumnsOf(change).FindAll(column => !column.IsTrue("autoIncrement"));
        var names = string.Join(", ", columns.Select(column => column.Quoted("name")));
        var values = string.Join(", ", columns.Select(column => ValueOf(column, change)));
        return $"INSERT INTO {change.Table} ({names}) VALUES ({values})";
    }

    public static string Update(Element change)
    {
        var assignments = ColumnsOf(change).Select(column => $"{column.Quoted("name")} = {ValueOf(column, change)}");
        return $"UPDATE {change.Table} SET {string.Join(", ", assignments)}{Where(change)}";
    }

    public static string Delete(Element change) => $"DELETE FROM {change.Table}{Where(change)}";

    // Of two values for one column, the last counts.
    private static List<Element> ColumnsOf(Element change)
    {
        var columns = change.Columns.GroupBy(column => column["name"]).Select(namesakes => namesakes.Last()).ToList();
        return columns.Count > 0 ? columns : throw change.Lacks("column");
    }

    private static string ValueOf(Element column, Element change)
    {
        if ((column["valueBlobFile"] ?? column["valueClobFile"]) is { } file)
        {
            throw new UnreadableChangeException($"{change.Name} takes a value from {file}") { WritesOnlyRows = true };
        }

        if (Values.Of(column, change.Schema) is { } value)
        {
            return value;
        }

        // The value may also be the element's text.
        return column[""]?.Trim() is { Length: > 0 } text ? Values.Written(text) : Values.Null;
    }

    private static string Where(Element change)
    {
        if (change["where"]?.Trim() is not { Length: > 0 } condition)
        {
            return "";
        }

        var parameters = change.Child("whereParams")?.Children.ToList() ?? [];
        return $" WHERE {WithParameters(condition, parameters)}";
    }

    /// <summary>Each <c>:name</c> takes the next name, and each <c>:value</c> or <c>?</c> the next value.</summary>
    private static string WithParameters(string condition, List<Element> parameters)
    {
        var named = parameters.Where(parameter => parameter["name"] is not null);
        var names = new Queue<string>(named.Select(parameter => parameter.Quoted("name")));
        var values = new Queue<string>(
            parameters.Select(parameter => Values.Of(parameter, schema: null) ?? Values.Null)
        );
        (string Marker, Queue<string> Fillings)[] markers = [(":name", names), (":value", values), ("?", values)];

        var filled = new StringBuilder();
        var position = 0;
        while (position < condition.Length)
        {
            var (marker, fillings) = Array.Find(markers, entry => entry.Fillings.Count > 0 && StartsHere(entry.Marker));
            filled.Append(marker is null ? condition[position].ToString() : fillings.Dequeue());
            position += marker?.Length ?? 1;
        }

        return filled.ToString();

        bool StartsHere(string marker) => condition.AsSpan(position).StartsWith(marker, StringComparison.Ordinal);
    }
}

using System.Globalization;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of <c>loadData</c> and <c>loadUpdateData</c>.</summary>
internal sealed class LoadData(Element change, string csv)
{
    // Each row of loadUpdateData is two statements, and checking thousands would take longer than it is worth.
    private const int MaxUpdatedRows = 500;

    private string File => change.Required("file");

    public IEnumerable<string> Statements()
    {
        var lines = new Csv(csv, Symbol("separator", ','), Symbol("quotchar", '"')).ReadRows();
        if (lines.Count == 0)
        {
            throw Unreadable("is empty");
        }

        var fields = lines[0].Select(FieldOf).Where(field => field.Type != "skip").ToList();
        var rows = lines.Skip(1).Where(HoldsData).Select(cells => ValuesOf(cells, fields, lines[0].Count)).ToList();
        if (rows.Count == 0)
        {
            return [];
        }

        if (change.Name == "loadData")
        {
            var values = rows.Select(row => $"({string.Join(", ", row)})");
            return [$"{InsertInto(fields)} VALUES {string.Join(",\n", values)}"];
        }

        return rows.Count > MaxUpdatedRows
            ? throw Unreadable($"has more than {MaxUpdatedRows} rows to update")
            : rows.SelectMany(row => UpdateOrInsert(fields, row));
    }

    private UnreadableChangeException Unreadable(string problem) =>
        new($"{change.Name} reads {File}, which {problem}") { WritesOnlyRows = true };

    private char Symbol(string attribute, char usual) =>
        change[attribute] switch
        {
            null => usual,
            "" => '\0',
            "\\t" => '\t',
            var written => written[0],
        };

    private bool HoldsData(List<string> cells)
    {
        var commentStart = change["commentLineStartsWith"] ?? "#";
        var isComment = commentStart != "" && cells[0].StartsWith(commentStart, StringComparison.Ordinal);
        var isBlank = cells is [var only] && string.IsNullOrWhiteSpace(only);
        return !isComment && !isBlank;
    }

    private Field FieldOf(string header, int index)
    {
        header = header.Trim();
        var place = index.ToString(CultureInfo.InvariantCulture);
        var column = change.Columns.Find(candidate => candidate["index"] == place)
            ?? change.Columns.Find(candidate =>
                header.Equals(candidate["header"] ?? candidate["name"], StringComparison.OrdinalIgnoreCase)
            );
        return new Field(index, column?["name"] ?? header, column?["type"]?.ToLowerInvariant(), column);
    }

    private List<string> ValuesOf(List<string> cells, List<Field> fields, int headerCount) =>
        cells.Count == headerCount
            ? fields.ConvertAll(field => ValueOf(cells[field.Index], field))
            : throw Unreadable("has a row that does not fit its header");

    private string ValueOf(string cell, Field field)
    {
        var text = cell == "" ? field.Column?["defaultValue"] : cell;
        if (text is null)
        {
            return EmptyValueOf(field);
        }

        if (Values.IsNull(text.Trim()) || text == field.Column?["nullPlaceholder"])
        {
            return Values.Null;
        }

        return field.Type switch
        {
            "boolean" => text.Trim().ToLowerInvariant() is "true" or "t" or "yes" or "y" or "1" ? "TRUE" : "FALSE",
            "numeric" => text,
            "date" or "datetime" or "time" or "timestamp" => Values.Date(text),
            "computed" => Values.Computed(text),
            "sequence" => Values.NextValue(change.Names, change.Schema, text),
            "blob" => throw Unreadable("holds binary values"),
            _ => Values.Quote(text),
        };
    }

    // Without a type, Liquibase asks the database whether an empty cell is an empty string or NULL.
    private string EmptyValueOf(Field field) =>
        field.Type switch
        {
            null => throw Unreadable($"has an empty cell under {field.Name}, whose type the change does not give"),
            "string" => "''",
            _ => Values.DefaultOf(field.Column!, TypeFamily.Unquoted) ?? Values.Null,
        };

    private string InsertInto(List<Field> fields) =>
        $"INSERT INTO {change.Table} ({string.Join(", ", fields.Select(field => change.Names.Quote(field.Name)))})";

    private IEnumerable<string> UpdateOrInsert(List<Field> fields, List<string> row)
    {
        var keyNames = change.Required("primaryKey").Split(',', StringSplitOptions.TrimEntries);
        var cells = fields
            .Zip(row)
            .ToLookup(cell => keyNames.Contains(cell.First.Name, StringComparer.OrdinalIgnoreCase));
        var keys = cells[true].Select(Equation).ToList();
        if (keys.Count < keyNames.Length)
        {
            throw Unreadable("lacks a column of the primary key");
        }

        var sameKey = string.Join(" AND ", keys);
        var assignments = cells[false].Where(cell => cell.First.AllowsUpdate).Select(Equation).ToList();
        if (assignments.Count > 0)
        {
            yield return $"UPDATE {change.Table} SET {string.Join(", ", assignments)} WHERE {sameKey}";
        }

        if (!change.IsTrue("onlyUpdate"))
        {
            var isNew = $"NOT EXISTS (SELECT FROM {change.Table} WHERE {sameKey})";
            yield return $"{InsertInto(fields)} SELECT {string.Join(", ", row)} WHERE {isNew}";
        }

        string Equation((Field Field, string Value) cell) => $"{change.Names.Quote(cell.Field.Name)} = {cell.Value}";
    }

    /// <summary>A column of the file.</summary>
    /// <param name="Column">What the change says about it, if anything.</param>
    private sealed record Field(int Index, string Name, string? Type, Element? Column)
    {
        public bool AllowsUpdate => Column is null || !Column.IsFalse("allowUpdate");
    }
}

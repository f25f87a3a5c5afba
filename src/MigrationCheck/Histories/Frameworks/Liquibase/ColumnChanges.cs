namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of the changes that add, alter and drop columns.</summary>
internal static class ColumnChanges
{
    /// <summary>All columns are added first, then filled with their <c>value</c>, and then made required.</summary>
    public static IEnumerable<string> Add(Element change)
    {
        var columns = change.Columns.ConvertAll(column => new ColumnDefinition(column));
        if (columns.Count == 0)
        {
            throw change.Lacks("column");
        }

        List<string> additions = [];
        List<string> updates = [];
        List<string> requirements = [];
        foreach (var column in columns)
        {
            var value = Values.Of(column.Element, schema: null);
            additions.Add($"ALTER TABLE {change.Table} ADD {column.AsAdded(isFilledLater: value is not null)}");
            additions.AddRange(KeysOf(change.Table, column));
            if (value is null)
            {
                continue;
            }

            updates.Add($"UPDATE {change.Table} SET {column.Name} = {value}");
            if (column.IsRequired)
            {
                requirements.Add(SetNotNull(change.Table, column.Name));
            }
        }

        return
        [
            .. additions,
            .. updates,
            .. requirements,
            .. columns.SelectMany(column => column.Comments(change.Table)),
        ];
    }

    public static IEnumerable<string> Drop(Element change)
    {
        var listed = change.Columns.ConvertAll(column => column.Quoted("name"));
        var columns = listed.Count > 0 ? listed : [change.Quoted("columnName")];
        return columns.Select(column => $"ALTER TABLE {change.Table} DROP COLUMN {column}");
    }

    public static string Rename(Element change) =>
        $"ALTER TABLE {change.Table} RENAME COLUMN {change.Quoted("oldColumnName")} "
        + $"TO {change.Quoted("newColumnName")}";

    public static string ModifyType(Element change)
    {
        var type = ColumnType.Of(change.Required("newDataType")).Sql;
        return $"{Alter(change)} TYPE {type} USING ({change.Quoted("columnName")}::{type})";
    }

    public static IEnumerable<string> AddNotNull(Element change)
    {
        var column = change.Quoted("columnName");
        if (change["defaultNullValue"] is { } text && !Values.IsNull(text))
        {
            yield return $"UPDATE {change.Table} SET {column} = {Values.Written(text)} WHERE {column} IS NULL";
        }

        yield return SetNotNull(change.Table, column);
    }

    public static string DropNotNull(Element change) => $"{Alter(change)} DROP NOT NULL";

    public static IEnumerable<string> AddDefault(Element change)
    {
        // The column's type plays no part here: text is always a string, and a number never is.
        var family = change["defaultValue"] is null ? TypeFamily.Unquoted : TypeFamily.Text;
        var value = Values.DefaultOf(change, family, change.Schema) ?? throw change.Lacks("default value");
        yield return $"{Alter(change)} SET DEFAULT {value}";

        if (change["defaultValueSequenceNext"] is { } sequence)
        {
            yield return OwnSequence(change, sequence);
        }
    }

    public static string DropDefault(Element change) => $"{Alter(change)} DROP DEFAULT";

    /// <summary>Unlike <c>autoIncrement</c> on a new column, this makes a sequence and no identity.</summary>
    public static IEnumerable<string> AddAutoIncrement(Element change)
    {
        var isQuoted = change.Quoted("tableName").StartsWith('"') || change.Quoted("columnName").StartsWith('"');
        var asWritten = $"{change["tableName"]}_{change["columnName"]}_seq";
        var sequence = isQuoted ? asWritten : asWritten.ToLowerInvariant();
        var options = change.Clause("START WITH", "startWith") + change.Clause("INCREMENT BY", "incrementBy");
        return
        [
            $"CREATE SEQUENCE  IF NOT EXISTS {change.Names.Qualify(change.Schema, sequence)}{options}",
            SetNotNull(change.Table, change.Quoted("columnName")),
            $"{Alter(change)} SET DEFAULT {Values.NextValue(change.Names, change.Schema, sequence)}",
            OwnSequence(change, sequence),
        ];
    }

    public static IEnumerable<string> Merge(Element change)
    {
        var first = change.Quoted("column1Name");
        var second = change.Quoted("column2Name");
        var merged = change.Quoted("finalColumnName");
        return
        [
            $"ALTER TABLE {change.Table} ADD {merged} {ColumnType.Of(change.Required("finalColumnType")).Sql}",
            $"UPDATE {change.Table} SET {merged} = {first} || '{change["joinString"] ?? "null"}' || {second}",
            $"ALTER TABLE {change.Table} DROP COLUMN {first}",
            $"ALTER TABLE {change.Table} DROP COLUMN {second}",
        ];
    }

    public static string SetNotNull(string table, string column) =>
        $"ALTER TABLE {table} ALTER COLUMN  {column} SET NOT NULL";

    private static string Alter(Element change) =>
        $"ALTER TABLE {change.Table} ALTER COLUMN {change.Quoted("columnName")}";

    private static string OwnSequence(Element change, string sequence) =>
        $"ALTER SEQUENCE {change.Names.Qualify(change.Schema, sequence)} "
        + $"OWNED BY {change.Table}.{change.Quoted("columnName")}";

    private static IEnumerable<string> KeysOf(string table, ColumnDefinition column)
    {
        if (column.Constraints is not { } keys)
        {
            yield break;
        }

        if (column.IsUnique)
        {
            var name = keys.ConstraintPrefix("uniqueConstraintName");
            yield return $"ALTER TABLE {table} ADD {name}UNIQUE ({column.Name})";
        }

        if (column.HasForeignKey)
        {
            // Liquibase drops "deferrable" here, although createTable heeds it.
            var name = keys.ConstraintPrefix("foreignKeyName");
            var notValid = keys.IsFalse("validateForeignKey") ? " NOT VALID" : "";
            var options = keys.If("deleteCascade", "ON DELETE CASCADE") + notValid;
            var key = $"{name}FOREIGN KEY ({column.Name}) REFERENCES {TargetOf(keys)}";
            yield return $"ALTER TABLE {table} ADD {key}{options}";
        }
    }

    /// <summary>The schema may also be a part of the table's name, as in <c>auth.users(id)</c>.</summary>
    private static string TargetOf(Element keys)
    {
        var written = keys["references"] ?? $"{keys["referencedTableName"]}({keys["referencedColumnNames"]})";
        if (written.Split(['(', ')'], StringSplitOptions.TrimEntries) is not [var table, var columns, ""])
        {
            throw new UnreadableChangeException("references is not of the form table(column)");
        }

        var parts = table.Split('.', 2);
        var schema = parts.Length == 2 ? parts[0] : keys["referencedTableSchemaName"];
        return $"{keys.Names.Qualify(schema, parts[^1])} ({keys.Names.QuoteList(columns)})";
    }
}

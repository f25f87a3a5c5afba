namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of <c>createTable</c>.</summary>
internal static class CreateTable
{
    public static IEnumerable<string> Statements(Element change)
    {
        var columns = change.Columns.ConvertAll(column => new ColumnDefinition(column));
        if (columns.Count == 0)
        {
            throw change.Lacks("column");
        }

        string[] parts =
        [
            .. columns.Select(column => column.InNewTable()),
            .. PrimaryKey(change, columns.FindAll(column => column.IsPrimaryKey)),
            .. columns.Where(column => column.HasForeignKey).Select(ForeignKey),
            .. UniqueKeys(columns.FindAll(column => column.IsUnique)),
        ];
        var kind = change["tableType"] is { Length: > 0 } type ? $"{type.Trim().ToUpperInvariant()} TABLE" : "TABLE";
        var options = change.Clause("PARTITION BY", "partitionBy") + change.Clause("TABLESPACE", "tablespace");
        var ifNotExists = change.If("ifNotExists", "IF NOT EXISTS");
        yield return $"CREATE {kind}{ifNotExists} {change.Table} ({string.Join(", ", parts)}){options}";

        if (change["remarks"] is { Length: > 0 } remarks)
        {
            yield return $"COMMENT ON TABLE {change.Table} IS {Values.Quote(remarks)}";
        }

        foreach (var comment in columns.SelectMany(column => column.Comments(change.Table)))
        {
            yield return comment;
        }
    }

    // The name and the options are those of the key's first column.
    private static IEnumerable<string> PrimaryKey(Element change, List<ColumnDefinition> columns)
    {
        if (columns is not [{ Constraints: { } first }, ..])
        {
            return [];
        }

        var name = first["primaryKeyName"] is { Length: > 0 } given
            ? given
            : Names.PrimaryKeyOf(change.Required("tableName"));
        var options = first.Clause("USING INDEX TABLESPACE", "primaryKeyTablespace") + Timing(first);
        return [$"CONSTRAINT {change.Names.Quote(name)} PRIMARY KEY ({NamesOf(columns)}){options}"];
    }

    private static string ForeignKey(ColumnDefinition column)
    {
        var key = column.Constraints!;
        var options = key.If("deleteCascade", "ON DELETE CASCADE") + Timing(key);
        var name = key.Quoted("foreignKeyName");
        return $"CONSTRAINT {name} FOREIGN KEY ({column.Name}) REFERENCES {Target(key)}{options}";
    }

    private static string Target(Element key) =>
        key["references"]
        ?? key.Qualified("referencedTableSchemaName", "referencedTableName")
            + $"({key.QuotedList("referencedColumnNames")})";

    /// <summary>Columns that give the same <c>uniqueConstraintName</c> form one key.</summary>
    private static IEnumerable<string> UniqueKeys(List<ColumnDefinition> columns)
    {
        var byName = columns.ToLookup(column => column.Constraints!.ConstraintPrefix("uniqueConstraintName"));
        var unnamed = byName[""].Select(column => $"UNIQUE ({column.Name})");
        var named = byName.Where(key => key.Key != "").Select(key => $"{key.Key}UNIQUE ({NamesOf(key)})");
        return unnamed.Concat(named);
    }

    private static string Timing(Element key) =>
        key.If("initiallyDeferred", "INITIALLY DEFERRED") + key.If("deferrable", "DEFERRABLE");

    private static string NamesOf(IEnumerable<ColumnDefinition> columns) =>
        string.Join(", ", columns.Select(column => column.Name));
}

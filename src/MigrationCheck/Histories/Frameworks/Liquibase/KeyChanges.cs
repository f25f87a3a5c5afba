namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL of the changes that add and drop keys and indexes.</summary>
internal static class KeyChanges
{
    public static IEnumerable<string> AddPrimaryKey(Element change)
    {
        var key = $"{change.ConstraintPrefix("constraintName")}PRIMARY KEY ({change.QuotedList("columnNames")})";
        yield return $"ALTER TABLE {change.Table} ADD {key}{change.Clause("USING INDEX TABLESPACE", "tablespace")}";

        if (change.IsTrue("clustered") && change["constraintName"] is not null)
        {
            yield return $"CLUSTER {change.Table} USING {change.Quoted("constraintName")}";
        }
    }

    public static string DropPrimaryKey(Element change) =>
        change["constraintName"] is null ? DropAllOfKind(change.Table, 'p') : DropConstraint(change);

    public static string AddUnique(Element change)
    {
        var name = change.ConstraintPrefix("constraintName");
        var key = change["forIndexName"] is null
            ? $"({change.QuotedList("columnNames")}){change.Clause("USING INDEX TABLESPACE", "tablespace")}"
            : $"USING INDEX {change.Quoted("forIndexName")}";
        return $"ALTER TABLE {change.Table} ADD {name}UNIQUE {key}{Timing(change)}";
    }

    public static string DropConstraint(Element change) =>
        $"ALTER TABLE {change.Table} DROP CONSTRAINT {change.Quoted("constraintName")}";

    public static string AddForeignKey(Element change)
    {
        var key = $"CONSTRAINT {change.Quoted("constraintName")} FOREIGN KEY ({change.QuotedList("baseColumnNames")})";
        var target = change.Qualified("referencedTableSchemaName", "referencedTableName");
        var onDelete = change["onDelete"] is null
            ? change.If("deleteCascade", "ON DELETE CASCADE")
            : change.Clause("ON DELETE", "onDelete");
        var notValid = change.IsFalse("validate") ? " NOT VALID" : "";
        var options = change.Clause("ON UPDATE", "onUpdate") + onDelete + Timing(change) + notValid;
        var columns = change.QuotedList("referencedColumnNames");
        return $"ALTER TABLE {BaseTable(change)} ADD {key} REFERENCES {target} ({columns}){options}";
    }

    public static string DropForeignKey(Element change) =>
        $"ALTER TABLE {BaseTable(change)} DROP CONSTRAINT {change.Quoted("constraintName")}";

    public static string DropAllForeignKeys(Element change) => DropAllOfKind(BaseTable(change), 'f');

    public static IEnumerable<string> AddLookupTable(Element change)
    {
        var table = change.Qualified("existingTableSchemaName", "existingTableName");
        var column = change.Quoted("existingColumnName");
        var lookup = change.Qualified("newTableSchemaName", "newTableName");
        var key = change.Quoted("newColumnName");
        var defaultName = $"FK_{change["existingTableName"]}_{change["newTableName"]}".ToUpperInvariant();
        var name = change.Names.Quote(change["constraintName"] ?? defaultName);
        return
        [
            $"CREATE TABLE {lookup} AS SELECT DISTINCT {column} AS {key} FROM {table} WHERE {column} IS NOT NULL",
            ColumnChanges.SetNotNull(lookup, key),
            $"ALTER TABLE {lookup} ADD PRIMARY KEY ({key})",
            $"ALTER TABLE {table} ADD CONSTRAINT {name} FOREIGN KEY ({column}) REFERENCES {lookup} ({key})",
        ];
    }

    public static IEnumerable<string> CreateIndex(Element change)
    {
        if (BelongsToKey(change))
        {
            yield break;
        }

        if (change.Columns.Count == 0)
        {
            throw change.Lacks("column");
        }

        var name = change["indexName"] is null ? "" : $" {change.Quoted("indexName")}";
        var columns = string.Join(", ", change.Columns.Select(IndexColumn));
        var target = $"{change.Table}{change.Clause("USING", "using")}({columns})";
        var tablespace = change.Clause("TABLESPACE", "tablespace");
        yield return $"CREATE{change.If("unique", "UNIQUE")} INDEX{name} ON {target}{tablespace}";

        if (change.IsTrue("clustered"))
        {
            yield return $"CLUSTER {change.Table} USING {change.Quoted("indexName")}";
        }
    }

    public static IEnumerable<string> DropIndex(Element change) =>
        BelongsToKey(change) ? [] : [$"DROP INDEX {change.Qualified("schemaName", "indexName")}"];

    private static string IndexColumn(Element column)
    {
        var name = column.Required("name");
        var looksComputed = column["computed"] is null && name.Contains('(') && !column.Names.QuotesAll;
        var key = column.IsTrue("computed") || looksComputed ? name : column.Names.Quote(name);
        return key + column.If("descending", "DESC");
    }

    // Liquibase takes such an index to come and go with its key, and sends nothing for it.
    private static bool BelongsToKey(Element change) =>
        (change["associatedWith"] ?? "")
            .Split(',', StringSplitOptions.TrimEntries)
            .Any(kind => kind is "primaryKey" or "uniqueConstraint" or "foreignKey");

    private static string BaseTable(Element change) => change.Qualified("baseTableSchemaName", "baseTableName");

    private static string Timing(Element change) =>
        change.If("deferrable", "DEFERRABLE") + change.If("initiallyDeferred", "INITIALLY DEFERRED");

    /// <summary>Liquibase looks up the names of these constraints in the database, and so does this block.</summary>
    /// <param name="kind">The value of <c>contype</c> in <c>pg_constraint</c>.</param>
    private static string DropAllOfKind(string table, char kind) =>
        "DO $liquibase$ DECLARE dropped text; BEGIN FOR dropped IN SELECT conname FROM pg_constraint "
        + $"WHERE conrelid = {Values.Quote(table)}::regclass AND contype = '{kind}' LOOP "
        + $"EXECUTE {Values.Quote($"ALTER TABLE {table} DROP CONSTRAINT ")} || quote_ident(dropped); "
        + "END LOOP; END $liquibase$";
}

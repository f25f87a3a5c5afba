namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The SQL that Liquibase generates for each type of change.</summary>
internal static class Changes
{
    /// <exception cref="UnreadableChangeException">The type is unknown, or the change is incomplete.</exception>
    public static IEnumerable<string> StatementsOf(Element change) =>
        change.Name switch
        {
            "createTable" => CreateTable.Statements(change),
            "dropTable" => [$"DROP TABLE {change.Table}{change.If("cascadeConstraints", "CASCADE")}"],
            "renameTable" => [Rename(change, "TABLE", "oldTableName", "newTableName")],
            "setTableRemarks" => [Comment(change, $"TABLE {change.Table}")],

            "addColumn" => ColumnChanges.Add(change),
            "dropColumn" => ColumnChanges.Drop(change),
            "renameColumn" => [ColumnChanges.Rename(change)],
            "modifyDataType" => [ColumnChanges.ModifyType(change)],
            "mergeColumns" => ColumnChanges.Merge(change),
            "addAutoIncrement" => ColumnChanges.AddAutoIncrement(change),
            "addDefaultValue" => ColumnChanges.AddDefault(change),
            "dropDefaultValue" => [ColumnChanges.DropDefault(change)],
            "addNotNullConstraint" => ColumnChanges.AddNotNull(change),
            "dropNotNullConstraint" => [ColumnChanges.DropNotNull(change)],
            "setColumnRemarks" => [Comment(change, $"COLUMN {change.Table}.{change.Quoted("columnName")}")],

            "addPrimaryKey" => KeyChanges.AddPrimaryKey(change),
            "dropPrimaryKey" => [KeyChanges.DropPrimaryKey(change)],
            "addUniqueConstraint" => [KeyChanges.AddUnique(change)],
            "dropUniqueConstraint" => [KeyChanges.DropConstraint(change)],
            "addForeignKeyConstraint" => [KeyChanges.AddForeignKey(change)],
            "dropForeignKeyConstraint" => [KeyChanges.DropForeignKey(change)],
            "dropAllForeignKeyConstraints" => [KeyChanges.DropAllForeignKeys(change)],
            "addLookupTable" => KeyChanges.AddLookupTable(change),
            "createIndex" => KeyChanges.CreateIndex(change),
            "dropIndex" => KeyChanges.DropIndex(change),

            "createSequence" => [$"CREATE SEQUENCE  IF NOT EXISTS {Sequence(change)}{SequenceOptions(change)}"],
            "alterSequence" => [$"ALTER SEQUENCE {Sequence(change)}{SequenceOptions(change)}"],
            "renameSequence" => [Rename(change, "SEQUENCE", "oldSequenceName", "newSequenceName")],
            "dropSequence" => [$"DROP SEQUENCE {Sequence(change)} CASCADE"],

            "renameView" => [Rename(change, "TABLE", "oldViewName", "newViewName")],
            "dropView" => [$"DROP VIEW{change.If("ifExists", "IF EXISTS")} {View(change)}"],
            "dropProcedure" => [$"DROP PROCEDURE {change.Qualified("schemaName", "procedureName")}"],

            "insert" => [RowChanges.Insert(change)],
            "update" => [RowChanges.Update(change)],
            "delete" => [RowChanges.Delete(change)],

            "customChange" => throw new UnreadableChangeException($"customChange runs the class {change["class"]}"),
            "executeCommand" => throw new UnreadableChangeException($"executeCommand runs {change["executable"]}"),
            "stop" => throw new UnreadableChangeException("stop ends the deploy here with an error"),
            _ => throw new UnreadableChangeException($"{change.Name} is not a change that we know"),
        };

    public static string View(Element change) => change.Qualified("schemaName", "viewName");

    public static string Comment(Element change, string target) =>
        $"COMMENT ON {target} IS {Values.Quote(change["remarks"] ?? "")}";

    private static string Rename(Element change, string kind, string oldName, string newName) =>
        $"ALTER {kind} {change.Qualified("schemaName", oldName)} RENAME TO {change.Quoted(newName)}";

    private static string Sequence(Element change) => change.Qualified("schemaName", "sequenceName");

    private static string SequenceOptions(Element change)
    {
        var isNew = change.Name == "createSequence";
        return change.Clause("AS", "dataType")
            + (isNew ? change.Clause("START WITH", "startValue") : "")
            + change.Clause("INCREMENT BY", "incrementBy")
            + change.Clause("MINVALUE", "minValue")
            + change.Clause("MAXVALUE", "maxValue")
            + (change["cacheSize"] == "0" ? "" : change.Clause("CACHE", "cacheSize"))
            + (change.IsFalse("cycle") && !isNew ? " NO CYCLE" : change.If("cycle", "CYCLE"));
    }
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>The functions of <c>alembic.op</c> that change the database.</summary>
internal sealed class AlembicOperations(AlembicFrontEnd frontEnd, AlembicHistory history)
{
    public EnumOperations Enums { get; } = new(frontEnd, history);

    public TableOperations Tables => new(frontEnd, history, Enums);

    /// <summary>False for an operation that is not known.</summary>
    public bool TryRun(Place place, string operation, Arguments arguments)
    {
        if (arguments.IsPartial)
        {
            return false;
        }

        var table = TableName.Of(arguments[0, "table_name"], arguments["schema"]);
        switch (operation)
        {
            case "create_table":
                Tables.CreateTable(place, table, arguments.Positional.Skip(1), arguments);
                return true;
            case "add_column":
                Tables.AddColumn(place, table, arguments[1, "column"], arguments);
                return true;
            case "alter_column":
                Tables.AlterColumn(place, table, arguments);
                return true;
            case "sync_enum_values":
                Enums.Sync(place, arguments);
                return true;
            case "bulk_insert":
                BulkInsert(place, arguments[0, "table"], arguments[1, "rows"]);
                return true;
        }

        if ((OnTable(operation, table, arguments) ?? OnConstraintOrIndex(operation, arguments)) is not { } sql)
        {
            return false;
        }

        frontEnd.Output.Send(place, sql);
        return true;
    }

    private static string IfExists(Arguments arguments) => Sa.If(arguments["if_exists"], " IF EXISTS");

    private static string? OnTable(string operation, TableName table, Arguments arguments) =>
        operation switch
        {
            "drop_table" => $"DROP TABLE{IfExists(arguments)} {table}",
            "drop_column" =>
                $"ALTER TABLE {table} DROP COLUMN{IfExists(arguments)} {Sa.Quote(Sa.NameOf(arguments[1, "column_name"] ?? Value.Unknown))}",
            "rename_table" => $"ALTER TABLE {TableName.Of(arguments[0, "old_table_name"], arguments["schema"])} "
                + $"RENAME TO {Sa.Quote(Sa.TextOf(arguments[1, "new_table_name"]))}",
            "create_table_comment" => $"COMMENT ON TABLE {table} IS {SaExpressions.Of(arguments[1, "comment"])}",
            "drop_table_comment" => $"COMMENT ON TABLE {table} IS NULL",
            _ => null,
        };

    private static string KindOf(Value? type) =>
        type?.AsString switch
        {
            "primary" => "pk",
            "foreignkey" => "fk",
            "unique" => "uq",
            "check" => "ck",
            _ => "",
        };

    /// <summary>These take the name first, and then the table.</summary>
    private string? OnConstraintOrIndex(string operation, Arguments arguments)
    {
        var name = arguments[0, "constraint_name"] ?? arguments["index_name"] ?? arguments["name"];
        var tableName = arguments[1, "table_name"] ?? arguments["source_table"] ?? arguments["source"];
        var table = TableName.Of(tableName, arguments["schema"] ?? arguments["source_schema"]);
        var constraints = new SaConstraints(table, history.Names);
        var columns = arguments[2, "columns"] ?? arguments["cols"];
        var add = $"ALTER TABLE {table} ADD ";
        return operation switch
        {
            "create_index" => constraints.Index(name, columns?.AsList ?? [Value.Unknown], arguments),
            "drop_index" =>
                $"DROP INDEX{Sa.If(arguments["postgresql_concurrently"], " CONCURRENTLY")}{IfExists(arguments)} "
                    + table.Beside(history.Names.For(new NamedThing("", table, []), name) ?? TextValue.Hole),
            "create_primary_key" => add + constraints.PrimaryKey(name, Sa.NamesIn(columns)),
            "create_unique_constraint" => add + constraints.Unique(name, Sa.NamesIn(columns), arguments),
            "create_check_constraint" => add + constraints.Check(name, arguments[2, "condition"], arguments),
            "create_exclude_constraint" => add + constraints.Exclusion(name, arguments.Positional.Skip(2), arguments),
            "create_foreign_key" => add
                + constraints.ForeignKey(
                    name,
                    Sa.NamesIn(arguments[3, "local_cols"]),
                    TableName.Of(arguments[2, "referent_table"] ?? arguments["referent"], arguments["referent_schema"]),
                    Sa.NamesIn(arguments[4, "remote_cols"]),
                    arguments
                ),
            "drop_constraint" => $"ALTER TABLE {table} DROP CONSTRAINT{IfExists(arguments)} "
                + history.Names.ToDrop(new NamedThing(KindOf(arguments[2, "type_"]), table, []), name),
            _ => null,
        };
    }

    private void BulkInsert(Place place, Value? target, Value? rows)
    {
        var table = SaStatements.TableOf(target);
        var written = rows?.AsList?.Select(row => row.AsMap).ToList() ?? [null];
        var areKnown = written.TrueForAll(row => row is { IsPartial: false, Entries.Count: > 0 });
        if (table is null || !areKnown || SaStatements.HasClientDefaults(target))
        {
            frontEnd.Output.Unknown(place, "rows that are only known when it runs", Reach.Rows);
            return;
        }

        written.ForEach(row => frontEnd.Output.Send(place, SaStatements.Insert(table, row!)));
    }
}

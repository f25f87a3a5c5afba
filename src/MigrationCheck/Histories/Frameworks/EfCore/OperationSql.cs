using MigrationCheck.Parsing;
using static MigrationCheck.Histories.Frameworks.EfCore.Operation;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>The statements that Npgsql's generator writes for an operation.</summary>
internal sealed class OperationSql(EfCoreHistory history, bool hasModel)
{
    public static string Comment(string target, string? text) =>
        $"COMMENT ON {target} IS {(text is null ? "NULL" : EfValues.Quoted(text))}";

    public List<string> Of(Operation operation)
    {
        var alter = $"ALTER TABLE {operation.Table}";
        var name = operation.InSchema(operation.Text("name"));
        return operation.Kind switch
        {
            "CreateTable" => CreateTable(operation, name),
            "AlterTable" => [.. AlterTable(operation, name)],
            "DropTable" => [$"DROP TABLE {name}"],
            "RenameTable" => [.. Rename(operation, "TABLE")],
            "AddColumn" or "AlterColumn" or "DropColumn" when Column.IsSystem(operation) => [],
            "AddColumn" => ColumnOf(operation, operation).Add(),
            "AlterColumn" => new ColumnChange(operation, history, hasModel).Statements(),
            "DropColumn" => [$"{alter} DROP COLUMN {operation.Name}"],
            "RenameColumn" => [$"{alter} RENAME COLUMN {operation.Name} TO {Quote(operation.Text("newName"))}"],
            "AddPrimaryKey" or "AddUniqueConstraint" or "AddForeignKey" => [$"{alter} ADD {KeySql.Of(operation)}"],
            "AddCheckConstraint" or "CreateCheckConstraint" => [$"{alter} ADD {KeySql.Of(operation)}"],
            "CreateIndex" => [IndexSql.Create(operation, history.Schema)],
            "DropIndex" => [$"DROP INDEX {name}"],
            "RenameIndex" => [.. Rename(operation, "INDEX")],
            "EnsureSchema" => [.. DatabaseSql.EnsureSchema(operation.Text("name"))],
            "DropSchema" => [$"DROP SCHEMA {operation.Name}"],
            "AlterDatabase" => DatabaseSql.Alter(operation, history),
            "EnsurePostgresExtension" => [.. DatabaseSql.Extension(operation.Text("schema"), operation.Text("name"))],
            "CreateSequence" => [CreateSequence(operation, name)],
            "AlterSequence" => [$"ALTER SEQUENCE {name} {SequenceOptions(operation)}"],
            "RestartSequence" => [RestartSequence(operation, name)],
            "RenameSequence" => [.. Rename(operation, "SEQUENCE")],
            "DropSequence" => [$"DROP SEQUENCE {name}"],
            "InsertData" => new SeedSql(operation, history).Inserts(),
            "UpdateData" => new SeedSql(operation, history).Updates(),
            "DeleteData" => new SeedSql(operation, history).Deletes(),
            _ => [$"{alter} DROP CONSTRAINT {operation.Name}"],
        };
    }

    private static IEnumerable<string> AlterTable(Operation table, string name)
    {
        var parameters = table.Family("StorageParameter");
        if (parameters.Count > 0)
        {
            yield return $"ALTER TABLE {name} SET ({IndexSql.Parameters(table)})";
        }

        var removed = table.Family("StorageParameter", old: true).Keys.Except(parameters.Keys).ToList();
        if (removed.Count > 0)
        {
            yield return $"ALTER TABLE {name} RESET ({Identifier.QuoteAll(removed)})";
        }

        if (table.Text("comment") != table.Text("oldComment"))
        {
            yield return Comment($"TABLE {name}", table.Text("comment"));
        }

        if (IsUnlogged(table) != IsUnlogged(table, old: true))
        {
            yield return $"ALTER TABLE {name} SET {(IsUnlogged(table) ? "UNLOGGED" : "LOGGED")}";
        }
    }

    private static bool IsUnlogged(Operation table, bool old = false) =>
        table.Truth(table.Annotation("UnloggedTable", old)) == true;

    private static IEnumerable<string> Rename(Operation operation, string kind)
    {
        var name = operation.Text("name");
        var newName = operation.Text("newName") ?? name;
        if (newName != name)
        {
            yield return $"ALTER {kind} {operation.InSchema(name)} RENAME TO {Quote(newName)}";
        }

        if (operation.Text("newSchema") is { } schema && schema != operation.Text("schema"))
        {
            yield return $"ALTER {kind} {operation.InSchema(newName)} SET SCHEMA {Quote(schema)}";
        }
    }

    private static string CreateSequence(Operation sequence, string name)
    {
        var type = sequence.Source.Arguments.TypeArguments is [var clrType] ? EfTypes.Of(clrType) : "bigint";
        var start = sequence.Text("startValue") ?? "1";
        return $"CREATE SEQUENCE {name} AS {type} START WITH {start} {SequenceOptions(sequence)}";
    }

    private static string SequenceOptions(Operation sequence)
    {
        var minimum = sequence.Text("minValue") is { } least ? $"MINVALUE {least}" : "NO MINVALUE";
        var maximum = sequence.Text("maxValue") is { } most ? $"MAXVALUE {most}" : "NO MAXVALUE";
        var cycle = sequence.Flag("cyclic") ? "CYCLE" : "NO CYCLE";
        return $"INCREMENT BY {sequence.Text("incrementBy") ?? "1"} {minimum} {maximum} {cycle}";
    }

    private static string RestartSequence(Operation sequence, string name) =>
        sequence.Text("startValue") is { } start
            ? $"ALTER SEQUENCE {name} START WITH {start} RESTART"
            : $"ALTER SEQUENCE {name} RESTART";

    private Column ColumnOf(Operation column, Operation owner) => new(column, owner, history);

    private List<string> CreateTable(Operation table, string name)
    {
        var columns = table
            .Columns.Values.Where(column => !Column.IsSystem(column))
            .Select(column => ColumnOf(column, table))
            .ToList();
        var parts = columns.Select(column => column.Definition()).Concat(table.Constraints.Select(KeySql.Of));
        var persistence = IsUnlogged(table) ? "UNLOGGED " : "";
        List<string> statements =
        [
            $"CREATE {persistence}TABLE {name} (\n    {string.Join(",\n    ", parts)}\n){IndexSql.With(table)}",
        ];
        if (table.Text("comment") is { } comment)
        {
            statements.Add(Comment($"TABLE {name}", comment));
        }

        statements.AddRange(columns.Where(column => column.Comment is not null).Select(column => column.SetComment()));
        return statements;
    }
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Writes the SQL for one call of the query interface that changes a table or a schema.</summary>
internal sealed class SchemaCommands(Invocation call)
{
    private readonly Arguments _arguments = call.Arguments;

    private SequelizeTable Table => new(_arguments[0]);

    private string AlterTable => $"ALTER TABLE {Table.Quoted}";

    /// <summary>Null for a method that is not known.</summary>
    public Func<string>? Find() =>
        call.Name switch
        {
            "createTable" => CreateTable,
            "dropTable" => () =>
                $"DROP TABLE IF EXISTS {Table.Quoted}{OptionsObject.Of(_arguments[1]).Keyword("CASCADE", "cascade")}",
            "renameTable" => () => $"{AlterTable} RENAME TO {new SequelizeTable(_arguments[1]).Quoted}",
            "addColumn" => AddColumn,
            "changeColumn" => () => Joined(NamedColumn().Change()),
            "removeColumn" => () => $"{AlterTable} DROP COLUMN {NameAt(1)}",
            "renameColumn" => () => $"{AlterTable} RENAME COLUMN {NameAt(1)} TO {NameAt(2)}",
            "addIndex" => AddIndex,
            "removeIndex" => RemoveIndex,
            "addConstraint" => AddConstraint,
            "removeConstraint" => () => $"{AlterTable} DROP CONSTRAINT {NameAt(1)}",
            "createSchema" => () => $"CREATE SCHEMA IF NOT EXISTS {NameAt(0)}",
            "dropSchema" => () => $"DROP SCHEMA IF EXISTS {NameAt(0)} CASCADE",
            "dropEnum" => () => $"DROP TYPE IF EXISTS {NameAt(0)}",
            _ => null,
        };

    private static string Joined(IEnumerable<string> statements) => string.Join(";\n", statements);

    private static string FieldName(Value field) =>
        field.AsMap is { } map ? ScriptLiterals.Text(map["attribute"] ?? map["name"]) : ScriptLiterals.Text(field);

    private static bool IsExpression(Value field) =>
        field.Resolved is Invocation call && SqlExpressions.IsHelper(call.Name);

    private static string IndexKey(Value field, OptionsObject index)
    {
        if (IsExpression(field))
        {
            return SqlExpressions.Of(field);
        }

        var options = OptionsObject.Of(field.AsMap);
        string?[] parts =
        [
            Identifier.Quote(FieldName(field)),
            options.Text("collate") is { } collation ? $"COLLATE {Identifier.Quote(collation)}" : null,
            options.Text("operator") ?? index.Text("operator"),
            options.Text("order"),
        ];
        return string.Join(' ', parts.OfType<string>());
    }

    private string NameAt(int position) => Identifier.Quote(ScriptLiterals.Text(_arguments[position]));

    private SequelizeColumn NamedColumn() => new(Table, ScriptLiterals.Text(_arguments[1]), _arguments[2]);

    private string AddColumn()
    {
        var column = NamedColumn();
        return Joined([.. column.CreateEnum(), $"{AlterTable} ADD COLUMN {column.Definition()}", .. column.Comment()]);
    }

    private string CreateTable()
    {
        var table = new SequelizeTable(_arguments[0], _arguments[2]);
        var options = OptionsObject.Of(_arguments[2]);
        List<SequelizeColumn> columns =
        [
            .. OptionsObject
                .Of(_arguments[1])
                .Map.Entries.Select(entry => new SequelizeColumn(
                    table,
                    entry.Value.AsMap?["field"] is { } field ? ScriptLiterals.Text(field) : entry.Key,
                    entry.Value
                )),
        ];

        var elements = columns.ConvertAll(column => column.Definition());
        var uniqueKeys = options["uniqueKeys"]?.AsList
            ?? [.. OptionsObject.Of(options["uniqueKeys"]).Map.Entries.Values];
        foreach (
            var key in uniqueKeys
                .Select(OptionsObject.Of)
                .Where(key => key["customIndex"] is null || key.Flag("customIndex"))
        )
        {
            elements.Add($"UNIQUE ({Identifier.QuoteAll(key.Texts("fields"))})");
        }

        var primaryKey = Identifier.QuoteAll(
            columns.Where(column => column.IsPrimaryKey).Select(column => column.Name)
        );
        if (primaryKey != "")
        {
            elements.Add($"PRIMARY KEY ({primaryKey})");
        }

        List<string> statements =
        [
            .. columns.SelectMany(column => column.CreateEnum()),
            $"CREATE TABLE IF NOT EXISTS {table.Quoted} ({string.Join(", ", elements)})",
            .. columns.SelectMany(column => column.Comment()),
        ];
        if (options.Text("comment") is { } comment)
        {
            statements.Add($"COMMENT ON TABLE {table.Quoted} IS {Identifier.QuoteLiteral(comment)}");
        }

        return Joined(statements);
    }

    /// <summary>The fields stand either before the options or among them.</summary>
    private (IReadOnlyList<Value> Fields, OptionsObject Options) FieldsAndOptions()
    {
        var listsFields = _arguments[1]?.AsList is not null;
        var options = OptionsObject.Of(_arguments[listsFields ? 2 : 1]);
        return (OptionsObject.ItemsOf(listsFields ? _arguments[1] : options["fields"]), options);
    }

    private string AddIndex()
    {
        var (fields, index) = FieldsAndOptions();
        var columns = fields.Select(field => IsExpression(field) ? "" : FieldName(field));

        // The last two options are those of versions before 5.
        var name = index.Text("name") ?? index.Text("indexName") ?? Table.IndexNameFor(columns, index.Text("prefix"));
        var kind = index.Text("type") ?? index.Text("indicesType");
        var isUnique = index.Flag("unique") || string.Equals(kind, "unique", StringComparison.OrdinalIgnoreCase);

        // Unlike the other calls, this one takes a dot for the end of a schema's name.
        var table = Table.Name.Schema is null ? QualifiedName.Of(Table.Name.Name.Split('.')) : Table.Name;
        return $"CREATE{(isUnique ? " UNIQUE" : "")} INDEX{index.Keyword("CONCURRENTLY", "concurrently")} "
            + $"{Identifier.Quote(name)} ON {Identifier.Quote(table)}{index.Clause("USING", "using")} "
            + $"({string.Join(", ", fields.Select(field => IndexKey(field, index)))})"
            + SqlExpressions.Where(index["where"]);
    }

    private string RemoveIndex()
    {
        var name = _arguments[1]?.AsList is { } fields
            ? Table.IndexNameFor(fields.Select(ScriptLiterals.Text))
            : ScriptLiterals.Text(_arguments[1]);
        var concurrently = OptionsObject.Of(_arguments[2]).Keyword("CONCURRENTLY", "concurrently");
        return $"DROP INDEX{concurrently} IF EXISTS {Identifier.Quote(QualifiedName.Of(name.Split('.')))}";
    }

    private string AddConstraint()
    {
        var (fields, constraint) = FieldsAndOptions();
        var columns = fields.Select(FieldName).ToList();
        var (suffix, definition) = constraint.Text("type")?.ToUpperInvariant() switch
        {
            "UNIQUE" => ("uk", $"UNIQUE ({Identifier.QuoteAll(columns)})"),
            "PRIMARY KEY" => ("pk", $"PRIMARY KEY ({Identifier.QuoteAll(columns)})"),
            "CHECK" => ("ck", $"CHECK ({SqlExpressions.Condition(constraint["where"])})"),
            "FOREIGN KEY" => ForeignKey(columns, constraint),
            _ => throw new UnreadableCallException(),
        };
        var name = constraint.Text("name") ?? $"{AsInName(Table)}_{string.Join('_', columns)}_{suffix}";
        var deferrable =
            suffix != "ck" && constraint["deferrable"] is { } mode ? $" {SqlExpressions.Deferrable(mode)}" : "";
        return $"{AlterTable} ADD CONSTRAINT {Identifier.Quote(name)} {definition}{deferrable}";
    }

    private static (string Suffix, string Definition) ForeignKey(List<string> columns, OptionsObject constraint)
    {
        var references = OptionsObject.Of(constraint["references"]);
        var target = new SequelizeTable(references["table"]);
        var targetColumns = references.Text("field") is { } field ? [field] : references.Texts("fields");
        var definition =
            $"FOREIGN KEY ({Identifier.QuoteAll(columns)}) "
            + $"REFERENCES {target.Quoted} ({Identifier.QuoteAll(targetColumns)})"
            + constraint.Clause("ON UPDATE", "onUpdate")
            + constraint.Clause("ON DELETE", "onDelete");
        return ($"{AsInName(target)}_fk", definition);
    }

    // Sequelize puts the argument into the name as JavaScript prints it.
    private static string AsInName(SequelizeTable table) =>
        table.Name.Schema is null ? table.Name.Name : "[object Object]";
}

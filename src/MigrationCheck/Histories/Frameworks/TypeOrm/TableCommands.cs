using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Runs one call of the query runner's table API.</summary>
internal sealed class TableCommands(TypeOrmFrontEnd migration, Invocation call)
{
    private static readonly (string Key, ConstraintKind Kind)[] ConstraintLists =
    [
        ("uniques", ConstraintKind.Unique),
        ("checks", ConstraintKind.Check),
        ("exclusions", ConstraintKind.Exclusion),
        ("foreignKeys", ConstraintKind.ForeignKey),
    ];

    private readonly Arguments _arguments = call.Arguments;
    private readonly TableSql _table = new(migration, call.Place, TableObjects.NameOf(call.Arguments[0]));

    /// <summary>False for a method that is not known.</summary>
    public bool TryRun()
    {
        if (ForWholeObject(call.Name) is { } command)
        {
            command();
            return true;
        }

        // Each method for a part has a plural that takes a list.
        var singular = call.Name.Replace("Indices", "Index", StringComparison.Ordinal).TrimEnd('s');
        if (ForPart(singular) is not { } forPart)
        {
            return false;
        }

        var parts = singular == call.Name ? [_arguments[1] ?? Value.Unknown] : OptionsObject.ItemsOf(_arguments[1]);
        foreach (var part in parts)
        {
            forPart(part);
        }

        return true;
    }

    private Action? ForWholeObject(string method) =>
        method switch
        {
            "createTable" => CreateTable,
            "dropTable" => () => _table.Send($"DROP TABLE{If(1, "IF EXISTS")} {_table.Quoted}"),
            "renameTable" => () => new Renames(_table).RenameTable(ScriptLiterals.Text(_arguments[1])),
            "clearTable" => () =>
                _table.Send($"TRUNCATE {_table.Quoted}{OptionsObject.Of(_arguments[1]).Keyword("CASCADE", "cascade")}"),
            "changeTableComment" => () => CommentOnTable(_arguments[1] ?? Value.Null),
            "createSchema" => () =>
                _table.Send($"CREATE SCHEMA{If(1, "IF NOT EXISTS")} {Identifier.Quote(_table.Name.Name)}"),
            "dropSchema" => () =>
                _table.Send($"DROP SCHEMA{If(1, "IF EXISTS")} {Identifier.Quote(_table.Name.Name)}{If(2, "CASCADE")}"),
            "createView" => CreateView,
            "dropView" => DropView,
            "renameColumn" or "changeColumn" => () => Columns.Change(_arguments[1], _arguments[2]),
            "changeColumns" => () =>
                TableObjects
                    .AllOptions(_arguments[1])
                    .ForEach(pair => Columns.Change(pair["oldColumn"], pair["newColumn"])),
            "createPrimaryKey" => () =>
                _table.Alter($"ADD {_table.PrimaryKey(OptionsObject.TextsOf(_arguments[1]), _arguments[2]?.AsString)}"),
            "updatePrimaryKeys" => () =>
                Columns.ReplacePrimaryKey(_ => TableObjects.AllOptions(_arguments[1]).ConvertAll(TableSql.NameOf)),
            "dropPrimaryKey" => () => Columns.ReplacePrimaryKey(_ => []),
            _ => null,
        };

    private Action<Value>? ForPart(string method) =>
        method switch
        {
            "addColumn" => column => Columns.Add(TableObjects.Options(column)),
            "dropColumn" => column => Columns.Drop(TableObjects.PartName(column) ?? TextValue.Hole, IsSet(2)),
            "createIndex" or "createViewIndex" => index => _table.CreateIndex(TableObjects.Options(index)),
            "dropIndex" or "dropViewIndex" => DropIndex,
            "createUniqueConstraint" => key => AddConstraint(ConstraintKind.Unique, key),
            "createCheckConstraint" => key => AddConstraint(ConstraintKind.Check, key),
            "createExclusionConstraint" => key => AddConstraint(ConstraintKind.Exclusion, key),
            "createForeignKey" => key => AddConstraint(ConstraintKind.ForeignKey, key),
            "dropUniqueConstraint" => key => DropConstraint(ConstraintKind.Unique, key),
            "dropCheckConstraint" => key => DropConstraint(ConstraintKind.Check, key),
            "dropExclusionConstraint" => key => DropConstraint(ConstraintKind.Exclusion, key),
            "dropForeignKey" => key => DropConstraint(ConstraintKind.ForeignKey, key),
            _ => null,
        };

    private ColumnCommands Columns => new(_table);

    private bool IsSet(int position) => OptionsObject.IsTrue(_arguments[position]);

    private string If(int position, string keyword) => IsSet(position) ? $" {keyword}" : "";

    private void CreateTable()
    {
        var table = TableObjects.Options(_arguments[0]);
        var exists = IsSet(1) ? _table.Schema.HasTable(_table.Name) : false;
        if (exists == true)
        {
            return;
        }

        var columns = TableObjects.AllOptions(table["columns"]);
        var elements = string.Join(", ", columns.Select(_table.Column).Concat(ConstraintsOf(table, columns)));
        var indexes = OptionsObject.IsTrue(_arguments[3] ?? Value.True)
            ? TableObjects.AllOptions(table["indices"])
            : [];
        columns.ForEach(_table.CreateEnumIfMissing);
        _table.Send($"CREATE TABLE{(exists is null ? " IF NOT EXISTS" : "")} {_table.Quoted} ({elements})");
        if (exists is null)
        {
            migration.Code.Branches.Perhaps(Finish);
        }
        else
        {
            Finish();
        }

        void Finish()
        {
            columns.ForEach(_table.CommentOn);
            indexes.ForEach(_table.CreateIndex);
            if (table["comment"] is { } comment)
            {
                CommentOnTable(comment);
            }
        }
    }

    private List<string> ConstraintsOf(OptionsObject table, List<OptionsObject> columns)
    {
        var makesForeignKeys = OptionsObject.IsTrue(_arguments[2] ?? Value.True);
        List<string> constraints =
        [
            .. ConstraintLists
                .Where(list => list.Kind != ConstraintKind.ForeignKey || makesForeignKeys)
                .SelectMany(list =>
                    TableObjects.AllOptions(table[list.Key]).Select(key => _table.Constraint(list.Kind, key))
                ),
        ];

        var listed = TableObjects.AllOptions(table["uniques"]).ConvertAll(key => key.Texts("columnNames"));
        var unique = columns.Where(column => column.Flag("isUnique")).Select(TableSql.NameOf);
        constraints.AddRange(
            unique.Where(name => !listed.Exists(key => key.SequenceEqual([name]))).Select(_table.Unique)
        );

        var primary = columns.FindAll(column => column.Flag("isPrimary"));
        if (primary.Count > 0)
        {
            constraints.Add(
                _table.PrimaryKey(primary.ConvertAll(TableSql.NameOf), primary[0].Text("primaryKeyConstraintName"))
            );
        }

        return constraints;
    }

    private void CommentOnTable(Value comment) =>
        _table.Send($"COMMENT ON TABLE {_table.Quoted} IS {ScriptLiterals.Spread(comment)}");

    private void CreateView()
    {
        var view = TableObjects.Options(_arguments[0]);
        var query = view["expression"]?.AsString ?? throw new UnreadableCallException();
        _table.Send($"CREATE{view.Keyword("MATERIALIZED", "materialized")} VIEW {_table.Quoted} AS {query}");
    }

    private void DropView()
    {
        // By its name alone, TypeORM finds a view in typeorm_metadata, and only that says which kind it is.
        var view = TableObjects.Options(_arguments[0]);
        _table.Send($"DROP{view.Keyword("MATERIALIZED", "materialized")} VIEW{If(1, "IF EXISTS")} {_table.Quoted}");
    }

    private void DropIndex(Value index)
    {
        var name = TableObjects.PartName(index) ?? _table.IndexName(TableObjects.Options(index));
        var isConcurrent = OptionsObject.IsTrue(index.AsMap?["isConcurrent"]);
        _table.Send($"DROP INDEX{(isConcurrent ? " CONCURRENTLY" : "")}{If(2, "IF EXISTS")} {_table.Beside(name)}");
    }

    private void AddConstraint(ConstraintKind kind, Value key) =>
        _table.Alter($"ADD {_table.Constraint(kind, TableObjects.Options(key))}");

    private void DropConstraint(ConstraintKind kind, Value key) =>
        _table.DropConstraint(TableObjects.PartName(key) ?? _table.NameOf(kind, TableObjects.Options(key)), IsSet(2));
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>The object that a migration's <c>up</c> is given.</summary>
internal sealed class QueryRunner(TypeOrmFrontEnd migration) : HostValue("queryRunner")
{
    private int _savepoints;

    private SqlOutput Output => migration.Output;

    private bool IsInTransaction => Output.Transaction != TransactionMode.None;

    public override Value? Read(string member) =>
        member switch
        {
            "manager" => new EntityManager(migration, this, "queryRunner.manager"),
            "connection" or "dataSource" => new EntityManager(migration, runner: null, $"queryRunner.{member}"),
            "isTransactionActive" => Of(IsInTransaction),
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "query" or "stream":
                return migration.Query(call);
            case "sql":
                return migration.Query(call.Place, FromTemplate(call.Arguments));
            case "startTransaction":
                Begin(call.Place);
                return Undefined;
            case "commitTransaction" or "rollbackTransaction":
                End(call.Place, commits: call.Name == "commitTransaction");
                return Undefined;
            case "connect" or "release":
                return Undefined;
            default:
                return Ask(call) ?? Change(call);
        }
    }

    public void Begin(Place place)
    {
        if (!IsInTransaction)
        {
            Output.Transaction = TransactionMode.Wrapped;
            return;
        }

        _savepoints++;
        Output.Send(place, $"SAVEPOINT typeorm_{_savepoints}");
    }

    public void End(Place place, bool commits)
    {
        // A rollback in a handler only follows an error.
        if (!commits && !migration.Code.Branches.IsCertain)
        {
            return;
        }

        if (_savepoints > 0)
        {
            Output.Send(place, $"{(commits ? "RELEASE" : "ROLLBACK TO")} SAVEPOINT typeorm_{_savepoints}");
            _savepoints--;
            return;
        }

        if (!commits)
        {
            Output.Send(place, "ROLLBACK");
        }

        Output.Commit();
        Output.Transaction = TransactionMode.None;
    }

    /// <summary>
    /// In <c>sql`...`</c> each value is a parameter, and a function gives SQL or a list of parameters.
    /// </summary>
    private Value FromTemplate(Arguments arguments)
    {
        if (arguments[0]?.AsList is not { } strings)
        {
            return Unknown;
        }

        var values = arguments
            .Positional.Skip(1)
            .Select(value => TextValue.Plain(SqlFor(value)))
            .Append(TextValue.Plain(""));
        var texts = strings.Select(part => Conversions.Text(part, Language.JavaScript));
        return TextValue.Concat(texts.Zip(values, (text, value) => TextValue.Concat(text, value)));

        string SqlFor(Value value)
        {
            if (value is not FunctionValue)
            {
                return ScriptLiterals.Bound(value);
            }

            var result = migration.Code.Call(value);
            return result.AsList is { } items
                ? string.Join(", ", items.Select(ScriptLiterals.Bound))
                : ScriptLiterals.Text(result);
        }
    }

    private Value? Ask(Invocation call)
    {
        var schema = migration.Schema;
        var table = TableObjects.NameOf(call.Arguments[0]);
        var isNamed = !TextValue.HasHole(table.ToString());
        return call.Name switch
        {
            "hasTable" when isNamed => Of(schema.HasTable(table)),
            "hasColumn" when isNamed && call.Arguments[1]?.AsString is { } column => Of(
                schema.HasColumn(table, column)
            ),
            "hasSchema" when isNamed => Of(schema.Has(ObjectKind.Schema, table.Name)),
            "getTable" when isNamed => LoadedTables.Load(schema, table) ?? call,
            "hasTable" or "hasColumn" or "hasSchema" or "hasDatabase" or "getTable" or "getTables" => Unknown,
            "getView" or "getViews" or "getSchemas" or "getDatabases" or "getVersion" => Unknown,
            "getCurrentSchema" or "getCurrentDatabase" => Unknown,
            _ => null,
        };
    }

    private Value? Change(Invocation call)
    {
        try
        {
            return new TableCommands(migration, call).TryRun() ? Undefined : null;
        }
        catch (UnreadableCallException)
        {
            var reach = call.Name is "createTable" or "createView" ? Reach.NewObjects : Reach.Everything;
            Output.Unknown(call.Place, $"a call of {call.Name} that depends on something unknown", reach);
            return Undefined;
        }
    }
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>
/// What <c>knex.schema</c> gives. It collects statements, and sends them in order when it is awaited.
/// </summary>
internal sealed class SchemaBuilder(KnexFrontEnd knex) : Thenable(knex, "knex.schema")
{
    private readonly Queue<Request> _requests = new();
    private readonly Queue<Action> _steps = new();
    private string? _schema;

    public override bool HasEffect => _requests.Any(request => request.Call.Name is not ("hasTable" or "hasColumn"));

    public override bool TrySendNext()
    {
        IsUsed = true;

        // The SQL is only written now, because withSchema also applies to the calls before it.
        while (_requests.TryDequeue(out var request))
        {
            Plan(request);
            foreach (var builder in request.Awaited)
            {
                Add(() => builder.Await(), request.IsCertain && !builder.MayBeLost);
            }
        }

        if (!_steps.TryDequeue(out var step))
        {
            return false;
        }

        step();
        return true;
    }

    protected override Value? Build(Invocation call)
    {
        var given = ChainCall.Of(call);
        Place = call.Place;
        if (given.Name == "withSchema")
        {
            _schema = IsInOwnBranch ? Text(given[0]) : TextValue.Hole;
            return this;
        }

        HostValue? block = given.Name switch
        {
            "createTable" or "createTableIfNotExists" or "createTableLike" => new TableBuilder(Knex, given),
            "table" or "alterTable" => new TableBuilder(Knex, given),
            "createView" or "createViewOrReplace" or "createMaterializedView" => new ViewBuilder(Knex),
            "view" or "alterView" => new ViewBuilder(Knex),
            _ => null,
        };
        var callback = given[given.Name == "createTableLike" ? 2 : 1];
        var awaited = block is null || callback == Undefined ? [] : RunCallback(callback, block);
        _requests.Enqueue(new Request(given, block, IsInOwnBranch, awaited));
        return this;
    }

    /// <returns>The builders that it awaits.</returns>
    private List<Thenable> RunCallback(Value callback, HostValue block)
    {
        var outer = Knex.Postponed;
        List<Thenable> awaited = [];
        Knex.Postponed = awaited;
        Knex.CallWith(callback, block);
        Knex.Postponed = outer;
        return awaited;
    }

    private void Plan(Request request)
    {
        var call = request.Call;
        switch (request.Block)
        {
            case TableBuilder table:
                table.Schema = _schema;
                foreach (var statement in new TableCompiler(Knex, table).Compile())
                {
                    Add(() => Knex.Output.SendRaw(call.Place, statement.Sql), request.IsCertain && statement.IsCertain);
                }

                break;
            case ViewBuilder view:
                foreach (var sql in view.Statements(call.Name, Qualified(call[0])))
                {
                    Add(() => Knex.Output.Send(call.OwnPlace, sql), request.IsCertain);
                }

                break;
            default:
                Add(() => Run(call), request.IsCertain);
                break;
        }
    }

    private void Add(Action step, bool isCertain) =>
        _steps.Enqueue(isCertain ? step : () => Knex.Code.Branches.Perhaps(step));

    private void Run(ChainCall call)
    {
        if (call.Name is "hasTable" or "hasColumn")
        {
            Result = Of(Answer(call));
        }
        else if (call.Name == "raw")
        {
            new RawQuery(Knex, call[0], call[1]) { Place = call.Place }.Await();
        }
        else if (Statement(call) is { } sql)
        {
            Knex.Output.Send(call.OwnPlace, sql);
        }
        else
        {
            Knex.Output.Unknown(call.Place, $"a call of knex.schema.{call.Name}", Reach.Everything);
        }
    }

    private bool? Answer(ChainCall call)
    {
        if (call[0].AsString is not { } name || TextValue.HasHole(_schema ?? ""))
        {
            return null;
        }

        // These names are sent as values, so no plugin maps them.
        var table = new QualifiedName(_schema, name);
        if (call.Name == "hasTable")
        {
            return Knex.Schema.HasTable(table);
        }

        return call[1].AsString is { } column ? Knex.Schema.HasColumn(table, column) : null;
    }

    private string Qualified(Value name) => _schema is null ? Knex.Name(name) : Knex.Quote($"{_schema}.{Text(name)}");

    private string? Statement(ChainCall call)
    {
        var name = Knex.Name(call[0]);
        var qualified = Qualified(call[0]);
        return call.Name switch
        {
            "dropTable" => $"drop table {qualified}",
            "dropTableIfExists" => $"drop table if exists {qualified}",
            "renameTable" => $"alter table {qualified} rename to {Knex.Name(call[1])}",
            "dropView" => $"drop view {qualified}",
            "dropViewIfExists" => $"drop view if exists {qualified}",
            "dropMaterializedView" => $"drop materialized view {qualified}",
            "dropMaterializedViewIfExists" => $"drop materialized view if exists {qualified}",
            "renameView" => $"alter view {name} rename to {Knex.Name(call[1])}",
            "refreshMaterializedView" => Words("refresh materialized view", If(call[1], "concurrently"), name),
            "createSchema" => $"create schema {name}",
            "createSchemaIfNotExists" => $"create schema if not exists {name}",
            "dropSchema" => Words("drop schema", name, If(call[1], "cascade")),
            "dropSchemaIfExists" => Words("drop schema if exists", name, If(call[1], "cascade")),
            "createExtension" => $"create extension {name}",
            "createExtensionIfNotExists" => $"create extension if not exists {name}",
            "dropExtension" => $"drop extension {name}",
            "dropExtensionIfExists" => $"drop extension if exists {name}",
            _ => null,
        };
    }

    private static string If(Value flag, string keyword) => ColumnTypes.Choose(flag, fallback: false, keyword, "");

    /// <param name="Block">What the call's callback has filled in, if it has one.</param>
    /// <param name="IsCertain">False for a call in a branch that may not run.</param>
    /// <param name="Awaited">The builders that the callback awaits.</param>
    private sealed record Request(ChainCall Call, HostValue? Block, bool IsCertain, List<Thenable> Awaited);
}

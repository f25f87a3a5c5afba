using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.MikroOrm;

/// <summary>Runs a migration's <c>up</c>, and then sends the SQL that it has queued with <c>addSql</c>.</summary>
/// <param name="configured">How the project's options run a migration that does not opt out.</param>
internal sealed class MikroOrmFrontEnd(Translation translation, TransactionMode configured) : FrontEnd(translation)
{
    private const int Certain = 0;

    /// <summary>The queries that were queued one after another in the same branch.</summary>
    private readonly List<(int Branch, List<(Place Place, Value Query)> Queries)> _queue = [];

    public override Value? Call(Invocation call)
    {
        if (call.Callee.Path.StartsWith("self.config.", StringComparison.Ordinal))
        {
            return Value.Unknown;
        }

        if (call.Callee.Path.StartsWith("@mikro-orm/", StringComparison.Ordinal) && call.Name is "raw" or "sql")
        {
            return call.Name == "raw" ? new RawQuery(this, call) : call;
        }

        if (MedusaHelpers.Call(call) is { } script)
        {
            return script;
        }

        var self = call.Receiver is SuperValue parent ? parent.Self : call.Receiver;
        if (self is not ObjectValue instance || instance.Fields["driver"] is not Driver driver)
        {
            return null;
        }

        switch (call.Name)
        {
            case "addSql":
                Enqueue(call.Place, call.Arguments[0] ?? Value.Unknown);
                return Value.Undefined;
            case "reset" when Code.Branches.IsCertain:
                _queue.Clear();
                return Value.Undefined;
            case "isTransactional":
                return Value.True;
            case "execute":
                return Execute(call.Place, RawQuery.SqlOf(call));
            case "getEntityManager":
                return new Driver(this, "this.getEntityManager()", sharesTransaction: true);
            default:
                return call.Name == "getKnex" ? driver.Call(call) : null;
        }
    }

    /// <summary>Sends SQL, or what a query builder has made.</summary>
    public Value Execute(Place place, Value query)
    {
        if (query is KnexQuery)
        {
            Output.Unknown(place, "a query that Knex builds", Reach.Rows);
        }
        else
        {
            Output.SendRaw(place, query is RawQuery raw ? raw.Sql : query);
        }

        return Value.Unknown;
    }

    /// <summary>Does the same on another connection of the pool.</summary>
    public Value ExecuteOutsideTransaction(Place place, Value query)
    {
        var own = Output.Transaction;
        Output.Transaction = TransactionMode.None;
        var result = Execute(place, query);
        Output.Transaction = own;
        return result;
    }

    protected override void Run(ModuleValue module)
    {
        var classes = MigrationExports.Classes(module).OrderBy(type => type.Find("up") is null);
        if (classes.FirstOrDefault() is not { } type || Code.Call(type) is not ObjectValue migration)
        {
            Output.Unknown(Translation.File.Start, "a file that exports no migration class", Reach.Everything);
            return;
        }

        migration.Fields.Entries["driver"] = new Driver(this, "this.driver", sharesTransaction: false);
        Code.Place = type.Place;
        var optsOut = TransactionOption.Read(this, CallMethod("isTransactional")) != true;
        Output.Transaction = optsOut ? TransactionMode.None : ModeOfProject();
        CallMethod("up");
        if (Code.Branches.Jump != Jump.Throw)
        {
            SendQueue();
        }

        Value CallMethod(string name) => Code.Await(Code.Call(Code.Members.ReadMethod(migration, name)));
    }

    private TransactionMode ModeOfProject() =>
        Translation.UsesTransaction switch
        {
            false => TransactionMode.None,
            true when configured == TransactionMode.None => TransactionMode.Wrapped,
            _ => configured,
        };

    private void Enqueue(Place place, Value query)
    {
        if (_queue.Count == 0 || _queue[^1].Branch != Code.Branches.Current)
        {
            _queue.Add((Code.Branches.Current, []));
        }

        _queue[^1].Queries.Add((place, query));
    }

    private void SendQueue()
    {
        foreach (var (branch, queries) in _queue)
        {
            if (branch == Certain)
            {
                Send(queries);
            }
            else
            {
                Code.Branches.Perhaps(() => Send(queries));
            }
        }

        void Send(List<(Place Place, Value Query)> queries) => queries.ForEach(each => Execute(each.Place, each.Query));
    }
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.MikroOrm;

/// <summary>The driver, its connection or an entity manager. Apart from raw SQL, they only work on rows.</summary>
internal sealed class Driver(MikroOrmFrontEnd migration, string name, bool sharesTransaction) : HostValue(name)
{
    public override bool ReachesDatabase => !sharesTransaction;

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "execute":
                // The fourth argument is the transaction, as in execute(sql, [], "all", this.ctx).
                return sharesTransaction || call.Arguments[3] is not null
                    ? migration.Execute(call.Place, RawQuery.SqlOf(call))
                    : migration.ExecuteOutsideTransaction(call.Place, RawQuery.SqlOf(call));
            case "getConnection" or "getDriver":
                return new Driver(migration, $"{Path}.{call.Name}()", sharesTransaction: false);
            case "fork" or "getRepository":
                return this;
            case "transactional" when call.Arguments[0] is FunctionValue body:
                return migration.Code.Await(migration.Code.Call(body, this));
            case "getKnex":
                return new KnexInstance(migration);
            default:
                return sharesTransaction ? EntityCalls.Run(migration.Output, call) : null;
        }
    }
}

/// <summary>What <c>getKnex</c> gives. Its schema builder is not followed, and so may do anything.</summary>
internal sealed class KnexInstance(MikroOrmFrontEnd migration) : HostValue("knex")
{
    public override Value? Read(string member) => member == "fn" ? new KnexQuery(migration) : null;

    public override Value? Call(Invocation call) =>
        call.Name switch
        {
            "raw" => new RawQuery(migration, call),
            "" or "select" or "from" or "table" or "insert" or "update" or "delete" or "with" or "queryBuilder" =>
                new KnexQuery(migration),
            _ => null,
        };
}

/// <summary>A query on rows, which runs when it is awaited, queued or executed.</summary>
internal sealed class KnexQuery(MikroOrmFrontEnd migration) : HostValue("knex()")
{
    public override bool ReachesDatabase => false;

    public override Value? Call(Invocation call) => call.Name is "then" or "catch" or "finally" ? null : this;

    public override Value Await() => migration.Execute(migration.Code.Place, this);
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>An entity manager, a repository or the data source. Apart from raw SQL, they only work on rows.</summary>
/// <param name="runner">Null when it takes other connections, outside the migration's transaction.</param>
internal sealed class EntityManager(TypeOrmFrontEnd migration, QueryRunner? runner, string name) : HostValue(name)
{
    public override bool ReachesDatabase => runner is null;

    public override Value? Read(string member) =>
        member switch
        {
            "manager" or "driver" => this,
            "connection" or "dataSource" => new EntityManager(migration, runner: null, $"{Path}.{member}"),
            "queryRunner" => runner,
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "query":
                return OnConnection(() => migration.Query(call));
            case "transaction" when call.Arguments.Positional is [.., FunctionValue body]:
                return OnConnection(() => InTransaction(call.Place, body));
            case "getRepository" or "getTreeRepository" or "getCustomRepository" or "withRepository":
                return new EntityManager(migration, runner, $"{Path}.{call.Name}()");
            case "escape" when call.Arguments[0] is { } identifier:
                return Of(Identifier.Quote(ScriptLiterals.Text(identifier)));
            case "create" or "merge" or "getMetadata" or "hasMetadata":
                return call;
            case "synchronize" or "dropDatabase" or "runMigrations" or "createQueryRunner":
                migration.Output.Unknown(call.Place, $"a call of {UnknownCalls.NameOf(call)}", Reach.Everything);
                return call;
            default:
                return EntityCalls.Run(migration.Output, call);
        }
    }

    private Value InTransaction(Place place, Value body)
    {
        var connection = runner ?? new QueryRunner(migration);
        connection.Begin(place);
        var result = migration.Code.Await(migration.Code.Call(body, new EntityManager(migration, connection, Path)));
        connection.End(place, commits: true);
        return result;
    }

    private Value OnConnection(Func<Value> work)
    {
        if (runner is not null)
        {
            return work();
        }

        var ownTransaction = migration.Output.Transaction;
        migration.Output.Transaction = TransactionMode.None;
        var result = work();
        migration.Output.Transaction = ownTransaction;
        return result;
    }
}

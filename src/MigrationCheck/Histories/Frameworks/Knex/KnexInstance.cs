using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>The <c>knex</c> that a migration gets, or a transaction made from it.</summary>
internal sealed class KnexInstance(KnexFrontEnd knex) : HostValue("knex")
{
    private bool _endsTransaction;

    public override Value? Read(string member) =>
        member switch
        {
            "schema" => new SchemaBuilder(knex),
            "fn" => new Functions(knex),
            "client" => Client(),
            "isTransaction" => Of(knex.Output.Transaction != TransactionMode.None),
            "commit" => new Method("knex.commit", Commit),
            "rollback" => new Method("knex.rollback", RollBack),
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        var given = ChainCall.Of(call);
        switch (given.Name)
        {
            case "raw":
                return new RawQuery(knex, given[0], given[1]);
            case "transaction":
                return Transaction(given[0]);
            case "queryBuilder":
                return new QueryBuilder(knex);
            case "ref":
                return new RawQuery(knex, TextValue.Plain(knex.Name(given[0])), Undefined);
            case "batchInsert":
                return new QueryBuilder(knex).With("table", given[0]).With("insert", given[1]).Await();
            case "":
                return new QueryBuilder(knex).With("table", given[0]);
            case "then":
                return null;
            default:
                return QueryWriter.StartsQuery(given.Name) ? new QueryBuilder(knex).Call(call) : null;
        }
    }

    // These answer the usual tests of the dialect.
    private MapValue Client() =>
        Described(
            ("dialect", Of("postgresql")),
            ("driverName", Of("pg")),
            ("config", Described(("client", Of(knex.ClientName)))),
            ("constructor", Described(("name", Of("Client_PG"))))
        );

    private static MapValue Described(params (string Key, Value Value)[] entries)
    {
        var map = new MapValue { IsPartial = true };
        foreach (var (key, value) in entries)
        {
            map.Entries[key] = value;
        }

        return map;
    }

    private Value Transaction(Value body)
    {
        var transaction = new KnexInstance(knex);
        if (body != Undefined && body.AsMap is null)
        {
            return knex.InTransaction(() => knex.Code.Await(knex.Code.Call(body, transaction)));
        }

        if (knex.Output.Transaction == TransactionMode.None)
        {
            knex.Output.Transaction = TransactionMode.Wrapped;
            transaction._endsTransaction = true;
        }

        return transaction;
    }

    private void Commit()
    {
        if (_endsTransaction)
        {
            knex.Output.Commit();
            knex.Output.Transaction = TransactionMode.None;
        }
    }

    // A rollback is nearly always in a handler of errors, and what such a handler guards is conditional already.
    private void RollBack()
    {
        if (knex.Code.Branches.IsCertain)
        {
            knex.Output.Unknown(knex.Code.Place, "a rollback", Reach.Everything);
        }
    }

    /// <summary>A method that may be passed on as a function.</summary>
    private sealed class Method(string name, Action run) : HostValue(name)
    {
        public override Value Call(Invocation call)
        {
            run();
            return Undefined;
        }
    }

    /// <summary><c>knex.fn</c>.</summary>
    private sealed class Functions(KnexFrontEnd knex) : HostValue("knex.fn")
    {
        public override bool ReachesDatabase => false;

        public override Value? Call(Invocation call)
        {
            var precision = call.Arguments[0] is { } digits ? $"({Text(digits)})" : "";
            var sql = call.Name switch
            {
                "now" => $"CURRENT_TIMESTAMP{precision}",
                "uuid" => "(gen_random_uuid())",
                _ => null,
            };
            return sql is null ? null : new RawQuery(knex, TextValue.Plain(sql), Undefined);
        }
    }
}

using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>
/// What <c>op.batch_alter_table</c> gives. On PostgreSQL, each operation is sent as it would be without.
/// </summary>
internal sealed class BatchOperations(AlembicOperations operations, Arguments batch) : HostValue("batch_op")
{
    public override Value? Call(Invocation call)
    {
        if (call.Name == "f")
        {
            return call;
        }

        // The operations on constraints and indexes take the table after the name.
        var takesTableFirst =
            call.Name.Contains("_column", StringComparison.Ordinal)
            || call.Name.Contains("_table", StringComparison.Ordinal);
        var arguments = new Arguments(call.Arguments.Positional);
        var table = batch[0, "table_name"] ?? Value.Unknown;
        arguments.Named.AddAll(call.Arguments.Named);
        arguments.Named.Entries["table_name"] = table;
        arguments.Named.Entries["schema"] = batch[1, "schema"] ?? Value.Null;
        arguments.Positional.Insert(takesTableFirst ? 0 : Math.Min(1, arguments.Positional.Count), table);
        return operations.TryRun(call.Place, call.Name, arguments) ? Null : null;
    }
}

/// <summary>What <c>autocommit_block()</c> gives: it commits, and sends each statement inside on its own.</summary>
internal sealed class AutocommitBlock(SqlOutput output) : HostValue("autocommit_block")
{
    private TransactionMode _before;

    public override Value Enter()
    {
        _before = output.Transaction;
        output.Commit();
        output.Transaction = TransactionMode.None;
        return Null;
    }

    public override void Exit() => output.Transaction = _before;
}

/// <summary>Rows, or facts about the schema, that the database gives. Reading them changes nothing.</summary>
internal sealed class DatabaseAnswer() : HostValue("result")
{
    public override bool ReachesDatabase => false;

    public override Value? Read(string member) => member == "rowcount" ? Unknown : null;

    public override Value Call(Invocation call) => call.Name is "scalars" or "mappings" ? this : Unknown;
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>What <c>sequelize.transaction()</c> gives.</summary>
internal sealed class SequelizeTransaction : HostValue
{
    private readonly SequelizeFrontEnd _migration;
    private bool _isOpen = true;

    private SequelizeTransaction(SequelizeFrontEnd migration)
        : base("transaction")
    {
        _migration = migration;
        migration.OpenTransactions++;
    }

    /// <summary>Models are given it too, and they only write rows.</summary>
    public override bool ReachesDatabase => false;

    /// <summary>With a function, it commits when that ends. Without one, the code has to.</summary>
    public static Value Start(SequelizeFrontEnd migration, Invocation call)
    {
        var transaction = new SequelizeTransaction(migration);
        if (call.Arguments.Positional is not [.., { Resolved: FunctionValue body }])
        {
            return transaction;
        }

        var result = migration.Code.Await(migration.Code.Call(body, transaction));
        transaction.End();
        return result;
    }

    public override Value? Read(string member) => member == "LOCK" ? Unknown : null;

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "commit":
                End();
                return Undefined;
            case "rollback":
                RollBack(call.Place);
                return Undefined;
            default:
                return null;
        }
    }

    // A rollback in a handler only follows an error, and what the handler guards is conditional already.
    private void RollBack(Place place)
    {
        if (_migration.Code.Branches.IsCertain)
        {
            _migration.Output.Unknown(place, "a rollback", Reach.Everything);
            End();
        }
    }

    private void End()
    {
        if (!_isOpen)
        {
            return;
        }

        _isOpen = false;
        _migration.OpenTransactions--;
        if (_migration.OpenTransactions == 0 && _migration.Translation.UsesTransaction != true)
        {
            _migration.Output.Commit();
        }
    }
}

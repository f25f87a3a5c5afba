using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>
/// Runs the <c>up</c> of each migration class in a file, in the transaction that TypeORM would give it.
/// </summary>
internal sealed class TypeOrmFrontEnd : FrontEnd
{
    public TypeOrmFrontEnd(Translation translation, TypeOrmHistory history)
        : base(translation)
    {
        History = history;
        Output.Schema = history.Schema;
    }

    public TypeOrmHistory History { get; }

    public KnownSchema Schema => History.Schema;

    public void Send(Place place, string sql)
    {
        ProvideOwnObjects(place, sql);
        Output.Send(place, sql);
    }

    /// <summary>Takes a call of <c>query(sql, parameters)</c>.</summary>
    public Value Query(Invocation call) =>
        Query(call.Place, QueryParameters.Bind(call.Arguments[0] ?? Value.Unknown, call.Arguments[1]));

    public Value Query(Place place, Value sql)
    {
        ProvideOwnObjects(place, ScriptLiterals.Text(sql));
        Output.SendRaw(place, sql);
        return Value.Unknown;
    }

    public override Value? Read(Reference reference)
    {
        var isDialect = reference is { Name: "type", Target: Reference { Name: "options", Target: EntityManager } };
        return isDialect ? Value.Of("postgres") : null;
    }

    public override Value? Call(Invocation call)
    {
        // The application's own data source, or an entity class, sends SQL on another connection.
        var isOwnQuery = call is { Name: "query", Receiver: Reference { IsImported: true } };
        return IsRunning && isOwnQuery && call.Arguments[0]?.Resolved is TextValue
            ? new EntityManager(this, runner: null, call.Callee.Path).Call(call)
            : TableObjects.Call(call);
    }

    protected override void Run(ModuleValue module)
    {
        List<MigrationClass> migrations = [.. MigrationClass.In(module)];
        if (migrations.Count == 0)
        {
            Output.Unknown(Translation.File.Start, "a file that exports no migration class", Reach.Everything);
        }

        // A class without a timestamp beside one that has it is only their base.
        foreach (var migration in migrations.Where(each => each.Timestamp is not null || each == migrations[0]))
        {
            Run(migration);
        }
    }

    private void Run(MigrationClass migration)
    {
        var instance = Code.Call(migration.Type);
        Output.Transaction = TransactionOf(OwnChoiceOf(instance));
        Code.Place = migration.Type.Place;
        Code.Await(Code.Call(Code.Members.ReadMethod(instance, "up"), new QueryRunner(this)));
        if (Output.Transaction == TransactionMode.Wrapped)
        {
            Output.Commit();
        }
    }

    private bool? OwnChoiceOf(Value instance)
    {
        var member = Members.Find(instance, "transaction");
        var option = member is FunctionValue getter ? Code.Call(getter) : member;
        return TransactionOption.Read(this, option);
    }

    private TransactionMode TransactionOf(bool? ownChoice)
    {
        if (ownChoice is { } isTransactional)
        {
            // The default mode refuses such a migration, so the project must pass another one somewhere.
            History.Mode ??= "each";
            return isTransactional ? TransactionMode.Wrapped : TransactionMode.None;
        }

        return (History.Mode, Translation.UsesTransaction) switch
        {
            (_, false) or ("none", null) => TransactionMode.None,
            ("each" or "none", _) => TransactionMode.Wrapped,
            _ => TransactionMode.WholeDeploy,
        };
    }

    private void ProvideOwnObjects(Place place, string sql)
    {
        foreach (var own in History.OwnObjects)
        {
            own.Provide(this, place, sql);
        }
    }
}

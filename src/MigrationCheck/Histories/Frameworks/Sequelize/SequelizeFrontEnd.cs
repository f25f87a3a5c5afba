using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Runs a migration's <c>up</c>. A statement is in a transaction only if its call is given one.</summary>
internal sealed class SequelizeFrontEnd : FrontEnd
{
    private readonly OwnObject _bookkeeping;
    private readonly QueryInterface _queryInterface;

    public SequelizeFrontEnd(Translation translation, KnownSchema schema, OwnObject bookkeeping)
        : base(translation)
    {
        Schema = schema;
        Output.Schema = schema;
        _bookkeeping = bookkeeping;
        _queryInterface = new QueryInterface(this);
    }

    /// <summary>The package, whose types and helpers stay as they are written.</summary>
    public static Reference Package => new(target: null, "sequelize");

    public KnownSchema Schema { get; }

    public int OpenTransactions { get; set; }

    /// <summary>Sends one query, in the transaction that the options of its call name.</summary>
    public void Send(Place place, Value sql, Value? options)
    {
        Output.Transaction = TransactionFor(options);
        _bookkeeping.Provide(this, place, ScriptLiterals.Text(sql));
        Output.SendRaw(place, sql);
    }

    /// <summary>The symbol <c>Op.ne</c> becomes the text <c>$ne</c>, which old versions took in its place.</summary>
    public override Value? Read(Reference reference) =>
        reference switch
        {
            { Target: Reference { Name: "Op" } } => Value.Of($"${reference.Name}"),
            { Name: "dialect", Target: Reference { Name: "options", Target: QueryInterface } } => Value.Of("postgres"),
            { Name: "name", Target: Reference { Name: "dialect", Target: QueryInterface } } => Value.Of("postgres"),
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        var path = call.Callee.Path;
        var isOfPackage =
            path.StartsWith("sequelize.", StringComparison.Ordinal)
            || path.StartsWith("@sequelize/", StringComparison.Ordinal);
        var isDescription = SqlExpressions.IsHelper(call.Name) || DataTypes.IsTypeName(call.Name);
        if (isOfPackage && isDescription)
        {
            return call;
        }

        // The application's own instance leads to the same database.
        var isOwnInstance =
            call.Receiver is Reference instance && instance.Path.EndsWith("sequelize", StringComparison.Ordinal);
        return isOwnInstance && call.Name is "query" or "transaction" or "getQueryInterface"
            ? _queryInterface.Call(call)
            : null;
    }

    protected override void Run(ModuleValue module)
    {
        if (MigrationExports.Up(module) is not { } up)
        {
            Output.Unknown(Translation.File.Start, "a file that exports no function \"up\"", Reach.Everything);
            return;
        }

        Code.Await(Code.Call(up, _queryInterface, Package));
    }

    private TransactionMode TransactionFor(Value? options)
    {
        if (Translation.UsesTransaction == true)
        {
            return TransactionMode.Wrapped;
        }

        var given = options?.AsMap?.Read("transaction") ?? (options is { IsUnknown: true } ? options : Value.Null);
        return OpenTransactions > 0 && !given.IsNull ? TransactionMode.Wrapped : TransactionMode.None;
    }
}

using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Acts out Active Record for one migration, or for <c>schema.rb</c>.</summary>
internal sealed class RailsFrontEnd : FrontEnd
{
    private readonly Session _session;
    private readonly Connection _connection;
    private bool _optsOutOfTransaction;
    private bool _hasDefinedSchema;
    private ClassValue? _reopenedClass;

    public RailsFrontEnd(Translation translation, RailsProject project, KnownSchema schema)
        : base(translation)
    {
        Output.Schema = schema;
        Output.OfferEdits(new RailsEditor(translation.File, project));
        _session = new Session(Code, Output, schema, project);
        _connection = new Connection(_session) { Extension = CallExtension };
    }

    /// <summary>For <c>schema.rb</c>, the version of the last migration that it holds.</summary>
    public decimal? DumpedVersion { get; private set; }

    public override Value? Read(Reference reference) =>
        reference is { Name: "@connection" } ? _connection : _session.Project.Code.Constant(reference);

    public override Value? Call(Invocation call)
    {
        var isOnMigration =
            call.Receiver is null or { Path: "ActiveRecord.Migration" } || MigrationClasses.IsMigration(call.Receiver);
        switch (call.Name)
        {
            case "disable_ddl_transaction!":
                _optsOutOfTransaction = true;
                return Value.Null;
            case "connection" or "lease_connection" or "retrieve_connection":
                return _connection;
            case "connection_pool":
                return call;
            case "with_connection" when call.Arguments.Block is { } block:
                return Code.Call(block, _connection);
            case "transaction":
                return _connection.Call(call);
            case "define" when call.Arguments.Block is { } definitions && SchemaVersion(call.Receiver) is { } version:
                DumpedVersion = call.Arguments["version"]?.AsNumber;
                return DefineSchema(definitions, version);
            case "class_eval" when !IsRunning && call.Arguments.Block is FunctionValue body:
                return Reopen(call, body);
            case "up" or "down" or "migrate" when call.Receiver is ObjectValue other:
                _connection.Migrate(other.Class, isUp: (call.Arguments[0]?.AsString ?? call.Name) == "up");
                return Value.Null;
            case "send" or "public_send" when isOnMigration && call.Arguments[0]?.AsString is { } method:
                call.Arguments.Positional.RemoveAt(0);
                return Code.Call(new Reference(target: null, method), call.Arguments);
        }

        var isCommand = isOnMigration && (IsRunning || _hasDefinedSchema);
        return isCommand
            ? _connection.Call(call)
            : new RailsValues(_session.Project).Call(call) ?? new Models(_session).Call(call);
    }

    protected override void Run(ModuleValue module)
    {
        if (_hasDefinedSchema)
        {
            return;
        }

        if ((_reopenedClass ?? MigrationClasses.Find(module)) is not { } migration)
        {
            Output.Unknown(Translation.File.Start, "no class of a migration is found", Reach.Everything);
            return;
        }

        var optsOut = _optsOutOfTransaction || migration.Find("disable_ddl_transaction") is { AsBool: true };
        Output.Transaction =
            optsOut || Translation.UsesTransaction == false ? TransactionMode.None : TransactionMode.Wrapped;
        _connection.Migrate(migration, isUp: true);
    }

    protected override Reach? ReachOf(Invocation call)
    {
        // Outside the migration's methods, calls are declarations such as a model's belongs_to.
        var runsNow = IsRunning || _hasDefinedSchema || UnknownCalls.IsGivenDatabase(call);
        return runsNow ? RailsCalls.ReachOf(call) : null;
    }

    // A dump without a version is from before Rails 7.
    private static decimal? SchemaVersion(Value? receiver) =>
        receiver switch
        {
            Reference { Path: "ActiveRecord.Schema" } => 6.1m,
            OperatorValue { Operands: [{ Path: "ActiveRecord.Schema" }, var version] } => MigrationClasses.NumberIn(
                version
            ),
            _ => null,
        };

    private Value DefineSchema(Value definitions, decimal version)
    {
        var outerVersion = _connection.Version;
        _hasDefinedSchema = true;
        _connection.Version = version;
        Code.Call(definitions);
        _connection.Version = outerVersion;
        return Value.Null;
    }

    /// <summary>Some gems declare the class for whichever Rails there is, and then add its methods.</summary>
    private Value Reopen(Invocation call, FunctionValue body)
    {
        var members = new Scope(body.Closure);
        var type = new ClassValue(call.Receiver?.Path ?? "", members, call.Place);
        type.Bases.Add(
            call.Receiver as ClassValue ?? (Value)new Reference(target: null, "ActiveRecord").Member("Migration")
        );
        members.Names[NameForm.Self] = type;
        Code.Evaluate(body.Form.Body, members);
        _reopenedClass = (members["change"] ?? members["up"]) is null ? _reopenedClass : type;
        return Value.Null;
    }

    private Value? CallExtension(Invocation call) =>
        _session.Project.Code.Extension(call.Name) is { } method
            ? Code.Call(method.BoundTo(_connection), call.Arguments)
            : null;
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Acts out Alembic and SQLAlchemy for one revision.</summary>
internal sealed class AlembicFrontEnd : FrontEnd
{
    private const string Op = "alembic.op";

    private readonly AlembicOperations _operations;
    private readonly AlembicConnection _connection;

    public AlembicFrontEnd(Translation translation, AlembicHistory history, KnownSchema schema)
        : base(translation)
    {
        Schema = schema;
        Output.Schema = schema;
        _operations = new AlembicOperations(this, history);
        _connection = new AlembicConnection(this);
        Output.OfferEdits(new AlembicEditor(translation.File, history));
        Output.Transaction = translation.UsesTransaction == false ? TransactionMode.None : history.Transaction;
    }

    public KnownSchema Schema { get; }

    public override Value? Call(Invocation call)
    {
        if (call.Receiver is Reference { Path: Op or "alembic.context" })
        {
            return CallAlembic(call);
        }

        if (
            call.Name is "create" or "drop"
            && call.Receiver?.Resolved is Invocation target
            && TryCreateOrDrop(call, target)
        )
        {
            return Value.Null;
        }

        return IsOfSqlAlchemy(call) ? CallSqlAlchemy(call) : null;
    }

    protected override void Run(ModuleValue module)
    {
        var upgrade = module.Scope["upgrade"];
        if (upgrade is not FunctionValue { Form.Parameters.Count: 0 } && upgrade is not Reference)
        {
            // With several databases, upgrade(engine_name) picks a function by name.
            Output.Unknown(Translation.File.Start, "a revision without a plain upgrade()", Reach.Everything);
            return;
        }

        Code.Call(upgrade);
    }

    protected override Reach? ReachOf(Invocation call)
    {
        var reach = base.ReachOf(call);
        if (call.Receiver?.Path == Op || call.Arguments.All.Any(argument => argument.Path == Op))
        {
            return call.Name == "create_entity" ? Reach.NewObjects : Reach.Everything;
        }

        // Any function can import op. One that is called for its effect, and not with a session, probably does.
        var isPlainFunction = call.Callee is Reference { IsImported: true } or Reference { Target: null };
        var hasSession = call.Arguments.All.Any(argument => argument is AlembicConnection { ReachesDatabase: false });
        var createsTables =
            call.Name is "create_all" or "drop_all" or "create" or "drop"
            && call.Receiver?.Path.StartsWith("sqlalchemy.", StringComparison.Ordinal) == true;
        var mayUseOp = isPlainFunction && call.IsStatement && !hasSession;
        return reach is not null && (mayUseOp || createsTables) ? Reach.Everything : reach;
    }

    private static bool IsOfSqlAlchemy(Invocation call) =>
        call.Callee.Path.Split('.')[0] is "sqlalchemy" or "sqlalchemy_utils" or "sqlmodel" or "citext" or "pgvector"
        || call.Callee.Path.StartsWith("alembic_postgresql_enum.", StringComparison.Ordinal);

    private Value? CallAlembic(Invocation call)
    {
        switch (call.Name)
        {
            case "f" or "inline_literal" or "get_x_argument":
                return call;
            case "get_bind" or "get_context":
                return _connection;
            case "is_offline_mode":
                return Value.False;
            case "execute":
                _connection.Execute(call);
                return Value.Null;
            case "batch_alter_table":
                if (call.Arguments[2, "recreate"] is { AsString: not ("auto" or "never") })
                {
                    Output.Unknown(call.Place, "a batch that copies its table to a new one", Reach.Rows);
                }

                return new BatchOperations(_operations, call.Arguments);
            default:
                return _operations.TryRun(call.Place, call.Name, call.Arguments) ? ResultOf(call) : null;
        }
    }

    // create_table returns the table, for bulk_insert.
    private static Value ResultOf(Invocation call) =>
        call.Name == "create_table"
            ? new Invocation(new Reference(target: null, "sqlalchemy").Member("Table"), call.Arguments, call.Place)
            : Value.Null;

    /// <summary>Most of SQLAlchemy only builds objects, which are read when an operation is given them.</summary>
    private Value? CallSqlAlchemy(Invocation call) =>
        call.Name switch
        {
            "Session" or "sessionmaker" or "scoped_session" => new AlembicConnection(this, isSession: true),
            "inspect" or "from_engine" or "Inspector" => Inspect(call.Arguments.All.FirstOrDefault()),
            "create" or "drop" or "create_all" or "drop_all" or "execute" or "connect" or "begin" => null,

            _ => call,
        };

    // Anything but the migration's connection may be a model, or another database.
    private HostValue Inspect(Value? subject) => subject == _connection ? new Inspector(Schema) : new DatabaseAnswer();

    private bool TryCreateOrDrop(Invocation call, Invocation target)
    {
        var isCreate = call.Name == "create";
        var checkFirst = call.Arguments[1, "checkfirst"]?.AsBool;
        if (SaTypes.Read(target).Enum is { } type)
        {
            // Only the dialect's own ENUM checks by default.
            var checksFirst = checkFirst ?? target.Name == "ENUM";
            Action<Place, SaEnum, bool> run = isCreate ? _operations.Enums.Create : _operations.Enums.Drop;
            run(call.Place, type, checksFirst);
            return true;
        }

        if (target.Name != "Table" || SaStatements.TableOf(target) is not { } table)
        {
            return false;
        }

        var arguments = new Arguments([Value.Of(table.Name), .. target.Arguments.Positional.Skip(2)]);
        arguments.Named.AddAll(target.Arguments.Named);
        arguments.Named.Entries[isCreate ? "if_not_exists" : "if_exists"] = Value.Of(checkFirst == true);
        return _operations.TryRun(call.Place, $"{call.Name}_table", arguments);
    }
}

using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The migration's connection, which also takes the calls that a migration makes on itself.</summary>
internal sealed class Connection(Session session) : HostValue("connection")
{
    // What reversible and up_only become inside revert.
    public const string ReversibleDown = "reversible.down";
    public const string DownOnly = "up_only.down";

    private readonly Stack<Recording> _recordings = new();

    public decimal Version { get; set; } = MigrationClasses.CurrentVersion;

    /// <summary>Finds a method that the project adds to connections.</summary>
    public Func<Invocation, Value?>? Extension { get; set; }

    public override Value? Call(Invocation call) => Run(Command.Of(call, Version)) ?? Extension?.Invoke(call);

    /// <summary>Runs a migration's class forwards, or backwards.</summary>
    public void Migrate(ClassValue type, bool isUp)
    {
        var outerVersion = Version;
        Version = MigrationClasses.VersionOf(type);
        var migration = new ObjectValue(type, new Arguments(), type.Place);
        if (Members.Find(migration, "change") is FunctionValue change)
        {
            session.When(isUp, () => session.Code.Call(change));
            session.When(!isUp, () => Revert(() => session.Code.Call(change)));
        }
        else if (Members.Find(migration, isUp ? "up" : "down") is { } method)
        {
            session.Code.Call(method);
        }
        else if (Members.Find(migration, "migrate") is { } migrate)
        {
            session.Code.Call(migrate, Of(isUp ? "up" : "down"));
        }
        else if (MigrationClasses.HasUnreadBase(type))
        {
            session.Output.Unknown(type.Place, "a migration whose steps are in its base class", Reach.Everything);
        }

        Version = outerVersion;
    }

    private Value? Run(Command command)
    {
        if ((RunAtOnce(command) ?? new SchemaQuestions(session).Answer(command)) is { } result)
        {
            return result;
        }

        if (_recordings.TryPeek(out var recording))
        {
            return TryRecord(recording, command) ? Null : null;
        }

        return RunForward(command) ?? (new SchemaCommands(session).TryRun(command) ? Null : null);
    }

    /// <summary>The commands that <c>revert</c> does not wait with.</summary>
    private Value? RunAtOnce(Command command)
    {
        switch (command.Name)
        {
            case "safety_assured"
            or "say_with_time"
            or "suppress_messages"
            or "uncached"
            or "without_statement_timeout":
            case "disable_statement_timeout" when command.Block is not null:
                return session.RunBlock(command);
            case "transaction" or "with_lock_retries":
                return InTransaction(command);
            case "change_table":
                return session.RunBlock(command, new TableBlock(command, Run));
            case "revert":
                Revert(command);
                return Null;
            case "reverting?":
                return Of(_recordings.Count % 2 == 1);
            case "say" or "announce" or "write" or "clear_cache!" or "clear_query_cache" or "schema_cache":
            case "disable_statement_timeout" or "reload_type_map" or "reconnect!":
                return Unknown;
            default:
                return null;
        }
    }

    private Value? RunForward(Command command)
    {
        switch (command.Name)
        {
            case "execute" or "exec_query" or "exec_update" or "exec_delete" or "exec_insert" or "query":
            case "select_all" or "select_one" or "select_value" or "select_values" or "select_rows":
            case "update" or "insert" or "delete" when command[0]?.Resolved is TextValue:
                session.Output.SendRaw(command.Place, command[0] ?? Unknown);
                return Unknown;
            case "reversible" or ReversibleDown:
                return session.RunBlock(command, new Direction(session, command.Name == "reversible" ? "up" : "down"));
            case "up_only":
                return session.RunBlock(command);
            case DownOnly:
                return Null;
            case "commit_db_transaction" or "begin_db_transaction":
                session.Output.Commit();
                session.Output.Transaction =
                    command.Name == "begin_db_transaction" ? TransactionMode.Wrapped : TransactionMode.None;
                return Null;
            case "reset_pk_sequence!" or "set_pk_sequence!":
                session.Output.Unknown(command.Place, $"a call of {command.Name}", Reach.Rows);
                return Null;
            default:
                return null;
        }
    }

    private Value InTransaction(Command command)
    {
        var output = session.Output;

        // An error in a transaction of the code's own ends only that one.
        session.Code.Precautions.HasSavepoint |=
            output.Transaction == TransactionMode.None || command.IsOn("requires_new");
        if (output.Transaction != TransactionMode.None)
        {
            return session.RunBlock(command);
        }

        output.Transaction = TransactionMode.Wrapped;
        var result = session.RunBlock(command);
        output.Commit();
        output.Transaction = TransactionMode.None;
        return result;
    }

    private void Revert(Command command)
    {
        foreach (var other in command.Values.Reverse())
        {
            if (other.Resolved is ClassValue type)
            {
                Migrate(type, isUp: false);
            }
            else
            {
                session.Output.Unknown(
                    command.Place,
                    "the way back of a migration that is not found",
                    Reach.Everything
                );
            }
        }

        Revert(() => session.RunBlock(command));
    }

    private void Revert(Action body)
    {
        var recording = new Recording(session.Code.Branches.Current, Inverses: []);
        _recordings.Push(recording);
        body();
        _recordings.Pop();
        foreach (var (inverse, isCertain) in Enumerable.Reverse(recording.Inverses))
        {
            session.When(isCertain ? true : null, () => Run(inverse));
        }
    }

    private bool TryRecord(Recording recording, Command command)
    {
        if (Inverses.Of(command) is not { } inverse)
        {
            return false;
        }

        recording.Inverses.Add((inverse, session.Code.Branches.Current == recording.Branch));
        return true;
    }

    /// <summary>What a <c>revert</c> will run, last first, when its block has ended.</summary>
    private sealed record Recording(int Branch, List<(Command Command, bool IsCertain)> Inverses);

    /// <summary>The argument of a <c>reversible</c> block.</summary>
    private sealed class Direction(Session session, string running) : HostValue("direction")
    {
        public override Value? Call(Invocation call)
        {
            if (call.Name is not ("up" or "down"))
            {
                return null;
            }

            return call.Name == running && call.Arguments.Block is { } block ? session.Code.Call(block) : Null;
        }
    }
}

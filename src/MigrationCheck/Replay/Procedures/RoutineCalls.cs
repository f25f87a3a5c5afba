using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Runs the bodies of the routines that a migration calls, directly or through triggers.</summary>
internal sealed class RoutineCalls(ControlStructures control, Database database, IReplayObserver observer)
{
    private const int MaxCallDepth = 4;

    // A call is reported as not followed only if this count rises while it runs.
    private int _effectCount;

    /// <summary>Notes that something may have changed the database.</summary>
    public void NoteEffect() => _effectCount++;

    public void Run(CallRoutine operation, Site site, Frame frame)
    {
        var call = operation.Call;
        var overloads = database.Catalog.FindRoutines(call.Function);
        var effectsBefore = _effectCount;

        // Only a volatile routine can write. All are chosen first, because running one may redefine another.
        var candidates = overloads.Where(routine => routine.Definition.IsVolatile && Accepts(routine)).ToList();
        foreach (var routine in candidates)
        {
            database.Rows.GeneratedIds.NoteCall(database.Catalog.Now.Migration);
            RunBody(routine, ArgumentsFor(routine, call, frame), site, frame);
        }

        if (operation.IsForEffect && !overloads.Any(Accepts) && !Builtins.IsHarmless(call.Function))
        {
            AdmitUnknownBody();
        }

        var hadEffect = _effectCount != effectsBefore;
        if (hadEffect && frame.Calls.Count == 0)
        {
            observer.Skipped(site, $"call of {call.Function}()");
        }

        bool Accepts(Routine routine) => routine.Accepts(call.Arguments.Count);
    }

    public void FireTriggers(DataOperation write, Table table, Site site, Frame frame)
    {
        // A trigger's writes matter only if they could undo something that is known.
        if (!database.Rows.MayKnowAboutOtherTablesThan(table))
        {
            return;
        }

        foreach (var trigger in Triggers.FiredBy(write, table))
        {
            if (trigger.Function is { } function)
            {
                RunBody(function, arguments: [], site, frame with { IsInTrigger = true });
            }
            else if (trigger.IsRule)
            {
                database.ApplyDoubt(Doubt.Rows);
            }
        }
    }

    private Dictionary<string, Variable> ArgumentsFor(Routine routine, Call call, Frame caller)
    {
        var arguments = new Dictionary<string, Variable>();
        foreach (var (name, value) in routine.Bind(call))
        {
            // PostgreSQL refuses a routine with two parameters of one name, but the replay goes on past that.
            arguments[name] = Variable.Of(value, database.Rows, caller, isForRoutine: true);
        }

        return arguments;
    }

    private void RunBody(Routine routine, Dictionary<string, Variable> arguments, Site site, Frame caller)
    {
        var isRecursive = caller.Calls.Contains(routine);
        if (isRecursive)
        {
            return;
        }

        if (caller.Calls.Count == MaxCallDepth || routine.Definition.Body.Value is not { } body)
        {
            AdmitUnknownBody();
            return;
        }

        var catalog = database.Catalog;
        var callersPath = catalog.SearchPath;
        catalog.SearchPath = routine.Definition.SearchPath ?? callersPath;

        // The routine may have been replaced outside the history, so its body only tells what may have happened.
        var frame = caller with { Variables = arguments, Records = [], Calls = [.. caller.Calls, routine] };
        control.RunGuarded(body, site, frame);
        catalog.SearchPath = callersPath;
    }

    private void AdmitUnknownBody()
    {
        NoteEffect();
        database.ApplyDoubt(Doubt.All);
    }
}

using MigrationCheck.Histories;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>
/// Runs statements one operation at a time. It hands conditions and loops to <see cref="ControlStructures"/>,
/// calls to <see cref="RoutineCalls"/>, and each change to <see cref="Applier"/>.
/// </summary>
internal sealed class Interpreter
{
    private const int MaxNesting = 200;

    private readonly Database _database;
    private readonly IReplayObserver _observer;
    private readonly Applier _applier;
    private readonly NameChanges _names;
    private readonly ControlStructures _control;
    private readonly RoutineCalls _calls;
    private int _nesting;

    public Interpreter(Database database, IReplayObserver observer)
    {
        _database = database;
        _observer = observer;
        _applier = new Applier(database, observer);
        _names = new NameChanges(database);
        _control = new ControlStructures(this, database);
        _calls = new RoutineCalls(_control, database, observer);
    }

    private Catalog Catalog => _database.Catalog;

    public void Run(Site site, Frame frame) => RunStatement(site.Statement, site, frame);

    /// <summary>Runs something that may not happen: afterwards, only what is true either way is known.</summary>
    /// <param name="leavesDoubt">False when the objects that it makes are there either way.</param>
    public T Conditionally<T>(Func<T> run, bool leavesDoubt = true)
    {
        var wasConditional = Catalog.IsConditional;
        Catalog.IsConditional |= leavesDoubt;
        _database.Rows.EnterBranch();

        var result = run();

        _database.Rows.LeaveBranch();
        Catalog.IsConditional = wasConditional;
        return result;
    }

    /// <summary>Reports something that cannot be followed, and gives up what it may have made false.</summary>
    public void Skip(Site site, string reason, Doubt doubt)
    {
        _observer.Skipped(site, reason);
        _database.ApplyDoubt(doubt);
    }

    /// <summary>Reports SQL with unknown parts, and gives up only what its known parts do not rule out.</summary>
    public void SkipPartlyKnown(Site site, string reason, string sql) =>
        AdmitPartlyKnown([.. ScriptParser.Parse(SqlText.Of(sql))], site, Frame.TopLevel, reason);

    /// <summary>Runs the statements of a body, from the one at <paramref name="start"/> on.</summary>
    public Flow RunAll(IReadOnlyList<Statement> body, Site site, Frame frame, int start = 0)
    {
        // Whatever a routine does is reported at its call.
        var isInRoutine = frame.Calls.Count > 0;
        for (var position = start; position < body.Count; position++)
        {
            var statement = body[position];
            var flow = RunStatement(statement, isInRoutine ? site : site.Enter(statement), frame);
            if (flow == Flow.Continues)
            {
                continue;
            }

            var surelyLeaves = statement.Operations[^1] is Leave;
            if (surelyLeaves)
            {
                return flow;
            }

            return Flows.Furthest(flow, _control.RunAfterPossibleExit(body, position, site, frame));
        }

        return Flow.Continues;
    }

    private Flow RunStatement(Statement statement, Site site, Frame frame)
    {
        if (_nesting == MaxNesting)
        {
            Skip(site, "blocks nested too deeply", Doubt.All);
            return Flow.Continues;
        }

        var start = new Step(_database, site, new StatementStarts(statement), frame);
        _observer.Before(start);
        IfItRuns.Show(start, _observer);
        _names.Apply(start, statement);

        _nesting++;
        var flow = Flow.Continues;
        for (var i = 0; i < statement.Operations.Count; i++)
        {
            flow = Flows.Furthest(flow, RunOperation(statement.Operations[i], site, frame));
        }

        _nesting--;
        if (site.Migration.State == ChangeState.Merged && !frame.IsGuarded)
        {
            StandIns.NoteTablesRead(Catalog, site, statement);
        }

        return flow;
    }

    private Flow RunOperation(Operation operation, Site site, Frame frame)
    {
        var mayBeOwnCheck = _database.Deploy.IsChecked && frame is { ActsOnQueries: true, Calls.Count: 0 };
        if (mayBeOwnCheck && RowGuard.TestOf(operation) is { } test)
        {
            Intent.NoteOwnCheck(_database, site, test, frame.Scope);
        }

        switch (operation)
        {
            case DoBlock block:
                return RunBlock(block, site, frame);
            case Branch branch:
                return _control.RunBranch(branch, site, frame);
            case Loop loop:
                return _control.RunLoop(loop, site, frame);
            case TryBlock block:
                return _control.RunTry(block, site, frame);
            case Leave leave:
                return leave.IsReturn ? Flow.MayReturn : Flow.MayExit;
            default:
                RunSimpleOperation(operation, site, frame);
                return Flow.Continues;
        }
    }

    /// <summary>Runs an operation that never skips what follows it.</summary>
    private void RunSimpleOperation(Operation operation, Site site, Frame frame)
    {
        switch (operation)
        {
            case Assign assign:
                AssignVariable(assign, frame);
                break;
            case ExecuteDynamic execute:
                RunDynamic(execute, site, frame);
                break;
            case CallRoutine call:
                _observer.Before(new Step(_database, site, call, frame));
                _calls.Run(call, site, frame);
                break;
            case InSchema inSchema:
                RunInSchema(inSchema, site, frame);
                break;
            case UnknownStep unknown:
                Skip(site, unknown.Reason, Doubt.All);
                break;
            case Select or Abort:
                // These change nothing.
                break;
            default:
                Apply(operation, site, frame);
                break;
        }
    }

    private Flow RunBlock(DoBlock block, Site site, Frame frame)
    {
        if (frame.IsInBlock)
        {
            return RunAll(block.Body, site, frame);
        }

        var actsOnQueries = block.Body.AllOperations().Any(operation => operation is Abort or Delete or Update);
        RunAll(block.Body, site, frame with { Variables = [], ActsOnQueries = actsOnQueries });

        // RETURN leaves only the block, so the rest of the file still runs.
        return Flow.Continues;
    }

    private void AssignVariable(Assign assign, Frame frame)
    {
        if (frame.Variables is { } variables)
        {
            var isInRoutine = frame.Calls.Count > 0;
            variables[assign.Variable] = Variable.Of(assign.Value, _database.Rows, frame, isInRoutine);
        }
    }

    private void RunInSchema(InSchema inSchema, Site site, Frame frame)
    {
        var pathBefore = Catalog.SearchPath;
        Catalog.SearchPath = [inSchema.Schema, .. pathBefore ?? [Schema.Public]];
        RunStatement(inSchema.Elements, site, frame);
        Catalog.SearchPath = pathBefore;
    }

    private void Apply(Operation operation, Site site, Frame frame)
    {
        if (operation is not (SetSearchPath or SessionOperation or TransactionControl or UseTable or UseColumn))
        {
            _calls.NoteEffect();
        }

        var table = _applier.Apply(operation, site.At(operation.Text), frame);
        if (operation is DataOperation write && table is not null)
        {
            _calls.FireTriggers(write, table, site, frame);
        }
    }

    private void RunDynamic(ExecuteDynamic execute, Site site, Frame frame)
    {
        var text = DynamicText.Render(execute.Command, frame.Variables ?? []);
        var statements = ScriptParser.Parse(SqlText.Of(text)).ToList();
        if (TextValue.HasHole(text) || statements.AllOperations().Any(operation => operation is SyntaxError))
        {
            AdmitPartlyKnown(statements, site, frame, "dynamic SQL");
            return;
        }

        // Dynamic SQL does not see the block's variables.
        RunAll(statements, site, frame with { Variables = [] });
    }

    private void AdmitPartlyKnown(List<Statement> statements, Site site, Frame frame, string reason)
    {
        _calls.NoteEffect();
        if (frame.Calls.Count == 0)
        {
            _observer.Skipped(site, reason);
        }

        foreach (var statement in statements)
        {
            DynamicEffects.ApplyDoubt(_database, statement);
            _names.Admit(statement);
        }

        foreach (var call in statements.AllOperations().OfType<CallRoutine>())
        {
            _calls.Run(call, site, frame);
        }
    }
}

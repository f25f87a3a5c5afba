using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Follows the flow of control through statements, blocks, conditions and calls, and hands each change to <see cref="Applier"/>.</summary>
internal sealed class Interpreter(Database database, IReplayObserver observer)
{
    private const int MaxCallDepth = 4;
    private const int MaxNesting = 200;

    private readonly Applier _applier = new(database, observer);
    private int _nesting;
    private int _routineEffects;

    private enum Flow
    {
        Continues,

        /// <summary>What follows may be skipped by EXIT or CONTINUE.</summary>
        MayExit,

        /// <summary>What follows may be skipped by RETURN.</summary>
        MayReturn,
    }

    private Catalog Catalog => database.Catalog;

    public void Run(Site site, Frame frame) => RunStatement(site.Statement, site, frame);

    /// <summary>Runs something that may not happen: afterwards, only what is true either way is known.</summary>
    public T Conditionally<T>(Func<T> run, bool leavesDoubt = true)
    {
        var wasConditional = Catalog.IsConditional;
        Catalog.IsConditional |= leavesDoubt;
        database.Rows.EnterBranch();
        var result = run();
        database.Rows.LeaveBranch();
        Catalog.IsConditional = wasConditional;
        return result;
    }

    public void Skip(Site site, string reason, Doubt doubt)
    {
        observer.Skipped(site, reason);
        database.Admit(doubt);
    }

    private Flow RunAll(IReadOnlyList<Statement> body, Site site, Frame frame, int first = 0)
    {
        for (var i = first; i < body.Count; i++)
        {
            var flow = RunStatement(body[i], frame.Calls.Count == 0 ? site.Enter(body[i]) : site, frame);
            if (flow != Flow.Continues)
            {
                var (rest, last) = (i + 1, body[i].Operations[^1]);
                return last is Leave
                    ? flow
                    : Max(
                        flow,
                        Conditionally(() =>
                        {
                            AssumeNotTaken(last, frame, ending => ending is Leave);
                            return RunAll(body, site, frame with { IsGuarded = true }, rest);
                        })
                    );
            }
        }

        return Flow.Continues;
    }

    private static Flow Max(Flow a, Flow b) => a > b ? a : b;

    private Flow RunStatement(Statement statement, Site site, Frame frame)
    {
        if (_nesting == MaxNesting)
        {
            Skip(site, "blocks nested too deeply", Doubt.All);
            return Flow.Continues;
        }

        _nesting++;
        var flow = Flow.Continues;
        for (var i = 0; i < statement.Operations.Count; i++)
        {
            flow = Max(flow, RunOperation(statement.Operations[i], site, frame));
        }

        _nesting--;
        return flow;
    }

    private Flow RunOperation(Operation operation, Site site, Frame frame)
    {
        if (frame is { ActsOnQueries: true, Calls.Count: 0 } && RowGuard.TestOf(operation) is { } test)
        {
            Intent.NoteOwnCheck(database, test, frame.Scope);
        }

        switch (operation)
        {
            case DoBlock block:
                var inBlock = frame.IsInBlock
                    ? frame
                    : frame with
                    {
                        Variables = [],
                        ActsOnQueries = block.Body.AllOperations().Any(part => part is Abort or Delete or Update),
                    };
                var flow = RunAll(block.Body, site, inBlock);
                return frame.IsInBlock ? flow : Flow.Continues;
            case Branch branch:
                return RunBranch(branch, site, frame);
            case Loop loop:
                return RunLoop(loop, site, frame);
            case TryBlock block:
                return RunTry(block, site, frame);
            case Leave leave:
                return leave.IsReturn ? Flow.MayReturn : Flow.MayExit;
            case Assign assign when frame.Variables is { } variables:
                variables[assign.Variable] = Evaluate(assign.Value, frame, frame.Calls.Count > 0);
                break;
            case ExecuteDynamic execute:
                RunDynamic(DynamicText.Render(execute.Command, frame.Variables ?? []), site, frame);
                break;
            case CallRoutine call:
                RunCall(call, site, frame);
                break;
            case InSchema inner:
                WithSearchPath([inner.Schema, .. Catalog.SearchPath ?? [Schema.Public]], () =>
                    RunStatement(inner.Elements, site, frame)
                );
                break;
            case UnknownStep unknown:
                Skip(site, unknown.Reason, Doubt.All);
                break;
            case not (Select or Abort or Assign):
                Apply(operation, site, frame);
                break;
        }

        return Flow.Continues;
    }

    private void Apply(Operation operation, Site site, Frame frame)
    {
        _routineEffects += operation is SetSearchPath or TransactionControl or UseTable or UseColumn ? 0 : 1;
        var table = _applier.Apply(operation, site.At(operation.Text), frame);

        // A trigger's writes matter only if they could undo something that is known.
        if (operation is DataOperation write && table is not null && database.Rows.KnowsMoreThan(table))
        {
            foreach (var trigger in Triggers.FiredBy(write, table))
            {
                if (trigger.Function is { } function)
                {
                    RunRoutine(function, [], site, frame);
                }
                else if (trigger.IsRule)
                {
                    database.Admit(Doubt.Rows);
                }
            }
        }
    }

    // In a routine only a variable's text matters, for the dynamic SQL that it may go into.
    private Variable Evaluate(Expr value, Frame frame, bool isForRoutine)
    {
        var term =
            isForRoutine && value is not Literal
                ? Terms.Guess()
                : new Evaluator(database.Rows, new Scope(frame.Scope)).Evaluate(value);
        return new Variable(
            value,
            LazyTerm.Of(frame.IsInLoop ? term : Uniqueness.Shared(term)),
            DynamicText.Render(value, frame.Variables ?? [])
        );
    }

    private Flow RunBranch(Branch branch, Site site, Frame frame)
    {
        var decision = new CatalogGuard(Catalog, frame.Variables ?? []).Decide(branch.Condition);
        Flow RunArm(IReadOnlyList<Statement> arm, bool outcome) =>
            arm.Count == 0 || (decision == !outcome && !OnlyWritesRows(arm))
                ? Flow.Continues
                : RunGuarded(
                    arm,
                    site,
                    frame,
                    () => Assume(branch.Condition, outcome, frame),
                    leavesDoubt: decision != outcome
                );
        var flow = Max(RunArm(branch.Then, true), RunArm(branch.Else, false));
        AssumeNotTaken(branch, frame, ending => ending is Abort);
        return flow;
    }

    // Such an arm is a backfill that was attempted, whether or not the replay expects it to run.
    private static bool OnlyWritesRows(IReadOnlyList<Statement> arm) =>
        arm.AllOperations().All(operation => operation is DataOperation or CallRoutine);

    private Flow RunGuarded(
        IReadOnlyList<Statement> body,
        Site site,
        Frame frame,
        Action? assume = null,
        bool leavesDoubt = true
    )
    {
        var flow = Conditionally(
            () =>
            {
                assume?.Invoke();
                return RunAll(body, site, frame with { IsGuarded = true });
            },
            leavesDoubt
        );
        Forget(body.AllOperations().OfType<Assign>().Select(assign => assign.Variable), frame);
        return flow;
    }

    /// <summary>Control got past a condition, so an arm that ends the run was not taken.</summary>
    private void AssumeNotTaken(Operation operation, Frame frame, Func<Operation, bool> endsRun)
    {
        bool Ends(IReadOnlyList<Statement> arm) => arm is [.., { Operations: [.., var last] }] && endsRun(last);
        if (operation is Branch branch && Ends(branch.Then) != Ends(branch.Else))
        {
            Assume(branch.Condition, !Ends(branch.Then), frame);
        }
    }

    private void Assume(Expr condition, bool outcome, Frame frame)
    {
        foreach (
            var ruledOut in frame.Calls.Count > 0 ? [] : RowGuard.RuledOut(condition, outcome, frame.Variables ?? [])
        )
        {
            if (Catalog.FindTable(ruledOut.Table.Name) is { } table)
            {
                DataChanges.RuleOut(database.Rows, table, ruledOut, frame.Scope);
            }
        }
    }

    private Flow RunLoop(Loop loop, Site site, Frame frame)
    {
        Forget(loop.Variables, frame);
        return RunGuarded(loop.Body, site, frame with { IsInLoop = true }) == Flow.MayReturn
            ? Flow.MayReturn
            : Flow.Continues;
    }

    private Flow RunTry(TryBlock block, Site site, Frame frame)
    {
        // Where only "already exists" is caught, the object is there either way.
        var leavesDoubt =
            block.Body.Count > 1
            || !block.Catches.All(condition => condition.StartsWith("duplicate_", StringComparison.Ordinal));
        var swallowed = block.Handlers.All(handler => handler is [.., { Operations: [.., Abort] }])
            ? []
            : block.Catches;
        var flow = RunGuarded(
            block.Body,
            site,
            frame with
            {
                Catches = [.. frame.Catches, .. swallowed],
            },
            leavesDoubt: leavesDoubt
        );
        return block.Handlers.Aggregate(flow, (soFar, handler) => Max(soFar, RunGuarded(handler, site, frame)));
    }

    private static void Forget(IEnumerable<string> names, Frame frame)
    {
        foreach (var name in names)
        {
            frame.Variables?[name] = Variable.Unknown();
        }
    }

    private void RunDynamic(string text, Site site, Frame frame)
    {
        var statements = ScriptParser.Parse(SqlText.Of(text)).ToList();
        if (
            !text.Contains(DynamicText.Hole, StringComparison.Ordinal)
            && !statements.AllOperations().Any(operation => operation is SyntaxError)
        )
        {
            RunAll(statements, site, frame with { Variables = [] });
            return;
        }

        _routineEffects++;
        if (frame.Calls.Count == 0)
        {
            observer.Skipped(site, "dynamic SQL");
        }

        statements.ForEach(statement => DynamicEffects.Admit(database, statement));
        statements.AllOperations().OfType<CallRoutine>().ToList().ForEach(call => RunCall(call, site, frame));
    }

    private void RunCall(CallRoutine operation, Site site, Frame frame)
    {
        var call = operation.Call;
        var overloads = Catalog.FindRoutines(call.Function);
        var before = _routineEffects;
        foreach (
            var routine in overloads
                .Where(routine => routine.Definition.IsVolatile && routine.Accepts(call.Arguments.Count))
                .ToList()
        )
        {
            RunRoutine(
                routine,
                routine
                    .Bind(call)
                    .ToDictionary(
                        argument => argument.Name,
                        argument => Evaluate(argument.Value, frame, isForRoutine: true)
                    ),
                site,
                frame
            );
        }

        if (
            operation.IsForEffect
            && !overloads.Any(routine => routine.Accepts(call.Arguments.Count))
            && !Builtins.IsHarmless(call.Function)
        )
        {
            _routineEffects++;
            database.Admit(Doubt.All);
        }

        if (_routineEffects != before && frame.Calls.Count == 0)
        {
            observer.Skipped(site, $"call of {call.Function}()");
        }
    }

    // The routine may have been replaced outside the history, so its body only tells what may have happened.
    private void RunRoutine(Routine routine, Dictionary<string, Variable> arguments, Site site, Frame frame)
    {
        if (frame.Calls.Contains(routine))
        {
            return;
        }

        if (frame.Calls.Count == MaxCallDepth || routine.Definition.Body.Value is not { } body)
        {
            _routineEffects++;
            database.Admit(Doubt.All);
            return;
        }

        var inner = frame with { Variables = arguments, Calls = [.. frame.Calls, routine] };
        WithSearchPath(routine.Definition.SearchPath ?? Catalog.SearchPath, () => RunGuarded(body, site, inner));
    }

    private void WithSearchPath(IReadOnlyList<string>? path, Func<Flow> run)
    {
        var outer = Catalog.SearchPath;
        Catalog.SearchPath = path;
        run();
        Catalog.SearchPath = outer;
    }
}

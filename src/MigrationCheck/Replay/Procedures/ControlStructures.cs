using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Rows.Keys;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Runs the statements that may not happen: those under conditions, in loops and in handlers.</summary>
internal sealed class ControlStructures(Interpreter interpreter, Database database)
{
    public Flow RunBranch(Branch branch, Site site, Frame frame)
    {
        var knownOutcome = new CatalogGuard(database.Catalog, frame.Variables ?? []).Decide(branch.Condition);
        var thenFlow = RunArm(branch, outcome: true, knownOutcome, site, frame);
        var elseFlow = RunArm(branch, outcome: false, knownOutcome, site, frame);
        AssumeArmNotTaken<Abort>(branch, frame);
        return Flows.Furthest(thenFlow, elseFlow);
    }

    public Flow RunLoop(Loop loop, Site site, Frame frame)
    {
        ForgetVariables(loop.Variables, frame);
        var bodyFrame = frame with { IsInLoop = true, IsGuarded = true };
        var rowLoop = RowLoop.Start(loop, database.Rows, bodyFrame);
        var flow = interpreter.Conditionally(() =>
            interpreter.RunAll(loop.Body, site, rowLoop?.BodyFrame ?? bodyFrame)
        );
        rowLoop?.Finish();
        ForgetVariables(loop.Variables, frame);

        // EXIT and CONTINUE reach no further than the loop.
        return flow == Flow.MayReturn ? Flow.MayReturn : Flow.Continues;
    }

    public Flow RunTry(TryBlock block, Site site, Frame frame)
    {
        // Where one statement is tried and only "already exists" is caught, the object is there either way.
        var endsTheSameEitherWay = block.Body.Count <= 1 && block.Catches.All(MeansAlreadyExists);

        // An error that every handler raises again still fails the migration.
        var swallowed = block.Handlers.All(EndsWith<Abort>) ? [] : block.Catches;
        var bodyFrame = frame with { Catches = [.. frame.Catches, .. swallowed] };

        var flow = RunGuarded(block.Body, site, bodyFrame, leavesDoubt: !endsTheSameEitherWay);
        foreach (var handler in block.Handlers)
        {
            flow = Flows.Furthest(flow, RunGuarded(handler, site, frame));
        }

        return flow;
    }

    /// <summary>Runs what follows a statement such as <c>IF done THEN RETURN; END IF</c>.</summary>
    /// <param name="position">The place of that statement in the body.</param>
    public Flow RunAfterPossibleExit(IReadOnlyList<Statement> body, int position, Site site, Frame frame) =>
        interpreter.Conditionally(() =>
        {
            if (body[position].Operations[^1] is Branch branch)
            {
                AssumeArmNotTaken<Leave>(branch, frame);
            }

            return interpreter.RunAll(body, site, frame with { IsGuarded = true }, start: position + 1);
        });

    /// <summary>Runs a body that may not happen. The variables that it assigns are unknown afterwards.</summary>
    /// <param name="assumeOnEntry">Records what is true whenever the body does run.</param>
    public Flow RunGuarded(
        IReadOnlyList<Statement> body,
        Site site,
        Frame frame,
        Action? assumeOnEntry = null,
        bool leavesDoubt = true
    )
    {
        var flow = interpreter.Conditionally(RunBody, leavesDoubt);
        ForgetVariables(body.AllOperations().OfType<Assign>().Select(assign => assign.Variable), frame);
        return flow;

        Flow RunBody()
        {
            assumeOnEntry?.Invoke();
            return interpreter.RunAll(body, site, frame with { IsGuarded = true });
        }
    }

    /// <param name="outcome">True for the THEN arm, and false for the ELSE arm.</param>
    /// <param name="knownOutcome">What the catalog says of the condition; null when it cannot tell.</param>
    private Flow RunArm(Branch branch, bool outcome, bool? knownOutcome, Site site, Frame frame)
    {
        var arm = outcome ? branch.Then : branch.Else;
        if (arm.Count == 0)
        {
            return Flow.Continues;
        }

        // An arm that only writes rows is an attempt at a backfill, whether or not the replay expects it to run.
        var isRuledOut = knownOutcome == !outcome;
        if (isRuledOut && !OnlyWritesRows(arm))
        {
            return Flow.Continues;
        }

        var isSurelyTaken = knownOutcome == outcome;
        if (isSurelyTaken && OnlyWritesRows(arm) && AsksOnlyCatalog(branch.Condition))
        {
            return interpreter.RunAll(arm, site, frame with { IsGuarded = true });
        }

        return RunGuarded(
            arm,
            site,
            frame,
            () => Assume(branch.Condition, outcome, frame),
            leavesDoubt: !isSurelyTaken
        );
    }

    /// <summary>A variable may hold the answer from before the catalog changed, so it does not count here.</summary>
    private bool AsksOnlyCatalog(Expr condition) =>
        new CatalogGuard(database.Catalog, new Dictionary<string, Variable>()).Decide(condition) is not null;

    /// <summary>Control got past the branch, so if just one arm ends in this way, the other was taken.</summary>
    private void AssumeArmNotTaken<TEnding>(Branch branch, Frame frame)
        where TEnding : Operation
    {
        var thenEnds = EndsWith<TEnding>(branch.Then);
        var elseEnds = EndsWith<TEnding>(branch.Else);
        if (thenEnds != elseEnds)
        {
            Assume(branch.Condition, outcome: !thenEnds, frame);
        }
    }

    /// <summary>Takes out of the row facts the rows that would have given the condition another outcome.</summary>
    private void Assume(Expr condition, bool outcome, Frame frame)
    {
        // A routine may have been replaced outside the history, so its conditions prove nothing.
        if (frame.Calls.Count > 0)
        {
            return;
        }

        foreach (var query in RowGuard.RuledOut(condition, outcome, frame.Variables ?? []))
        {
            AssumeEmpty(query, frame);
        }
    }

    private void AssumeEmpty(Query query, Frame frame)
    {
        if (RowGuard.FirstTable(query) is not { } name || database.Catalog.FindTable(name.Name) is not { } table)
        {
            return;
        }

        var rows = database.Rows;
        rows.Change(table, group => Deduplication.WithoutRowsOf(rows, table, query, group));
        if (RowGuard.AsDelete(query) is { } ruledOut && ruledOut.Table == name)
        {
            DataChanges.RuleOut(rows, table, ruledOut, frame.Scope);
        }
    }

    private static bool EndsWith<TEnding>(IReadOnlyList<Statement> body)
        where TEnding : Operation => body is [.., { Operations: [.., TEnding] }];

    private static bool OnlyWritesRows(IReadOnlyList<Statement> arm) =>
        arm.AllOperations().All(operation => operation is DataOperation or CallRoutine);

    private static bool MeansAlreadyExists(string condition) =>
        condition.StartsWith("duplicate_", StringComparison.Ordinal);

    private static void ForgetVariables(IEnumerable<string> names, Frame frame)
    {
        if (frame.Variables is not { } variables)
        {
            return;
        }

        foreach (var name in names)
        {
            variables[name] = Variable.Unknown();
        }
    }
}

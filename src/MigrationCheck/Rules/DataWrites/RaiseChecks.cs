using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Finds the triggers and functions that may refuse a written row with an error of their own.</summary>
internal sealed class RaiseChecks(Write write)
{
    private const string Help = "Leave out or repair the rows that it refuses.";

    public IEnumerable<Judgement> Risks() => RisksOfTriggers().Concat(RisksOfCalls());

    private static Scope ScopeOf(string name, IEnumerable<Field> fields) =>
        Scope.Over(new Source(name, FieldList.Of([.. fields]), IsOpen: false));

    private IEnumerable<Judgement> RisksOfTriggers()
    {
        if (write.Step.Database.Transaction.IsReplica)
        {
            yield break;
        }

        foreach (var trigger in Triggers.FiredBy(write.Operation, write.Table).Where(SetsItsColumns))
        {
            if (trigger.Function is not { } function || !RaisePaths.Exist(function))
            {
                continue;
            }

            var cause = $"fires the trigger {trigger.Name}, which raises an error for some rows";
            foreach (var sqlState in write.Rows.SelectMany(row => RaisedBy(trigger, function, row)).Distinct())
            {
                yield return Judgement.Risky(write, write.Table, sqlState, cause, Help);
            }
        }
    }

    /// <summary>A trigger for UPDATE OF some columns fires only when the statement assigns one of them.</summary>
    private bool SetsItsColumns(Trigger trigger)
    {
        if (write.Operation is not Update || trigger.Definition.Columns.Count == 0)
        {
            return true;
        }

        // The definition has the old name of a column that was renamed since.
        var columns = trigger.Definition.Columns.Select(write.Table.FindColumn);
        return columns.Any(column => column is null || write.Sets(column));
    }

    private IEnumerable<string> RaisedBy(Trigger trigger, Routine function, WrittenRow row)
    {
        var scope = TriggerScope(row);
        var fires = trigger.Definition.When is { } when
            ? Terms.IsTrue(new Evaluator(write.Facts, scope).Evaluate(when))
            : Constant.True;
        return Raised(function, scope, row, fires);
    }

    private IEnumerable<string> Raised(Routine routine, Scope scope, WrittenRow row, Term runs) =>
        RaisePaths
            .Of(write.Facts, routine, scope)
            .Where(path => write.IsPossible(row, Terms.And(runs, path.IsReached)))
            .Select(path => path.SqlState);

    private Scope TriggerScope(WrittenRow row)
    {
        var kind = Triggers.EventOf(write.Operation);
        var missing = new RowGroup(_ => Constant.Null);

        // Another trigger may have changed a column before this one sees it.
        var proposed = new RowGroup(column =>
            Triggers.Assignments(write.Table, kind, column).Any() ? Terms.Guess() : row.Values[column]
        );

        var scope = ScopeOf("", [Field.Of("tg_op", type: null, () => Constant.Of(kind.ToString().ToUpperInvariant()))]);
        scope.Sources.Add(Source.Of(write.Table, write.Operation is Delete ? missing : proposed, "new"));
        scope.Sources.Add(Source.Of(write.Table, row.Before ?? missing, "old"));
        return scope;
    }

    private IEnumerable<Judgement> RisksOfCalls()
    {
        foreach (var call in WrittenValues().SelectMany(value => value.Flatten()).OfType<Call>())
        {
            var overloads = write.Facts.Catalog.FindRoutines(call.Function);
            foreach (
                var routine in overloads.Where(routine => routine.Accepts(call.Arguments.Count)).Where(RaisePaths.Exist)
            )
            {
                var cause = $"calls {routine.Name}(), which raises an error for some values";
                var raised = write.Rows.SelectMany(row =>
                    Raised(routine, Arguments(routine, call, row), row, Constant.True)
                );
                foreach (var sqlState in raised.Distinct())
                {
                    yield return Judgement.Risky(write, write.Table, sqlState, cause, Help);
                }
            }
        }
    }

    /// <summary>The expressions that are worked out from stored rows. A VALUES list is the same everywhere.</summary>
    private IEnumerable<Expr> WrittenValues() =>
        write.Operation switch
        {
            Update update => update.Assignments.Select(assignment => assignment.Value),
            Insert { Source: { From.Count: > 0 } query } => query.Outputs.Select(output => output.Value),
            _ => [],
        };

    private Scope Arguments(Routine routine, Call call, WrittenRow row)
    {
        var caller = new Evaluator(write.Facts, row.Scope ?? new Scope());
        var fields = routine
            .Bind(call)
            .Select(argument => Field.Of(argument.Name, type: null, () => caller.Evaluate(argument.Value)));
        return ScopeOf(routine.Name, fields);
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>A RAISE or ASSERT in a routine.</summary>
/// <param name="IsReached">True when a call gets there.</param>
internal sealed record RaisePath(string SqlState, Term IsReached);

/// <summary>Works out under which conditions a routine's body raises an error of its own.</summary>
internal sealed class RaisePaths
{
    private readonly Evaluator _evaluator;
    private readonly HashSet<string> _assigned;
    private readonly List<RaisePath> _found = [];

    private RaisePaths(Evaluator evaluator, Routine routine)
    {
        _evaluator = evaluator;
        _assigned = [.. routine.Operations.OfType<Assign>().Select(assign => assign.Variable)];
    }

    public static bool Exist(Routine routine) => routine.Operations.Any(operation => operation is Abort);

    /// <param name="scope">The arguments, or a trigger's rows.</param>
    public static List<RaisePath> Of(IReadOnlyRowFacts rows, Routine routine, Scope scope)
    {
        var body = routine.Definition.Body.Value ?? [];
        var paths = new RaisePaths(new Evaluator(rows, scope), routine);
        paths.Follow(body, isReached: Constant.True);
        return paths._found;
    }

    /// <returns>True when a call gets past the statements.</returns>
    private Term Follow(IReadOnlyList<Statement> body, Term isReached)
    {
        foreach (var operation in body.SelectMany(statement => statement.Operations))
        {
            isReached = Follow(operation, isReached);
        }

        return isReached;
    }

    private Term Follow(Operation operation, Term isReached)
    {
        switch (operation)
        {
            case Abort abort:
                _found.Add(new RaisePath(ErrorConditions.OfRaise(abort.Condition), isReached));
                return Constant.False;
            case Leave { IsReturn: true }:
                return Constant.False;
            case Branch branch:
                return FollowBranch(branch, isReached);
            case TryBlock block:
                FollowTry(block, isReached);
                return isReached;
            case Loop or DoBlock:
                Follow(operation.Bodies()[0], isReached);
                return isReached;
            default:
                return isReached;
        }
    }

    private Term FollowBranch(Branch branch, Term isReached)
    {
        var holds = ReadsAssigned(branch.Condition)
            ? Terms.Maybe()
            : Terms.IsTrue(_evaluator.Evaluate(branch.Condition));
        var entersThen = Terms.And(isReached, holds);
        var entersElse = Terms.And(isReached, Terms.Not(holds));
        var leavesThen = Follow(branch.Then, entersThen);
        var leavesElse = Follow(branch.Else, entersElse);

        var letsAllThrough = leavesThen == entersThen && leavesElse == entersElse;
        return letsAllThrough ? isReached : Terms.Or(leavesThen, leavesElse);
    }

    private void FollowTry(TryBlock block, Term isReached)
    {
        var earlier = _found.ToHashSet();
        Follow(block.Body, isReached);
        _found.RemoveAll(path =>
            !earlier.Contains(path) && block.Catches.Any(condition => ErrorConditions.Catches(condition, path.SqlState))
        );

        foreach (var handler in block.Handlers)
        {
            Follow(handler, isReached);
        }
    }

    /// <summary>The scope has the values on entry, which say nothing of a name that the body assigns.</summary>
    private bool ReadsAssigned(Expr condition)
    {
        var parts = condition.Flatten();
        return parts.OfType<ColumnRef>().Any(IsAssigned)
            || (_assigned.Count > 0 && parts.Exists(part => part is Subquery));
    }

    private bool IsAssigned(ColumnRef name) =>
        name.Qualifier is { } record
            ? _assigned.Contains(record) || _assigned.Contains($"{record}.{name.Name}")
            : _assigned.Contains(name.Name);
}

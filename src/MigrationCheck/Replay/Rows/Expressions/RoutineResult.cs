using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Works out, from its body, what a function that the history defines returns.</summary>
internal sealed class RoutineResult(IReadOnlyRowFacts rows, int depth)
{
    private readonly Dictionary<string, Term> _variables = [];
    private readonly List<Term> _results = [];

    /// <summary>Null when the body does not tell.</summary>
    public Term? Of(Routine routine, Call call, Evaluator caller)
    {
        foreach (var (name, value) in routine.Bind(call))
        {
            _variables[name] = caller.Evaluate(value);
        }

        // A STRICT function gives NULL for a NULL argument, whatever its body says.
        var anyNull = routine.Definition.IsStrict ? Terms.Any(_variables.Values.Select(Terms.IsNull)) : Constant.False;
        var body = routine.Definition.Body.Value ?? [];
        var isRandom = routine.Definition.IsVolatile && IsRandom(routine, []);
        if (body is [{ Operations: [Select select, ..] }])
        {
            var result = Evaluate(new Subquery(SubqueryKind.Scalar, select.Query, []));
            return Terms.If(
                anyNull,
                Constant.Null,
                isRandom
                    ? Terms.If(Terms.IsNull(result), Constant.Null, new Unknown(ownNull: false) { IsFresh = true })
                    : result
            );
        }

        var question = (routine, depth, string.Concat(_variables.Values.Select(value => value.MayBeNull ? '?' : '!')));
        if (!rows.Functions.MayReturnNull.Contains(question))
        {
            Walk(body, isConditional: false);
            if (_results.Count > 0 && !_results.Exists(result => result.MayBeNull))
            {
                return Terms.If(anyNull, Constant.Null, new Unknown(ownNull: false) { IsFresh = isRandom });
            }

            rows.Functions.MayReturnNull.Add(question);
        }

        return isRandom ? new Unknown(ownNull: true) { IsGuess = true, IsFresh = true } : null;
    }

    private bool IsRandom(Routine routine, HashSet<Routine> seen) =>
        seen.Add(routine)
        && routine.Calls.Any(call =>
            Builtins.YieldOf(call.Function.Name) == Yield.Fresh
            || (rows.Catalog.FindRoutine(call) is { } called && IsRandom(called, seen))
        );

    private Term Evaluate(Expr expression)
    {
        var variables = _variables.ToArray();
        var fields = new FieldList(
            variables.Length,
            index => variables[index].Key,
            index => new Field(variables[index].Key, null, LazyTerm.Of(variables[index].Value))
        );
        return new Evaluator(rows, Scope.Over(new Source("", fields, IsOpen: false)), depth).Evaluate(expression);
    }

    // Only whether a variable may be NULL is followed.
    private void Walk(IReadOnlyList<Statement> body, bool isConditional)
    {
        foreach (var operation in body.SelectMany(statement => statement.Operations))
        {
            switch (operation)
            {
                case Assign assign:
                    var mayBeNull =
                        Evaluate(assign.Value).MayBeNull
                        || (isConditional && _variables.GetValueOrDefault(assign.Variable)?.MayBeNull != false);
                    _variables[assign.Variable] = mayBeNull ? Terms.Guess() : Terms.NonNull();
                    break;
                case Leave { Value: { } value }:
                    _results.Add(Evaluate(value));
                    break;
                default:
                    foreach (var inner in operation.Bodies())
                    {
                        Walk(inner, isConditional || operation is not DoBlock);
                    }

                    break;
            }
        }
    }
}

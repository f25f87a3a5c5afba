using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Works out, from its body, what one call of a function that the history defines returns.</summary>
/// <param name="depth">How many routine bodies are being read, this one included.</param>
internal sealed class RoutineResult(IReadOnlyRowFacts rows, int depth)
{
    // The parameters, and the variables that have been assigned so far.
    private readonly Dictionary<string, Term> _variables = [];
    private readonly List<Term> _returnedValues = [];

    /// <summary>The call's result, or null when the body does not tell.</summary>
    public Term? Of(Routine routine, Call call, Evaluator caller)
    {
        foreach (var (parameter, argument) in routine.Bind(call))
        {
            _variables[parameter] = caller.Evaluate(argument);
        }

        // A STRICT function gives NULL for a NULL argument, whatever its body says.
        var definition = routine.Definition;
        var skipsBody = definition.IsStrict ? Terms.Any(_variables.Values.Select(Terms.IsNull)) : Constant.False;
        var body = definition.Body.Value ?? [];

        // A function that builds on the likes of gen_random_uuid() is taken to give a new value each time.
        var isFresh = definition.IsVolatile && CallsFreshFunction(routine, seen: []);

        // A body such as SELECT lower(name) is read like a subquery.
        if (body is [{ Operations: [Select select, ..] }])
        {
            var selected = Evaluate(new Subquery(SubqueryKind.Scalar, select.Query, Operands: []));
            var result = isFresh ? Terms.UnlessNull(selected, Terms.Fresh()) : selected;
            return Terms.If(skipsBody, Constant.Null, result);
        }

        if (NeverReturnsNull(routine, body))
        {
            return Terms.If(skipsBody, Constant.Null, new Unknown(ownNull: false) { IsFresh = isFresh });
        }

        return isFresh ? new Unknown(ownNull: true) { IsGuess = true, IsFresh = true } : null;
    }

    /// <summary>Whether the body returns values, none of which may be NULL. A "no" is remembered.</summary>
    private bool NeverReturnsNull(Routine routine, IReadOnlyList<Statement> body)
    {
        var nullableArguments = string.Concat(_variables.Values.Select(value => value.MayBeNull ? '?' : '!'));
        var question = (routine, depth, nullableArguments);
        if (rows.Functions.MayReturnNull.Contains(question))
        {
            return false;
        }

        CollectReturnedValues(body, isConditional: false);
        if (_returnedValues.Count > 0 && !_returnedValues.Exists(value => value.MayBeNull))
        {
            return true;
        }

        rows.Functions.MayReturnNull.Add(question);
        return false;
    }

    private bool CallsFreshFunction(Routine routine, HashSet<Routine> seen)
    {
        if (!seen.Add(routine))
        {
            return false;
        }

        return routine.Calls.Any(call =>
            Builtins.YieldOf(call.Function.Name) == Yield.Fresh
            || (rows.Catalog.FindRoutine(call) is { } called && CallsFreshFunction(called, seen))
        );
    }

    /// <summary>The value of an expression, with the variables as they are at this point of the body.</summary>
    private Term Evaluate(Expr expression)
    {
        var variables = _variables.ToArray();
        var fields = new FieldList(
            variables.Length,
            nameAt: index => variables[index].Key,
            create: index => new Field(variables[index].Key, Type: null, LazyTerm.Of(variables[index].Value))
        );
        var scope = Scope.Over(new Source(Name: "", fields, IsOpen: false));
        return new Evaluator(rows, scope, depth).Evaluate(expression);
    }

    /// <param name="isConditional">The statements are under a condition, a loop or a handler, and may not run.</param>
    private void CollectReturnedValues(IReadOnlyList<Statement> body, bool isConditional)
    {
        foreach (var operation in body.SelectMany(statement => statement.Operations))
        {
            switch (operation)
            {
                case Assign assign:
                    NoteAssignment(assign, isConditional);
                    break;
                case Leave { Value: { } returned }:
                    _returnedValues.Add(Evaluate(returned));
                    break;
                default:
                    foreach (var innerBody in operation.Bodies())
                    {
                        CollectReturnedValues(innerBody, isConditional || operation is not DoBlock);
                    }

                    break;
            }
        }
    }

    /// <summary>
    /// Only whether a variable may be NULL is followed. After <c>IF ready THEN total := 0; END IF</c> it still may, if
    /// it might before.
    /// </summary>
    private void NoteAssignment(Assign assign, bool isConditional)
    {
        var newValue = Evaluate(assign.Value);
        var oldMayBeNull = !_variables.TryGetValue(assign.Variable, out var oldValue) || oldValue.MayBeNull;
        var mayBeNull = newValue.MayBeNull || (isConditional && oldMayBeNull);
        _variables[assign.Variable] = mayBeNull ? Terms.Guess() : Terms.NonNull();
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>Reads the body of a function that the history defines, with the values of one call.</summary>
internal sealed class RoutineWalk(Walk walk)
{
    private readonly List<Value> _returned = [];

    public static Value Result(Walk walk, Routine routine, Call call, Value[] arguments, Place place)
    {
        var definition = routine.Definition;
        var declared = definition.Returns is { } returns ? walk.Step.Catalog.Resolve(returns) : null;
        if (definition.IsStrict && Array.Exists(arguments, argument => argument.IsNull))
        {
            return Value.Null;
        }

        // The declared length of a result is not enforced.
        var type = declared is null ? null : declared with { Modifiers = [] };
        if (definition.Body.Value is not { } body)
        {
            return Value.Of(type);
        }

        var inside = place with { Scope = Parameters(walk, routine, call, arguments) };
        var failuresBefore = walk.Failures.Count;
        var readsBefore = walk.Stored.Reads;
        var returned = walk.Inside(routine, () => new RoutineWalk(walk).Returned(body, inside));

        // A call is one cause, so its first failure stands for the rest. One that sees no data cannot fail on it.
        var seesData = walk.Stored.Reads > readsBefore || !Array.TrueForAll(arguments, argument => argument.IsLiteral);
        var kept = Math.Min(walk.Failures.Count, seesData ? failuresBefore + 1 : failuresBefore);
        walk.Failures.RemoveRange(kept, walk.Failures.Count - kept);

        return returned is null || type is null || returned == Value.Unknown
            ? Value.Of(type)
            : Converted.To(returned, type) with
            {
                IsLiteral = false,
            };
    }

    private static Scope Parameters(Walk walk, Routine routine, Call call, Value[] arguments)
    {
        var assigned = routine.Operations.OfType<Assign>().Select(assign => assign.Variable).ToList();
        var isPositional = !call.Arguments.Any(argument => argument is Operator { Symbol: "=>" });
        var fields = new List<Field>();
        foreach (var (position, parameter) in routine.Definition.Parameters.Index())
        {
            var type = walk.Step.Catalog.Resolve(parameter.Type) with { Modifiers = [] };
            var isKnown = isPositional && position < arguments.Length && !assigned.Contains(parameter.Name ?? "");
            var field = walk.Stored.FieldFor(
                $"${position + 1}",
                isKnown ? Converted.To(arguments[position], type) : Value.Of(type)
            );
            fields.Add(field);
            fields.Add(field with { Name = parameter.Name ?? "" });
        }

        // Other variables are read as unknown values, but a test of one must still carry to its next use.
        var assignedOnce = assigned.CountBy(name => name).Where(count => count.Value == 1).Select(count => count.Key);
        fields.AddRange(assignedOnce.Select(name => walk.Stored.FieldFor(name, Value.Unknown)));
        return Scope.Over(new Source(routine.Name, FieldList.Of(fields), IsOpen: false));
    }

    private Value Returned(IReadOnlyList<Statement> body, Place place)
    {
        if (body is [{ Operations: [Select select, ..] }])
        {
            return walk.Queries.Read(select.Query, place).Outputs is [var (_, only)] ? only.Value : Value.Unknown;
        }

        Run(body, place);
        return _returned.Count > 0 ? Value.AnyOf(_returned) : Value.Unknown;
    }

    private void Run(IReadOnlyList<Statement> body, Place place)
    {
        foreach (var operation in body.SelectMany(statement => statement.Operations))
        {
            place = Run(operation, place);
        }
    }

    /// <returns>The place of the calls that go on after the operation.</returns>
    private Place Run(Operation operation, Place place)
    {
        switch (operation)
        {
            case Branch branch:
                var skipsThen = place.Unless(walk.TermOf(branch.Condition, place));
                Run(branch.Then, walk.Expressions.Filter(branch.Condition, place));
                Run(branch.Else, skipsThen);
                var leaves = branch
                    .Then.SelectMany(statement => statement.Operations)
                    .Any(inner => inner is Leave or Abort);
                return leaves ? skipsThen : place;
            case TryBlock block:
                RunCatching(block, place);
                return place;
            case Leave { Value: { } value }:
                _returned.Add(walk.Expressions.Of(value, place));
                return place;
            case DoBlock or Loop:
                Run(operation.Bodies()[0], place);
                return place;
            case Assign or Select or DataOperation:
                new OperationWalk(walk).Read(operation, place);
                return place;
            default:
                return place;
        }
    }

    private void RunCatching(TryBlock block, Place place)
    {
        var outside = walk.Catches;
        walk.Catches = [.. outside, .. block.Catches];
        Run(block.Body, place);
        walk.Catches = outside;
        foreach (var handler in block.Handlers)
        {
            Run(handler, place);
        }
    }
}

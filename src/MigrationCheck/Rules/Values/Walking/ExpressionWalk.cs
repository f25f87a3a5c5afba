using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Values.Bounds;
using MigrationCheck.Rules.Values.Limits;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>Works out what is known of an expression's values, and notes each part that may refuse one.</summary>
internal sealed class ExpressionWalk(Walk walk)
{
    private IReadOnlyCatalog Catalog => walk.Step.Catalog;

    public Value Of(Expr expression, Place place) =>
        expression switch
        {
            Literal literal => Value.Of(literal),
            ColumnRef name => place.Scope.Find(name) is { } found
                ? walk.Stored.Of(found.Field, place.Reach)
                : Value.Unknown,
            Cast cast => Guarded(OfCast(cast, place), cast, place),
            Case choice => OfCase(choice, place),
            Logic logic => OfLogic(logic, place),
            Subquery subquery => OfSubquery(subquery, place),
            Call call => OfCall(call, place),
            Operator operation => OfOperator(operation, place),
            _ => OfOther(expression, place),
        };

    /// <summary>
    /// Notes the failures of an expression at once, but may put off its value until that is asked for.
    /// </summary>
    public Lazy<Value> Deferred(Expr expression, Place place) =>
        walk.Hazards.AreIn(expression) ? new(Of(expression, place)) : new(() => Of(expression, place));

    /// <summary>Notes the failures of an expression whose value is not needed.</summary>
    public void Visit(Expr expression, Place place)
    {
        if (!walk.Hazards.AreIn(expression))
        {
            return;
        }

        if (expression is Subquery subquery)
        {
            VisitOperands(subquery, place);
            walk.Queries.Read(subquery.Query, place);
        }
        else if (expression is NullTest or Operator && !walk.Hazards.IsOne(expression))
        {
            VisitOperands(expression, place);
        }
        else
        {
            Of(expression, place);
        }
    }

    /// <summary>Reads a condition, and gives the place of the rows that pass it.</summary>
    public Place Filter(Expr? condition, Place place)
    {
        if (condition is null)
        {
            return place;
        }

        Visit(condition, place);
        return place.Where(walk.TermOf(condition, place));
    }

    /// <summary>Notes that a value is written into a column.</summary>
    public void Assign(Lazy<Value> written, Column column, SqlType? type, Place place)
    {
        if (type is null)
        {
            return;
        }

        if (walk.Hazards.AreInWriting(type) && RefusalOf(written.Value, type, isWritten: false) is { } refusal)
        {
            var source = written.Value.Origin?.DisplayName ?? "a value";
            walk.Target = column;
            walk.Note($"Writing {source} into {column.DisplayName}", refusal, written.Value, place);
        }

        walk.NoteWrite(column, type, written, place);
    }

    private void VisitOperands(Expr expression, Place place)
    {
        foreach (var operand in expression.Operands)
        {
            Visit(operand, place);
        }
    }

    private Refusal? RefusalOf(Value value, SqlType type, bool isWritten)
    {
        // A step that could not be followed may have added the label that a literal names.
        var mayHaveMoreLabels = type.Base.Element.Enum is { } labelled && !Catalog.IsCertain(labelled);
        return value.IsLiteral && mayHaveMoreLabels ? null : CastLimits.Of(value, type, isWritten);
    }

    private Value Guarded(Value value, Expr expression, Place place)
    {
        var hasGuards = place.Reach.Condition != Constant.True || place.Reach.Facts.Count > 0;
        if (!hasGuards || value.IsLiteral || expression.Flatten().Exists(part => part is Subquery))
        {
            return value;
        }

        return new Guards(walk.Step.Rows, place.Reach, walk.TermOf(expression, place)).Narrow(value);
    }

    private Value OfCast(Cast cast, Place place)
    {
        var value = Of(cast.Value, place);
        var target = Catalog.Resolve(cast.Type);
        if (RefusalOf(value, target, isWritten: true) is { } refusal)
        {
            var source = (value.Origin ?? value.Spells?.Origin)?.DisplayName ?? "a value";
            walk.Note($"Casting {source} to {target}", refusal, value, place);
        }

        return Converted.To(value, target);
    }

    private Value OfCase(Case choice, Place place)
    {
        var value = Value.Null;
        foreach (var (condition, result) in choice.Conditions.Zip(choice.Results))
        {
            value = value.Or(Arm(result, Filter(condition, place)));
            place = place.Unless(walk.TermOf(condition, place));
        }

        return value.Or(Arm(choice.Else, place));
    }

    private Value Arm(Expr result, Place place) => place.Reach.Allows(Constant.True) ? Of(result, place) : Value.Null;

    /// <summary>A condition is taken to guard those that are written after it.</summary>
    private Value OfLogic(Logic logic, Place place)
    {
        // An operand's outcome is costly, and matters only if a later operand can fail.
        var lastWithHazard = logic.Operands.ToList().FindLastIndex(walk.Hazards.AreIn);
        for (var position = 0; position <= lastWithHazard; position++)
        {
            var operand = logic.Operands[position];
            Visit(operand, place);
            if (position < lastWithHazard)
            {
                var outcome = walk.TermOf(operand, place);
                place = logic.Kind == LogicKind.And ? place.Where(outcome) : place.Unless(outcome);
            }
        }

        return Value.Of("bool");
    }

    private Value OfSubquery(Subquery subquery, Place place)
    {
        VisitOperands(subquery, place);
        var rows = walk.Queries.Read(subquery.Query, place);
        if (subquery.Kind is not (SubqueryKind.Scalar or SubqueryKind.Array))
        {
            return Value.Of("bool");
        }

        var first = rows.Outputs is [var (_, output), ..]
            ? output.Value with
            {
                Origin = null,
                IsLiteral = false,
            }
            : Value.Unknown;
        return subquery.Kind == SubqueryKind.Scalar ? first : Results.Of("array_agg", [first]) ?? Value.Unknown;
    }

    private Value OfOther(Expr expression, Place place)
    {
        Value[] operands = [.. expression.Operands.Select(operand => Of(operand, place))];
        return expression switch
        {
            NullTest => Value.Of("bool"),
            OtherExpr { Name: null } when operands is [{ Type.IsArray: true } array, _] => array.Element,
            _ => Value.Unknown,
        };
    }

    private Value OfOperator(Operator operation, Place place)
    {
        Value[] operands = [.. operation.Operands.Select(operand => Of(operand, place))];
        var value = Apply(operation, operation.Symbol, operands, place);
        if (operation.Symbol is not ("->>" or "#>>") || !operands[0].IsJson)
        {
            return value;
        }

        // What jsonb_typeof(data -> 'age') says also tells how data ->> 'age' is spelled.
        var asJson = new Operator(operation.Symbol[..^1], operation.Operands);
        return Guarded(Value.Of("jsonb"), asJson, place).Json switch
        {
            JsonKinds.Number => value with { Spells = value.Spells ?? Value.Of("numeric") },
            JsonKinds.Boolean => value with { Spells = Value.Of("bool") },
            JsonKinds.Object or JsonKinds.Array => value with { Spells = Value.Of("jsonb") },
            _ => value,
        };
    }

    private Value OfCall(Call call, Place place)
    {
        var name = call.Function.Name;
        if (name == "coalesce")
        {
            return Guarded(OfCoalesce(call, place), call, place);
        }

        // An aggregate sees only the rows that pass its FILTER, which is the last of its clauses.
        if (call is { MaySeeNoRows: true, Partition: null, Clauses: [.., var filter] })
        {
            place = Filter(filter, place);
        }

        if (call is { Function.Name: "nullif", Arguments: [var kept, var unwanted] })
        {
            Visit(kept, place);
            var isKept = walk.TermOf(new Operator("IS DISTINCT FROM", [kept, unwanted]), place);
            return Without(Quietly(kept, place.Where(isKept)), Of(unwanted, place));
        }

        Value[] arguments = [.. call.Arguments.Select(argument => Of(argument, place))];
        if (name is "least" or "greatest")
        {
            return Extreme(call, arguments, place);
        }

        if (Catalog.FindRoutine(call) is { } routine && !BuiltinValue.HidesRoutine(call))
        {
            return Guarded(RoutineWalk.Result(walk, routine, call, arguments, place), call, place);
        }

        return Apply(call, name, arguments, place);
    }

    /// <summary>The values of an expression whose failures have been noted already.</summary>
    private Value Quietly(Expr expression, Place place)
    {
        var noted = walk.Failures.Count;
        var value = Of(expression, place);
        walk.Failures.RemoveRange(noted, walk.Failures.Count - noted);
        return value;
    }

    private static Value Without(Value value, Value unwanted) =>
        value with
        {
            Origin = null,
            SkipsZero = value.SkipsZero || unwanted.Range == new NumberRange(0, 0),
            Shape = unwanted.Text == "" ? value.Shape.WithoutEmpty() : value.Shape,
        };

    private Value OfCoalesce(Call call, Place place)
    {
        var value = Value.Null;
        foreach (var argument in call.Arguments)
        {
            value = value.Or(Arm(argument, place));
            place = place.Where(Terms.IsNull(walk.TermOf(argument, place)));
        }

        return value;
    }

    /// <summary>LEAST skips NULL, so only an argument that is never NULL limits the result.</summary>
    private Value Extreme(Call call, Value[] arguments, Place place)
    {
        var any = Value.AnyOf(arguments);
        var range = any.Range;
        foreach (var (argument, value) in call.Arguments.Zip(arguments))
        {
            if (!walk.TermOf(argument, place).MayBeNull)
            {
                range = range.Intersect(
                    call.Function.Name == "least"
                        ? range with
                        {
                            High = value.Range.High,
                        }
                        : range with
                        {
                            Low = value.Range.Low,
                        }
                );
            }
        }

        return any with
        {
            Range = range,
        };
    }

    private Value Apply(Expr expression, string name, Value[] arguments, Place place)
    {
        var isOperator = expression is Operator;
        var getsNull = Array.Exists(arguments, argument => argument.IsNull);
        if (!getsNull && FunctionLimits.Of(name, arguments) is { } refusal)
        {
            var action = isOperator ? $"The operator {name}" : $"The call of {name}()";
            var read = expression
                .Flatten()
                .OfType<ColumnRef>()
                .Select(column => place.Scope.Find(column)?.Field.Column);
            var names = read.OfType<Column>().Select(column => column.DisplayName).Distinct().Take(3).ToList();
            walk.Note(names.Count > 0 ? $"{action} on {Phrases.List(names)}" : action, refusal, Value.Unknown, place);
        }

        var result = Results.Of(name, arguments) ?? OfPlainType(expression, place);
        var yield = isOperator ? Builtins.YieldOfOperator(name) : Builtins.YieldOf(name);
        var skipsNull = name == "||" && result.Type is { IsArray: true };
        if (getsNull && yield is Yield.Strict or Yield.Partial && !skipsNull)
        {
            return Value.Null with { Type = result.Type };
        }

        var isConstant = yield == Yield.Strict && Array.TrueForAll(arguments, argument => argument.IsLiteral);
        var held = result with
        {
            Range = result.Range.Intersect(NumberRange.Of(result.Type)),
            IsLiteral = result.IsLiteral || isConstant,
        };
        return Guarded(held, expression, place);
    }

    private Value OfPlainType(Expr expression, Place place) =>
        Value.Of(new Evaluator(walk.Step.Rows, place.Scope).TypeOf(expression));
}

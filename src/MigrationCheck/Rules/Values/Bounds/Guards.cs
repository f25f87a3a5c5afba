using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>
/// Narrows a value by what is tested of it on the way, whether in a WHERE, a CASE, a CHECK or an earlier DELETE. The
/// tests only suggest a bound. The solver then shows that no row gets past it.
/// </summary>
internal sealed class Guards(IReadOnlyRowFacts rows, Reach reach, Term term)
{
    // Each test costs a search through all of them, and a CASE may have hundreds. So many are tried only together.
    private const int MaxTestsTriedAlone = 16;

    private static readonly Dictionary<string, string> TypeAliases = new()
    {
        ["smallint"] = "int2",
        ["int"] = "int4",
        ["integer"] = "int4",
        ["bigint"] = "int8",
        ["decimal"] = "numeric",
        ["real"] = "float4",
        ["double precision"] = "float8",
        ["boolean"] = "bool",
        ["character varying"] = "varchar",
        ["timestamp with time zone"] = "timestamptz",
        ["timestamp without time zone"] = "timestamp",
    };

    public Value Narrow(Value value)
    {
        if (value.IsNull || reach.TestsOf(term).Count == 0)
        {
            return value;
        }

        if (!reach.Allows(Terms.IsNotNull(term)))
        {
            return Value.Null with { Type = value.Type };
        }

        return value.Type is { IsNumeric: true } ? NarrowNumber(value) : NarrowOther(value);
    }

    private Value NarrowNumber(Value value)
    {
        var range = value.Range.Intersect(RangeOf(term, term, value.Type is { IsInteger: true }));
        foreach (var magnitude in CallsOf("abs"))
        {
            range = range.Intersect(NumberRange.Around(RangeOf(magnitude, magnitude, isWhole: false).High));
        }

        return value with
        {
            Range = range,
            SkipsZero = value.SkipsZero || !MayCompare(term, Constant.Of(0), Ordering.Equal),
        };
    }

    private Value NarrowOther(Value value)
    {
        // Equality ignores case in citext, so a list of texts does not tell how a value is spelled.
        var listed = value.Type?.Name == "citext" ? [] : ListTests();
        List<(Term Test, Value Passing)> tests = [.. listed, .. PatternTests(), .. ValidityTests()];
        var ensured = tests.Count > MaxTestsTriedAlone ? [] : tests.FindAll(test => reach.Ensures(test.Test, term));
        if (ensured.Count == 0 && tests.Count > 1 && reach.Ensures(Terms.Any(tests.Select(test => test.Test)), term))
        {
            value = value.And(Value.AnyOf(tests.Select(test => test.Passing)));
        }

        value = ensured.Aggregate(value, (narrowed, test) => narrowed.And(test.Passing));
        if (value.Labels is { } labels)
        {
            value = value.And(Value.OfLabels([.. labels.Where(MayBe)]));
        }

        var maxBytes = LengthLimit();
        var shape = value.Shape.NoLongerThan(maxBytes);
        return value with
        {
            Shape = MayBe("") ? shape : shape.WithoutEmpty(),
            Json = value.Json & PossibleJsonKinds(),
            IsSmall = value.IsSmall || (value.Type?.Name == "bytea" && maxBytes <= 2000),
        };
    }

    /// <param name="tested">The part of the number that the tests are found by.</param>
    private NumberRange RangeOf(Term number, Term tested, bool isWhole)
    {
        var range = NumberRange.Any;
        foreach (var constant in reach.ConstantsMetBy(tested))
        {
            if (Fraction.Parse(constant.Value.Value) is not { } bound)
            {
                continue;
            }

            var gap = isWhole && bound.IsWhole && !MayCompare(number, constant, Ordering.Equal) ? 1 : 0;
            if (bound <= range.High && !MayCompare(number, constant, Ordering.Greater))
            {
                range = range with { High = bound - gap };
            }

            if (bound >= range.Low && !MayCompare(number, constant, Ordering.Less))
            {
                range = range with { Low = bound + gap };
            }
        }

        return range;
    }

    private int LengthLimit()
    {
        var inCharacters = CallsOf("length")
            .Select(call => RangeOf(TextLength.Of(rows.Functions, term), call, isWhole: true));
        var inBytes = CallsOf("octet_length").Select(call => RangeOf(call, call, isWhole: true));
        return inCharacters.Concat(inBytes).Select(range => range.High.ToCount()).Append(TextShape.Unlimited).Min();
    }

    private List<(Term, Value)> ListTests()
    {
        var texts = reach.ConstantsMetBy(term).Where(constant => constant.Value.Kind == LiteralKind.Text);
        List<string> labels = [.. texts.Select(text => text.Value.Value).Where(MayBe)];
        var isListed = Terms.Any(
            labels.Select(label => rows.Functions.Compare(term, Constant.Of(label), Ordering.Equal))
        );
        return labels.Count == 0 ? [] : [(isListed, Value.OfLabels(labels))];
    }

    private IEnumerable<(Term, Value)> PatternTests()
    {
        foreach (var match in CallsOf("~").Concat(CallsOf("~*")))
        {
            if (
                match.Call is { Arguments: [_, Constant pattern] } call
                && PatternReader.Read(pattern.Value.Value, ignoresCase: call.Name == "~*") is { } shape
            )
            {
                yield return (match, new Value { Shape = shape, Labels = shape.Texts() });
            }
        }
    }

    private IEnumerable<(Term, Value)> ValidityTests()
    {
        foreach (var test in CallsOf("pg_input_is_valid"))
        {
            if (test.Call is { Arguments: [_, Constant typeName] })
            {
                var valid = Value.Of(TypeNamed(typeName.Value.Value));
                yield return (test, valid.Type is { IsText: true } ? valid : new Value { Spells = valid });
            }
        }
    }

    private SqlType TypeNamed(string written)
    {
        var parts = written.Split(
            ['(', ',', ')'],
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        var name = parts.FirstOrDefault("text");
        var qualified = Identifier.Parse(TypeAliases.GetValueOrDefault(name.ToLowerInvariant(), name));
        return rows.Catalog.Resolve(new TypeName(qualified, [.. parts.Skip(1)], IsArray: false));
    }

    private JsonKinds PossibleJsonKinds()
    {
        JsonKinds[] kinds =
        [
            JsonKinds.Object,
            JsonKinds.Array,
            JsonKinds.String,
            JsonKinds.Number,
            JsonKinds.Boolean,
            JsonKinds.Null,
        ];
        var possible = JsonKinds.Any;
        foreach (var kindName in CallsOf("jsonb_typeof").Concat(CallsOf("json_typeof")))
        {
            foreach (
                var kind in kinds.Where(kind =>
                    !MayCompare(kindName, Constant.Of(kind.ToString().ToLowerInvariant()), Ordering.Equal)
                )
            )
            {
                possible &= ~kind;
            }
        }

        return possible;
    }

    private IEnumerable<Unknown> CallsOf(string function) =>
        reach.TestsOf(term).OfType<Unknown>().Where(test => test.Call?.Name == function);

    private bool MayBe(string text) => MayCompare(term, Constant.Of(text), Ordering.Equal);

    private bool MayCompare(Term value, Constant constant, int sign) =>
        Terms.Compare(value, constant, sign) is not { } comparison || reach.Allows(comparison);
}

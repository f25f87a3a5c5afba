using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Turns an expression into the term for its value. What it does not know may be anything, NULL included.</summary>
/// <param name="depth">How many routine bodies enclose the expression.</param>
internal sealed class Evaluator(IReadOnlyRowFacts rows, Scope scope, int depth = 0)
{
    private const int MaxDepth = 3;

    private FunctionTerms Functions => rows.Functions;

    /// <summary>The value of a default, check or index expression in some rows.</summary>
    public static Term Stored(IReadOnlyRowFacts rows, BoundExpr expression, RowGroup group)
    {
        if (expression.Tree is Literal literal)
        {
            return Constant.Of(literal);
        }

        var fields = FieldList.Of([
            .. expression.Columns.Select(read => Field.Of(read.Name, read.Column.Type, () => group[read.Column])),
        ]);
        var scope = Scope.Over(
            new Source(expression.Columns is [var first, ..] ? first.Column.Table.Name : "", fields, IsOpen: false)
        );
        return new Evaluator(rows, scope).Evaluate(expression.Tree);
    }

    public Term Evaluate(Expr expression) =>
        expression switch
        {
            Literal literal => Constant.Of(literal),
            ColumnRef name => scope.Find(name)?.Field.Value.Value ?? Terms.Guess(),
            Cast cast
                when rows.Catalog.Resolve(cast.Type).IsInteger
                    && TypeOf(cast.Value)?.Name == "bool"
                    && Evaluate(cast.Value) is var truth => Terms.If(
                Terms.IsNull(truth),
                Constant.Null,
                Terms.If(truth, Constant.Of(1), Constant.Of(0))
            ),
            Cast cast
                when TypeOf(cast.Value) is { Name: "jsonb", IsArray: false }
                    && rows.Catalog.Resolve(cast.Type) is { IsNumeric: true } or { Name: "bool" } => Functions.Strict(
                $"::{cast.Type.Name.Name}",
                [Evaluate(cast.Value)],
                ownNull: true
            ),
            Cast cast => Convert(Evaluate(cast.Value), rows.Catalog.Resolve(cast.Type)),
            NullTest { Value: Call { Function.Name: "row" } } => Terms.Maybe(),
            NullTest test => test.IsNull ? Terms.IsNull(Evaluate(test.Value)) : Terms.IsNotNull(Evaluate(test.Value)),
            Logic { Kind: LogicKind.And } => Terms.All(expression.Operands.Select(Evaluate)),
            Logic { Kind: LogicKind.Or } => Terms.Any(expression.Operands.Select(Evaluate)),
            Logic => Terms.Not(Evaluate(expression.Operands[0])),
            Case choice => choice
                .Conditions.Zip(choice.Results)
                .Reverse()
                .Aggregate(Evaluate(choice.Else), (rest, arm) =>
                    Terms.If(Evaluate(arm.First), Evaluate(arm.Second), rest)
                ),
            Operator
            {
                Symbol: "[]",
                Operands: [{ WithoutCasts: Call { Function.Name: "array", Arguments: var items } }, var subscript]
            }
                when items.All(item => item is Literal { Kind: not LiteralKind.Null })
                    && Subscripts.IsInRange(subscript, items.Count) => Terms.NonNull(),
            Operator { Symbol: "[]" } => Terms.Guess(),
            Operator operation => Operate(operation),
            Call call => Apply(call, [.. call.Arguments.Select(Evaluate)]),
            Subquery subquery => new SubqueryValue(new QueryEvaluator(rows, depth: depth), scope).Of(subquery),
            _ => Terms.Guess(),
        };

    /// <summary>A value after a cast. Between text and enums, labels keep their spelling, so those casts change nothing.</summary>
    public Term Convert(Term value, SqlType type) =>
        value is Constant { Value.Kind: not LiteralKind.Number }
        || (type.Base is { Modifiers: [] } and ({ IsText: true } or { Enum: not null }))
        || (
            value is Constant { Number: { } number }
            && (number == Math.Floor(number) || type is { Name: "numeric", Modifiers: [] })
        )
        || (value is Unknown { Type.IsInteger: true } && type.IsInteger)
            ? value
            : Functions.Strict(
                $"::{type}",
                [value],
                preserves: Uniqueness.IsFresh(value) || KeepsApart((value as Unknown)?.Type, type.Base) ? value : null,
                type: type.Base,
                maxLength: type.Base.IsText ? type.Base.Modifier(0) : null
            );

    // A cast may drop a fraction, a time of day, a date, or the end of a text.
    private static bool KeepsApart(SqlType? from, SqlType to) =>
        to switch
        {
            { IsText: true } => to.Modifier(0)
                >= from switch
                {
                    { Name: "uuid" } => 36,
                    { IsInteger: true } => 20,
                    { IsText: true } => from.Modifier(0),
                    _ => null,
                },
            { IsNumeric: true } => from is not { IsNumeric: true, IsInteger: false }
                || to is { Name: "numeric" or "float8", Modifiers: [] },
            _ => to.Name is not ("date" or "time" or "timetz" or "bool") || from?.Name == to.Name,
        };

    /// <summary>The type of an expression, where that is plain to see.</summary>
    public SqlType? TypeOf(Expr expression) =>
        expression switch
        {
            ColumnRef name => scope.Find(name)?.Field.Type,
            Cast cast => rows.Catalog.Resolve(cast.Type),
            Literal { Kind: LiteralKind.Number } number => SqlType.Builtin(
                int.TryParse(number.Value, out _) ? "int4" : "numeric"
            ),
            Literal { Kind: LiteralKind.Boolean }
            or NullTest
            or Logic
            or Subquery { Kind: SubqueryKind.Exists or SubqueryKind.In } => SqlType.Builtin("bool"),
            Literal or Operator { Symbol: "->>" or "#>>" } => SqlType.Builtin("text"),
            Operator { Symbol: "=" or "<>" or "<" or "<=" or ">" or ">=" or "IN" } => SqlType.Builtin("bool"),
            Operator { Symbol: "+" or "-" or "*", Operands: [var left, var right] }
                when TypeOf(right) is { IsInteger: true } second && TypeOf(left) is { IsInteger: true } first =>
                string.CompareOrdinal(first.Name, second.Name) > 0 ? first : second,
            Operator { Symbol: "->" or "#>" } => TypeOf(expression.Operands[0]),
            Call
            {
                Function.Name: "coalesce" or "nullif" or "min" or "max" or "greatest" or "least",
                Arguments: [var first, ..]
            } => TypeOf(first) is { } type ? type with { Modifiers = [] } : null,
            Case choice => choice
                .Results.Append(choice.Else)
                .Select(result =>
                    result is Literal { Kind: LiteralKind.Null or LiteralKind.Text } ? null : TypeOf(result)
                )
                .OfType<SqlType>()
                .DistinctBy(type => type.ToString())
                .ToList()
                is [var only]
                ? only
                : null,
            Call { Function.Name: "sum", Arguments: [var summed] } when TypeOf(summed) is { IsInteger: true } type =>
                SqlType.Builtin(type.Name == "int8" ? "numeric" : "int8"),
            Call { Function.Name: "lower" or "upper", Arguments: [var text] } when TypeOf(text)?.IsText == true =>
                SqlType.Builtin("text"),
            Call call => rows.Catalog.FindRoutine(call)?.Definition.Returns is { } returns
                ? rows.Catalog.Resolve(returns)
            : Builtins.ResultType(call.Function.Name) is { } name ? SqlType.Builtin(name)
            : null,
            _ => null,
        };

    private Term Operate(Operator operation)
    {
        var items = operation
            is {
                Symbol: "= ANY" or "<> ALL",
                Operands: [var tested, { WithoutCasts: Call { Function.Name: "array" } list }]
            }
            ? [tested, .. list.Arguments]
            : operation.Operands;
        var isList = items != operation.Operands;
        Term[] values = [.. items.Select(Evaluate)];
        return (operation.Symbol, values) switch
        {
            ("=>", [_, var value]) => value,
            ("IS_TRUE", [var value]) => Terms.IsTrue(value),
            ("IS_NOT_TRUE", [var value]) => Terms.IsNotTrue(value),
            ("IS_FALSE", [var value]) => Terms.IsTrue(Terms.Not(value)),
            ("IS_NOT_FALSE", [var value]) => Terms.IsNotFalse(value),
            ("IS_UNKNOWN", [var value]) => Terms.IsNull(value),
            ("IS_NOT_UNKNOWN", [var value]) => Terms.IsNotNull(value),
            ("=" or "<>", [var a, var b]) when items.All(item => TypeOf(item)?.Name == "bool") => Terms.If(
                Terms.IsNull(a),
                Constant.Null,
                Terms.If(operation.Symbol == "=" ? a : Terms.Not(a), b, Terms.Not(b))
            ),
            ("=", [var a, var b]) => Compare(a, b, 0),
            ("<>", [var a, var b]) => Terms.Not(Compare(a, b, 0)),
            ("<", [var a, var b]) => Compare(a, b, -1),
            (">", [var a, var b]) => Compare(a, b, 1),
            ("<=", [var a, var b]) => Terms.Not(Compare(a, b, 1)),
            (">=", [var a, var b]) => Terms.Not(Compare(a, b, -1)),
            ("IS NOT DISTINCT FROM", [var a, var b]) => Same(a, b),
            ("IS DISTINCT FROM", [var a, var b]) => Terms.Not(Same(a, b)),
            ("BETWEEN", [var value, var low, var high]) => Terms.Not(Outside(value, low, high)),
            ("NOT BETWEEN", [var value, var low, var high]) => Outside(value, low, high),
            ("+", [var a, var b]) when Terms.Add(a, b) is { } sum => sum,
            ("IN", _) => In(values),
            ("NOT IN", _) => Terms.Not(In(values)),
            ("= ANY", _) when isList => In(values),
            ("<> ALL", _) when isList => Terms.Not(In(values)),
            ("!~" or "!~*" or "!~~" or "!~~*", _) => Terms.Not(Functions.Strict(operation.Symbol[1..], values)),
            ("||", [Constant { Value.Kind: LiteralKind.Text } a, Constant { Value.Kind: LiteralKind.Text } b])
                when TypeOf(items[0])?.IsText == true => Constant.Of(a.Value.Value + b.Value.Value),

            // Joining arrays skips a NULL side.
            ("||", [var a, var b])
                when items.Any(item => TypeOf(item)?.IsArray == true || item is Call { Function.Name: "array" }) =>
                Terms.If(Terms.And(Terms.IsNull(a), Terms.IsNull(b)), Terms.Guess(), Terms.NonNull()),
            _ => ByYield(
                Builtins.YieldOfOperator(operation.Symbol),
                operation.Symbol,
                values,
                keepsApart: operation.Symbol is "||" or "+" or "-",
                KeyIn(operation)
            ),
        };
    }

    private Term Compare(Term left, Term right, int sign) =>
        Terms.Compare(left, right, sign)
        ?? (sign == 0 ? Functions.Strict("=", [left, right]) : Functions.Ordered(left, right, sign));

    private Term Same(Term a, Term b) =>
        Terms.Or(Terms.And(Terms.IsNull(a), Terms.IsNull(b)), Terms.IsTrue(Compare(a, b, 0)));

    private Term Outside(Term value, Term low, Term high) => Terms.Or(Compare(value, low, -1), Compare(value, high, 1));

    private Term In(Term[] values) => Terms.Any(values.Skip(1).Select(item => Compare(values[0], item, 0)));

    private Term Apply(Call call, Term[] values)
    {
        var name = call.Function.Name;
        if (
            rows.Catalog.FindRoutine(call) is { } routine
            && (call.Function.Schema is not null || Builtins.YieldOf(name) == Yield.Unknown)
        )
        {
            return (depth < MaxDepth ? new RoutineResult(rows, depth + 1).Of(routine, call, this) : null)
                ?? Terms.Guess();
        }

        return (name, values) switch
        {
            ("coalesce", [_, ..]) => values.Reverse().Aggregate((rest, first) => Terms.Coalesce(first, rest)),
            ("nullif", [var a, var b]) => Terms.If(Compare(a, b, 0), Constant.Null, a),
            ("greatest" or "least", [_, ..]) => values.Aggregate(
                (a, b) => Terms.If(Terms.Or(Terms.IsNull(a), Compare(b, a, name == "least" ? -1 : 1)), b, a)
            ),
            ("num_nonnulls", _) => Terms.Count(values.Select(Terms.IsNotNull)),
            ("num_nulls", _) => Terms.Count(values.Select(Terms.IsNull)),
            ("concat_ws" or "format" or "string_to_array" or "array_remove", [var first, ..]) => Terms.If(
                Terms.IsNull(first),
                Constant.Null,
                Fresh(values) ?? new Unknown(ownNull: false) { Preserves = KeyIn(call) }
            ),
            ("length" or "char_length" or "character_length", [var text]) => Length(text),
            (
                "left"
                    or "right"
                    or "substr"
                    or "substring",
                [var text, .., Constant { Value.Kind: LiteralKind.Number } last]
            ) => Functions.Strict(
                name,
                values,
                preserves: Fresh([text]),
                maxLength: last.Number >= 0 && values.Length == (name is "left" or "right" ? 2 : 3) ? last.Number : null
            ),
            ("substring", [_, not Constant { Value.Kind: LiteralKind.Text }, _]) => Functions.Strict(name, values),
            ("to_char", [_, Constant { Value.Value: "" }]) => Terms.Guess(),

            // Of a range, these are its bounds.
            ("lower" or "upper", _)
                when call.Arguments is [var range]
                    && (
                        TypeOf(range) is { IsText: false }
                        || (range as Call)?.Function.Name.EndsWith("range", StringComparison.Ordinal) == true
                    ) => Functions.Strict(name, values, ownNull: true),
            ("current_setting", [_]) => Terms.NonNull(),
            ("row_number", _) when call.Partition is [] => new Unknown(ownNull: false) { IsFresh = true },

            // Any one row of the group stands for the others: when its value is not NULL, neither is the aggregate.
            (_, [var first, ..]) when Builtins.YieldOf(name) == Yield.Aggregate => name is "min" or "max"
            && !call.MaySeeNoRows
                ? Terms.If(Terms.Maybe(), first, AggregateOf(first))
                : AggregateOf(
                    name.EndsWith("_agg", StringComparison.Ordinal) && name != "string_agg" ? Constant.True : first
                ),
            _ => ByYield(
                Builtins.YieldOf(name),
                name,
                values,
                keepsApart: name is "md5" or "sha256" or "encode" or "to_hex" or "text" or "concat" or "lpad",
                KeyIn(call)
            ),
        };

        Term AggregateOf(Term input) =>
            Terms.If(
                call.MaySeeNoRows ? Terms.Or(Terms.IsNull(input), Terms.Maybe()) : Terms.IsNull(input),
                Terms.Guess(),
                Terms.NonNull()
            );
    }

    public Term Length(Term text) =>
        text switch
        {
            Constant { Value.Kind: LiteralKind.Text } constant => Constant.Of(
                constant.Value.Value.EnumerateRunes().Count()
            ),
            Choice choice => Terms.If(choice.Condition, Length(choice.Then), Length(choice.Otherwise)),
            _ => Terms.If(
                Compare(text, Constant.Of(""), 0),
                Constant.Of(0),
                Within(
                    Functions.Strict("length", [text], type: SqlType.Builtin("int4")),
                    1,
                    (text as Unknown)?.MaxLength
                )
            ),
        };

    private Term Within(Term value, decimal least, decimal? most) =>
        Terms.If(
            Compare(value, Constant.Of(least), -1),
            Constant.Of(least),
            most is { } bound ? Terms.If(Compare(value, Constant.Of(bound), 1), Constant.Of(bound), value) : value
        );

    private Term? KeyIn(Expr text) =>
        Concatenation.Key(text, TypeOf) is { WithoutCasts: ColumnRef } key ? Evaluate(key) : null;

    private static Term? Fresh(Term[] values) =>
        Array.Find(values, value => Uniqueness.Core(value) is Unknown { IsFresh: true });

    /// <param name="keepsApart">Different values of its only argument that is not constant give different results.</param>
    private Term ByYield(Yield yield, string name, Term[] values, bool keepsApart, Term? key)
    {
        var preserved = Fresh(values)
            ?? key
            ?? (keepsApart && Array.FindAll(values, value => value is not Constant) is [var only] ? only : null);
        return yield switch
        {
            Yield.Strict => Functions.Strict(
                name,
                values,
                preserves: keepsApart || name is "replace" or "lower" or "upper" or "btrim" ? preserved : null
            ),
            Yield.Partial => Functions.Strict(name, values, ownNull: true),
            Yield.NeverNull => new Unknown(ownNull: false) { Preserves = keepsApart ? preserved : null },
            Yield.Fresh => new Unknown(ownNull: false) { IsFresh = true },
            _ => Functions.Opaque(name, values),
        };
    }
}

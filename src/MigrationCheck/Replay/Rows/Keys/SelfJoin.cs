using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>One term of a WHERE or ON clause, with the names that it sees.</summary>
internal sealed record JoinCondition(Expr Test, Scope Scope);

/// <summary>Reads a join of a table with itself, such as <c>a.email = b.email AND a.id &gt; b.id</c>.</summary>
internal sealed class SelfJoin(RowPair pair)
{
    /// <summary>
    /// Whether the condition holds for two rows that differ in some values, in one order or the other.
    /// </summary>
    public bool IsOrder(JoinCondition condition) => OrderedValues(condition.Test, condition.Scope) is not null;

    /// <summary>
    /// Turns <c>id &lt;&gt; (SELECT min(id) FROM users b WHERE ...)</c> into a test that implies it: that there is such
    /// a
    /// row with a smaller id. Any other test is returned as it is.
    /// </summary>
    public static Expr AsExists(Expr test, Scope scope)
    {
        if (
            test
            is not Operator
            {
                Operands: [ColumnRef own, Subquery { Kind: SubqueryKind.Scalar, Query: var query }]
            } comparison
        )
        {
            return test;
        }

        if (
            query
            is not {
                GroupBy: [],
                Where: { } where,
                Outputs: [{ Value: Call { Partition: null, Clauses: [], Arguments: [ColumnRef other] } extreme }]
            }
        )
        {
            return test;
        }

        var symbol = (extreme.Function.Name, comparison.Symbol) switch
        {
            ("min", "<>" or ">") => ">",
            ("max", "<>" or "<") => "<",
            _ => null,
        };
        if (symbol is null || scope.Find(own) is not { } found)
        {
            return test;
        }

        var order = new Operator(symbol, [new ColumnRef(found.Source.Name, own.Name), other]);
        return new Subquery(SubqueryKind.Exists, query with { Where = new Logic(LogicKind.And, [where, order]) }, []);
    }

    /// <summary>Notes what two rows need in order to meet the conditions.</summary>
    public void Read(JoinCondition order, IEnumerable<JoinCondition> conditions)
    {
        var shared = new List<Term>();
        foreach (var (test, scope) in conditions)
        {
            if (SideOf(test, scope) is not null)
            {
                pair.Require(pair.Evaluate(test, scope));
            }
            else if (EquatedValues(test, scope) is { } values)
            {
                shared.AddRange(values);
            }
            else
            {
                pair.Require(Constant.False);
            }
        }

        // Rows that tie in the order both stay, so there must be no such rows.
        var ordered = OrderedValues(order.Test, order.Scope) ?? [];
        pair.Require(Constant.Of(pair.AreUniqueTogether([.. shared, .. ordered])));
        pair.RequireSharing(shared, sparesOne: true);
    }

    private List<Term>? OrderedValues(Expr test, Scope scope)
    {
        if (test is not Operator { Symbol: "<" or ">" or "<>" } comparison)
        {
            return OrderedWithTieBreak(test, scope);
        }

        return Mirrored(comparison, scope) is { } values && values.TrueForAll(pair.IsNeverNull) ? values : null;
    }

    /// <summary>Reads <c>a.seen &lt; b.seen OR (a.seen = b.seen AND a.id &lt; b.id)</c>.</summary>
    private List<Term>? OrderedWithTieBreak(Expr test, Scope scope)
    {
        if (test.Terms(LogicKind.Or).ToList() is not [Operator first, var onTie])
        {
            return null;
        }

        if (onTie.Terms(LogicKind.And).ToList() is not [Operator { Symbol: "=" } tie, var tieBreak])
        {
            return null;
        }

        if (OrderedValues(first, scope) is not [var ordered] || Mirrored(tie, scope) is not [var tied])
        {
            return null;
        }

        return Terms.AreSame(ordered, tied) && OrderedValues(tieBreak, scope) is { } rest ? [ordered, .. rest] : null;
    }

    /// <summary>The values on which two rows must agree to pass the test; null when it is no such test.</summary>
    private List<Term>? EquatedValues(Expr test, Scope scope)
    {
        var alternatives = test.Terms(LogicKind.Or).ToList();
        var equality = alternatives.OfType<Operator>().FirstOrDefault(IsEquality);
        if (equality is null || Mirrored(equality, scope) is not { } values)
        {
            return null;
        }

        var matchesNulls = equality.Symbol != "=";
        foreach (var value in values)
        {
            var hasOwnCaseForNull =
                values.Count == 1 && alternatives.Exists(other => TestsForNull(other, value, scope));
            if (!matchesNulls && !hasOwnCaseForNull)
            {
                pair.Require(Terms.IsNotNull(value));
            }
        }

        return values;
    }

    private static bool IsEquality(Operator test) => test.Symbol is "=" or "IS NOT DISTINCT FROM";

    /// <summary>Reads <c>a.email IS NULL AND b.email IS NULL</c>.</summary>
    private bool TestsForNull(Expr test, Term value, Scope scope) =>
        test.Terms(LogicKind.And)
            .All(term => term is NullTest { IsNull: true } isNull && pair.Evaluate(isNull.Value, scope) == value);

    /// <summary>The values that an operator takes from one row on its left, and from the other on its right.</summary>
    private List<Term>? Mirrored(Operator comparison, Scope scope)
    {
        if (comparison.Operands is not [var left, var right])
        {
            return null;
        }

        if (SideOf(left, scope) is not { } one || SideOf(right, scope) is not { } other || ReferenceEquals(one, other))
        {
            return null;
        }

        var leftValues = ValuesOf(left, scope);
        var rightValues = ValuesOf(right, scope);
        var areAlike =
            leftValues.Count == rightValues.Count && leftValues.Zip(rightValues, Terms.AreSame).All(same => same);
        return areAlike ? leftValues : null;
    }

    private List<Term> ValuesOf(Expr operand, Scope scope)
    {
        var parts = operand is Call { Function.Name: "row" } row ? row.Arguments : [operand];
        return [.. parts.Select(part => pair.Evaluate(part, scope))];
    }

    /// <summary>The one item of FROM that an expression reads; null when there are more or none.</summary>
    private static Source? SideOf(Expr expression, Scope scope)
    {
        var sides = expression.Flatten().OfType<ColumnRef>().Select(name => scope.Find(name)?.Source).ToList();
        return sides is [var first, ..] && sides.TrueForAll(side => ReferenceEquals(side, first)) ? first : null;
    }
}

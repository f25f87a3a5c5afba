using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>One term of a WHERE or ON clause, with the names that it sees.</summary>
internal sealed record JoinCondition(Expr Test, Scope Scope);

/// <summary>Reads a join of a table with itself, such as <c>a.email = b.email AND a.id &gt; b.id</c>.</summary>
internal sealed class SelfJoin(RowPair pair)
{
    /// <summary>Whether the condition holds for any two rows, taken in one order or the other.</summary>
    public bool IsOrder(JoinCondition condition) => IsOrder(condition.Test, condition.Scope);

    /// <summary>Notes what two rows need in order to meet the conditions other than their order.</summary>
    public void Read(IEnumerable<JoinCondition> conditions)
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

        pair.RequireSharing(shared, sparesOne: true);
    }

    private bool IsOrder(Expr test, Scope scope)
    {
        if (test is Operator { Symbol: "<" or ">" or "<>" } comparison)
        {
            return Mirrored(comparison, scope) is { } values
                && values.Exists(pair.TellsApart)
                && values.TrueForAll(pair.IsNeverNull);
        }

        return IsOrderWithTieBreak(test, scope);
    }

    /// <summary>Reads <c>a.seen &lt; b.seen OR (a.seen = b.seen AND a.id &lt; b.id)</c>.</summary>
    private bool IsOrderWithTieBreak(Expr test, Scope scope)
    {
        if (test.Terms(LogicKind.Or).ToList() is not [Operator { Symbol: "<" or ">" } first, var onTie])
        {
            return false;
        }

        if (onTie.Terms(LogicKind.And).ToList() is not [Operator { Symbol: "=" } tie, var tieBreak])
        {
            return false;
        }

        return Mirrored(first, scope) is [var ordered]
            && Mirrored(tie, scope) is [var tied]
            && Terms.AreSame(ordered, tied)
            && pair.IsNeverNull(ordered)
            && IsOrder(tieBreak, scope);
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

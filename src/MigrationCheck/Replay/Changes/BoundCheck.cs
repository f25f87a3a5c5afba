using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes the CHECK that DETACH PARTITION CONCURRENTLY leaves in place of a partition's bounds.</summary>
internal static class BoundCheck
{
    /// <summary>Call this while the partition is still attached.</summary>
    public static void Add(WritableStep step, Table parent, Table partition)
    {
        var key = parent is { IsPartition: false, PartitionKey.Parts: [var part] } ? part.Column : null;
        if (key is null || Condition(key, partition.Bound) is not { } condition)
        {
            partition.HasUnknownParts = true;
            return;
        }

        // PostgreSQL adds nothing if it can prove the bounds from the partition's own CHECKs.
        var column = Step.ColumnOf(partition, key.Name);
        var mayBeImplied = column.Constraints.Any(constraint => constraint.Check is not null);

        var name = GeneratedNames.ForConstraint(partition.Schema, partition.Name, key.Name, "check");
        var check = new Constraint(partition, name, ConstraintKind.Check, [column])
        {
            Check = condition.Bind(partition),
        };
        step.Catalog.Stamp(check).Link();
        check.IsDoubtful |= mayBeImplied;
        foreach (var child in partition.Children)
        {
            Inheritance.InheritConstraint(step, check, child);
        }
    }

    /// <returns>Null unless the bound is a list or range of constants.</returns>
    private static WrittenExpr? Condition(Column key, PartitionBound? bound)
    {
        var value = Written(new ColumnRef(Qualifier: null, key.Name), key.SqlName);
        var hasValue = Written(new NullTest(value.Tree, IsNull: false), $"{key.SqlName} IS NOT NULL");
        switch (bound)
        {
            case RangeBound { From: [var from], To: [var to] }:
                var lower = RangeBound.IsMinValue(from) ? hasValue : Comparison(value, ">=", from);
                var upper = RangeBound.IsMaxValue(to) ? hasValue : Comparison(value, "<", to);
                return Join(LogicKind.And, [hasValue, lower, upper]);
            case ListBound list:
                var isListed = Join(LogicKind.Or, [.. list.Values.Select(item => Comparison(value, "=", item))]);
                var takesNull = list.Values.Any(item => item.WithoutCasts == Literal.Null);
                return takesNull ? null : Join(LogicKind.And, [hasValue, isListed]);
            default:
                return null;
        }
    }

    private static WrittenExpr? Comparison(WrittenExpr value, string symbol, Expr end)
    {
        if (end is not Literal constant)
        {
            return null;
        }

        var sql = constant.Kind == LiteralKind.Text ? Identifier.QuoteLiteral(constant.Value) : constant.Value;
        return Written(new Operator(symbol, [value.Tree, constant]), $"{value.Text} {symbol} {sql}");
    }

    private static WrittenExpr? Join(LogicKind kind, List<WrittenExpr?> parts)
    {
        if (parts.Contains(null))
        {
            return null;
        }

        var terms = parts.OfType<WrittenExpr>().ToList();
        var sql = string.Join(kind == LogicKind.And ? " AND " : " OR ", terms.Select(term => $"({term.Text})"));
        return Written(new Logic(kind, terms.ConvertAll(term => term.Tree)), sql);
    }

    private static WrittenExpr Written(Expr tree, string sql) => new(tree, SqlText.Of(sql));
}

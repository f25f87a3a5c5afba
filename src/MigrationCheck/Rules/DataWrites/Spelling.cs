using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Tells whether two expressions or queries are written alike.</summary>
internal static class Spelling
{
    public static bool AreAlike(Expr one, Expr other)
    {
        if (ReferenceEquals(one, other))
        {
            return true;
        }

        return one.GetType() == other.GetType() && Of(one) is { } spelling && spelling == Of(other);
    }

    /// <summary>
    /// A text that only queries with the same meaning share; null for one that is not fully understood.
    /// </summary>
    public static string? Of(Query query)
    {
        if (query is not { With: [], Branches: [], DropsRows: false })
        {
            return null;
        }

        var shape = $"select {query.Outputs.Count} {query.GroupBy.Count} {query.Values.Count}";
        return Compose(shape, QueryParts.Items(query.From).Select(Of).Concat(QueryParts.Expressions(query).Select(Of)));
    }

    private static string? Of(FromItem item) =>
        item switch
        {
            FromTable table => $"{table.Table.Name} {table.Table.Only} {table.Alias?.Name}",
            FromQuery subquery => Compose($"{subquery.Alias?.Name}", [Of(subquery.Query)]),
            FromJoin { Using: { } merged } join => Compose($"join {join.KeepsLeft} {join.KeepsRight}", merged),
            _ => null,
        };

    private static string? Of(Expr value)
    {
        var head = value switch
        {
            Literal literal => $"{literal.Kind} {Identifier.QuoteLiteral(literal.Value)}",
            ColumnRef name => $"{name.Schema}.{name.Qualifier}.{name.Name}",
            Cast cast => $"::{cast.Type.Name}",
            Call { Partition: null, Clauses: [] } call => $"{call.Function}",
            Operator operation => operation.Symbol,
            Logic logic => $"{logic.Kind}",
            NullTest test => $"null {test.IsNull}",
            Case => "case",
            Subquery { Kind: not SubqueryKind.Other } subquery => Compose($"{subquery.Kind}", [Of(subquery.Query)]),
            _ => null,
        };
        return head is null ? null : Compose(head, value.Operands.Select(Of));
    }

    private static string? Compose(string head, IEnumerable<string?> parts)
    {
        var spelled = parts.ToList();
        return spelled.Contains(null) ? null : $"{head}({string.Join(',', spelled)})";
    }
}

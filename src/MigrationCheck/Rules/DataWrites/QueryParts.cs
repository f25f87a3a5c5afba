using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Lists what a query is made of.</summary>
internal static class QueryParts
{
    /// <summary>The expressions that are written directly in a query's clauses.</summary>
    public static IEnumerable<Expr> Expressions(Query query) =>
        query
            .Outputs.Select(output => output.Value)
            .Concat(query.Values.SelectMany(row => row))
            .Concat(Items(query.From).SelectMany(ExpressionsOf))
            .Concat(query.GroupBy)
            .Concat(query.Clauses)
            .Append(query.Where)
            .OfType<Expr>();

    /// <summary>Every expression in a query, at any depth.</summary>
    public static IEnumerable<Expr> DeepExpressions(Query query)
    {
        var own = Expressions(query).SelectMany(expression => expression.Flatten()).ToList();
        var inner = own.OfType<Subquery>()
            .Select(subquery => subquery.Query)
            .Concat(query.Branches)
            .Concat(query.With.Select(table => table.Query).OfType<Query>())
            .Concat(Items(query.From).OfType<FromQuery>().Select(subquery => subquery.Query));
        return own.Concat(inner.SelectMany(DeepExpressions));
    }

    /// <summary>The items of a FROM clause, each join followed by what it joins.</summary>
    public static IEnumerable<FromItem> Items(IEnumerable<FromItem> from) =>
        from.SelectMany(item => item is FromJoin join ? Items([join.Left, join.Right]).Prepend(item) : [item]);

    /// <summary>The SELECT that reads what an UPDATE or DELETE reads. Its first source is the target.</summary>
    public static Query AsQuery(DataOperation write, IEnumerable<Expr> outputs)
    {
        var target = new FromTable(write.Table, write.Alias is null ? null : new Alias(write.Alias, []));
        return new Query
        {
            With = write.With,
            From = [target, .. write.From],
            Where = write.Where,
            Outputs = [.. outputs.Select(value => new Output(Alias: null, value))],
        };
    }

    private static IEnumerable<Expr> ExpressionsOf(FromItem item) =>
        item switch
        {
            FromJoin { On: { } condition } => [condition],
            FromOther function => function.Expressions,
            _ => [],
        };
}

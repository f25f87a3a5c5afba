using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Works out what the expressions between SELECT and FROM yield.</summary>
internal static class SelectList
{
    /// <summary>The fields of a query, and whether it may have more, as when <c>*</c> meets an unknown table.</summary>
    /// <param name="aggregated">The query's join, if the query aggregates all of its rows into one.</param>
    public static (List<Field> Fields, bool IsOpen) Describe(
        QueryEvaluator queries,
        Query query,
        Scope scope,
        Join? aggregated
    )
    {
        var fields = new List<Field>();
        var isOpen = query.Outputs.Count == 0;
        foreach (var output in query.Outputs)
        {
            if (output.Value is Star star)
            {
                var sources = SourcesOf(star, scope);
                fields.AddRange(ExpandStar(queries, star, sources, scope));
                isOpen |= sources.Count == 0 || sources.Exists(source => source.IsOpen);
            }
            else
            {
                fields.Add(FieldOf(queries, output, scope, aggregated));
            }
        }

        return (fields, isOpen);
    }

    /// <summary>The values that a query selects from the particular rows that a scope holds.</summary>
    public static List<Term?> ValuesIn(QueryEvaluator queries, Query query, Scope row)
    {
        var values = new List<Term?>();
        foreach (var output in query.Outputs)
        {
            if (output.Value is Star star)
            {
                var fields = SourcesOf(star, row).SelectMany(source => source.Fields);
                values.AddRange(fields.Select(field => field.Value.Value));
            }
            else
            {
                values.Add(queries.In(row).Evaluate(output.Value));
            }
        }

        return values;
    }

    /// <summary>Whether an expression holds an aggregate. <c>sum(price) OVER ()</c> is a window function.</summary>
    public static bool HasAggregate(Expr expression)
    {
        if (expression is Call { Partition: null } call && IsAggregate(call.Function.Name))
        {
            return true;
        }

        return expression.Operands.Count > 0 && expression.Operands.Any(HasAggregate);
    }

    /// <summary>
    /// Whether the list calls a function that is known to return a set. <c>SELECT id, unnest(tags)</c> yields no row
    /// where there are no tags.
    /// </summary>
    public static bool ReturnsSet(IReadOnlyRowFacts rows, Query query) =>
        CallsSetFunction(rows, query, Builtins.ReturnsSet);

    /// <summary>Like <see cref="ReturnsSet"/>, but an unknown function counts too.</summary>
    public static bool MayReturnSet(IReadOnlyRowFacts rows, Query query) =>
        CallsSetFunction(rows, query, Builtins.MayReturnSet);

    /// <param name="countsAsSet">Judges, by its name, a function that the history does not define.</param>
    private static bool CallsSetFunction(IReadOnlyRowFacts rows, Query query, Func<string, bool> countsAsSet)
    {
        return query.Outputs.Any(output => output.Value is not ColumnRef && output.Value.Flatten().Exists(IsSetCall));

        bool IsSetCall(Expr part) =>
            part is Call call
            && (rows.Catalog.FindRoutine(call)?.Definition.ReturnsSet ?? countsAsSet(call.Function.Name));
    }

    private static bool IsAggregate(string function) =>
        function == "count" || Builtins.YieldOf(function) == Yield.Aggregate;

    private static List<Source> SourcesOf(Star star, Scope scope) =>
        scope.Sources.FindAll(source => source.AnswersTo(star.Qualifier));

    /// <summary>In <c>SELECT * FROM a JOIN b USING (id)</c>, the column <c>id</c> comes first, and only once.</summary>
    private static IEnumerable<Field> ExpandStar(QueryEvaluator queries, Star star, List<Source> sources, Scope scope)
    {
        var fields = new List<Field>(sources.Sum(source => source.Fields.Count));
        foreach (var source in sources)
        {
            fields.AddRange(source.Fields);
        }

        foreach (var field in fields)
        {
            queries.Read(field.Column);
        }

        var mergedNames = star.Qualifier is null ? scope.Merged : [];
        if (mergedNames.Count == 0)
        {
            return fields;
        }

        var merged = fields.Where(field => mergedNames.Contains(field.Name)).DistinctBy(field => field.Name);
        var others = fields.Where(field => !mergedNames.Contains(field.Name));
        return merged.Concat(others);
    }

    private static Field FieldOf(QueryEvaluator queries, Output output, Scope scope, Join? aggregated)
    {
        var expression = output.Value;
        queries.Read(expression, scope);
        var name = output.Alias ?? GeneratedNames.ForOutput(expression) ?? "?column?";
        if (expression is ColumnRef column && scope.Find(column) is { } found)
        {
            return found.Field with { Name = name };
        }

        var evaluator = queries.In(scope);
        var type = evaluator.TypeOf(expression);
        if (aggregated is null)
        {
            return Field.Of(name, type, () => evaluator.Evaluate(expression));
        }

        return Field.Of(name, type, () => AggregatedValue(queries, expression, scope, aggregated));
    }

    /// <summary><c>SELECT max(price) FROM orders</c> has a row even without orders, and then yields NULL.</summary>
    private static Term AggregatedValue(QueryEvaluator queries, Expr expression, Scope scope, Join join)
    {
        var matches = join.Matches();
        var surelyMatches = join.SurelyMatches();
        var overSomeRows = queries.In(scope).Evaluate(expression);
        var overNoRows = queries.In(scope.SoFar(withSources: false)).Evaluate(OverNoRows(expression));
        return Terms.IfFound(matches, surelyMatches, overSomeRows, overNoRows);
    }

    /// <summary>
    /// Replaces each aggregate by its result over no rows: <c>coalesce(max(id), 0)</c> becomes
    /// <c>coalesce(NULL, 0)</c>.
    /// </summary>
    private static Expr OverNoRows(Expr expression) =>
        expression switch
        {
            Call { Function.Name: "count" } => new Literal(LiteralKind.Number, "0"),
            Call call when Builtins.YieldOf(call.Function.Name) == Yield.Aggregate => Literal.Null,
            Call call => new Call(call.Function, [.. call.Arguments.Select(OverNoRows)]),
            Operator operation => new Operator(operation.Symbol, [.. operation.Operands.Select(OverNoRows)]),
            Cast cast => new Cast(OverNoRows(cast.Value), cast.Type),
            _ => HasAggregate(expression) ? OtherExpr.Unknown : expression,
        };
}

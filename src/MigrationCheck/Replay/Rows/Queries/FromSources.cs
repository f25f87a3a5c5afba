using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Turns the items of a FROM clause, other than joins, into sources.</summary>
internal static class FromSources
{
    private const string Series = "generate_series";

    /// <param name="scope">Holds the items before this one.</param>
    public static Source Of(QueryEvaluator queries, FromItem item, Scope scope) =>
        item switch
        {
            FromTable table => QueryEvaluator.Rename(OfName(queries, table.Table, scope), table.Alias),
            FromQuery subquery => OfSubquery(queries, subquery, scope),
            _ => OfFunction(queries, (FromOther)item, scope),
        };

    /// <summary>
    /// A source on the side of an outer join that may have no match, where all its fields are NULL. In
    /// <c>orders LEFT JOIN users ON users.id = user_id</c> it has a match if <c>user_id</c> occurs in <c>users.id</c>.
    /// </summary>
    /// <param name="leftJoinOn">The condition, if the source is all of the right side of a LEFT JOIN.</param>
    public static Source AsOptional(QueryEvaluator queries, Source source, Scope scope, Expr? leftJoinOn)
    {
        var joined = Scope.Over(source, scope.SoFar(withSources: true));
        var hasMatch = new LazyTerm(HasMatch);
        return source with { IsOptional = true, Fields = source.Fields.Map(NullWithoutMatch) };

        Term HasMatch()
        {
            if (leftJoinOn is null || KeyLink.Of(leftJoinOn, joined, unreached: [source]) is not { } link)
            {
                return Terms.Maybe();
            }

            return Terms.IsTrue(link.FindsRow(queries.Rows, queries.In(joined)));
        }

        Field NullWithoutMatch(Field field) =>
            field with
            {
                Covers = null,
                Origin = null,
                Value = new LazyTerm(() => Terms.If(hasMatch.Value, field.Value.Value, Constant.Null)),
            };
    }

    /// <summary>A WITH query, a table or a view.</summary>
    private static Source OfName(QueryEvaluator queries, TableName tableName, Scope scope)
    {
        var name = tableName.Name;
        if (name.Schema is null && scope.FindCommonTable(name.Name) is { } commonTable)
        {
            return new QueryRow(commonTable, Exists: LazyTerm.Of(Constant.True)).AsSource();
        }

        var relation = queries.Rows.Catalog.FindRelation(name);
        queries.Read(relation);
        if (relation is null)
        {
            queries.Unknown?.Relations.Add(name);
        }

        var source = relation switch
        {
            Table table => StoredRows.OfTable(queries.Rows, table, tableName),
            View { Columns: { } columns } => StoredRows.OfView(queries.Rows, columns, name.Name),
            _ => Source.Open(name.Name),
        };
        return source with { Schema = relation?.Schema.Name ?? name.Schema };
    }

    private static Source OfSubquery(QueryEvaluator queries, FromQuery subquery, Scope scope)
    {
        var row = queries.Describe(subquery.Query, scope.SoFar(withSources: subquery.IsLateral));
        return QueryEvaluator.Rename(row.AsSource(), subquery.Alias);
    }

    private static Source OfFunction(QueryEvaluator queries, FromOther function, Scope scope)
    {
        queries.Read(function.Expressions, scope);
        var source = AsSeries(function) ?? Source.Open("");
        return QueryEvaluator.Rename(source, function.Alias);
    }

    /// <summary>The rows of a call such as <c>generate_series(1, 10)</c>, or null for any other function.</summary>
    private static Source? AsSeries(FromOther function)
    {
        if (function.Expressions is not [Call { Function.Name: Series, Arguments: [Literal first, Literal last] }])
        {
            return null;
        }

        if (first.Kind != LiteralKind.Number || last.Kind != LiteralKind.Number)
        {
            return null;
        }

        var number = Field.Of(function.Alias?.Name ?? Series, SqlType.Builtin("int4"), Terms.NonNull);
        return new Source(Series, FieldList.Of([number]), IsOpen: false)
        {
            HasRow = Constant.Of(first).CompareTo(Constant.Of(last)) <= 0,
        };
    }
}

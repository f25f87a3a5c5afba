using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Evaluates conditions when one particular row of a table is known to exist. Given a post of the user at hand,
/// <c>NOT EXISTS (SELECT FROM posts WHERE user_id = users.id)</c> is false, which the row facts alone cannot tell.
/// </summary>
/// <param name="table">The table that holds the known row.</param>
internal sealed class Conditions(IReadOnlyRowFacts rows, Table table, RowGroup knownRow)
{
    private readonly QueryEvaluator _queries = new(rows);

    /// <summary>A table that has changed between two evaluations, so that queries of it cannot be matched up.</summary>
    public Table? ChangedTable { get; init; }

    /// <summary>True when a row passes the conditions of a statement.</summary>
    public Term Pass(FromClauses clauses, Scope scope)
    {
        var conditions = clauses.Conditions.Select(condition => Evaluate(condition, scope));
        var antiJoins = clauses.AntiJoins(scope).Where(join => join.Source.Table == table);
        var unmatched = antiJoins.Select(join => Terms.IsNotTrue(PassWithKnownRow(join.On, scope, join.Source)));
        return Terms.All(conditions.Concat(unmatched));
    }

    /// <summary>True when some conditions hold with the known row in the place of one source.</summary>
    public Term PassWithKnownRow(IEnumerable<Expr> conditions, Scope scope, Source source)
    {
        var place = scope.Sources.FindIndex(other => ReferenceEquals(other, source));
        var withRow = scope.Replacing(place, Source.Of(table, knownRow, source.Name));
        return Terms.All(conditions.Select(condition => Evaluate(condition, withRow)));
    }

    private Term Evaluate(Expr condition, Scope scope) =>
        condition switch
        {
            Logic { Kind: LogicKind.And } => Terms.All(condition.Operands.Select(part => Evaluate(part, scope))),
            Logic { Kind: LogicKind.Or } => Terms.Any(condition.Operands.Select(part => Evaluate(part, scope))),
            Logic => Terms.Not(Evaluate(condition.Operands[0], scope)),
            Subquery { Kind: SubqueryKind.Exists or SubqueryKind.In } subquery => Terms.Any([
                FindsKnownRow(subquery, subquery.Query, scope),
                FindsAnyRow(subquery, scope),
            ]),
            Operator { Symbol: "=" or "IS NOT DISTINCT FROM", Operands: [var left, var right] }
                when IsSameValue(left, right, scope) => IsEqualToItself(condition, _queries.In(scope).Evaluate(left)),
            _ => _queries.In(scope).Evaluate(condition),
        };

    private bool IsSameValue(Expr left, Expr right, Scope scope) =>
        Terms.AreSame(_queries.In(scope).Evaluate(left), _queries.In(scope).Evaluate(right));

    private static Term IsEqualToItself(Expr equality, Term value) =>
        equality is Operator { Symbol: "=" } ? Terms.UnlessNull(value, Constant.True) : Constant.True;

    /// <summary>Two statements that test <c>id IN (...)</c> with the same query get the same term.</summary>
    private Term FindsAnyRow(Subquery subquery, Scope scope)
    {
        var evaluator = _queries.In(scope);
        var value = evaluator.Evaluate(subquery);
        if (subquery is not { Kind: SubqueryKind.In, Operands: [var tested] } || value is not Unknown { IsGuess: true })
        {
            return value;
        }

        var spelling = Spelling.Of(subquery.Query);
        var mayReadChangedTable = ChangedTable is not null && Reads(subquery.Query, ChangedTable, scope);
        if (spelling is null || mayReadChangedTable)
        {
            return value;
        }

        return rows.Functions.Opaque($"in {spelling}", [evaluator.Evaluate(tested)]);
    }

    private bool Reads(Query query, Table wanted, Scope scope)
    {
        HashSet<CatalogObject> reads = [];
        new QueryEvaluator(rows, reads).Describe(query, scope);
        return reads.Contains(wanted);
    }

    private Term FindsKnownRow(Subquery subquery, Query query, Scope scope)
    {
        if (query is { IsUnion: true, DropsRows: false, With: [] })
        {
            return Terms.Any(query.Branches.Select(branch => FindsKnownRow(subquery, branch, scope)));
        }

        var mayLeaveRowOut = subquery.Kind == SubqueryKind.In ? query.DropsRows : query.MayDropAll;
        if (query is not { From: [FromTable from], With: [] } || mayLeaveRowOut || !IsKnownTable(from, scope))
        {
            return Constant.False;
        }

        var conditions = query.Where?.Terms(LogicKind.And) ?? [];
        var withRow = Scope.Over(Source.Of(table, knownRow, from.Alias?.Name), scope);
        var passes = Terms.IsTrue(Terms.All(conditions.Select(condition => Evaluate(condition, withRow))));
        if (subquery.Kind == SubqueryKind.Exists)
        {
            return passes;
        }

        var tested = subquery.Operands is [Call { Function.Name: "row" } row] ? row.Arguments : subquery.Operands;
        var equalities = tested.Zip(query.Outputs, AreEqual);
        return Terms.And(passes, Terms.IsTrue(Terms.All(equalities)));

        Term AreEqual(Expr value, Output output) =>
            rows.Functions.Compare(
                _queries.In(scope).Evaluate(value),
                _queries.In(withRow).Evaluate(output.Value),
                Ordering.Equal
            );
    }

    private bool IsKnownTable(FromTable from, Scope scope) =>
        scope.FindCommonTable(from.Table.Name.Name) is null && rows.Catalog.FindTable(from.Table.Name) == table;
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Reads queries over one table, and notes in a <see cref="RowPair"/> what it takes to be selected.</summary>
internal sealed class PairedQueries(RowPair pair)
{
    /// <summary>WITH queries that each use the one before twice would take exponential time.</summary>
    private const int MaxQueries = 32;

    private readonly GroupValues _groupValues = new(pair);
    private readonly SelfJoin _selfJoin = new(pair);
    private int _queriesRead;

    /// <summary>The output row that a selected row gives rise to; null when the query is not understood.</summary>
    /// <param name="visible">The WITH queries that it can name, the innermost last.</param>
    public List<Field>? Read(Query query, List<CommonTable> visible)
    {
        _queriesRead++;
        if (_queriesRead > MaxQueries || query is not { Branches: [], From: [_, ..], IsLimited: false })
        {
            return null;
        }

        var join = new PlainJoin([.. visible, .. query.With]);
        var scope = new Scope();
        if (!TryAdd(query, scope, join))
        {
            return null;
        }

        var readsTableAlone = join is { Sources: 1, TableUses: 1 };
        if (query is not { GroupBy: [], DistinctOn: [], Having: null })
        {
            return readsTableAlone ? ReadGrouped(query, scope, join) : null;
        }

        if (join.Sources == 1 && _groupValues.KeyOfFirstRows(query.Where, scope) is { } key)
        {
            return Outputs(query, scope, output => _groupValues.OfOneRow(pair.Evaluate(output, scope), key));
        }

        if (join is { Sources: 2, TableUses: 2 } && join.Conditions.Find(_selfJoin.IsOrder) is { } order)
        {
            _selfJoin.Read(order, join.Conditions.Where(condition => !ReferenceEquals(condition, order)));

            // Several outputs might mix the values of the two rows.
            var hasOneColumn = query.Outputs is [{ Value: ColumnRef }];
            return hasOneColumn ? Outputs(query, scope, output => pair.Evaluate(output, scope)) : [];
        }

        RequireAll(join);
        return Outputs(query, scope, output =>
            readsTableAlone ? _groupValues.InWindow(output, query, scope) : pair.Evaluate(output, scope)
        );
    }

    private List<Field>? ReadGrouped(Query query, Scope scope, PlainJoin join)
    {
        if (query is { GroupBy: [_, ..], DistinctOn: [_, ..] })
        {
            return null;
        }

        // Both rows have to reach their group, or its count says nothing of them.
        var testsBefore = pair.TestsThatSpareOne;
        RequireAll(join);
        if (pair.TestsThatSpareOne > testsBefore)
        {
            return null;
        }

        var key = query
            .GroupBy.Concat(query.DistinctOn)
            .Select(part => pair.Evaluate(query.ResolveKey(part), scope))
            .ToList();
        if (query.DistinctOn.Count > 0)
        {
            return Outputs(query, scope, output => _groupValues.OfOneRow(pair.Evaluate(output, scope), key));
        }

        Term InGroup(Expr value) =>
            value is Literal literal ? Constant.Of(literal) : _groupValues.InGroup(value, key, scope);

        var isUnderstood = query.Having is null || TryRequireRepeats(query.Having, InGroup);
        return isUnderstood ? Outputs(query, scope, InGroup) : null;
    }

    private static List<Field> Outputs(Query query, Scope scope, Func<Expr, Term> valueOf)
    {
        var fields = new List<Field>();
        foreach (var (alias, output) in query.Outputs)
        {
            if (output is Star star)
            {
                var sources = scope.Sources.Where(source => source.AnswersTo(star.Qualifier));
                var names = sources.SelectMany(source =>
                    source.Fields.Select(field => new ColumnRef(source.Name, field.Name))
                );
                fields.AddRange(names.Where(name => name.Name != "ctid").Select(name => FieldOf(name.Name, name)));
            }
            else
            {
                fields.Add(FieldOf(alias ?? DefaultName(output), output));
            }
        }

        return fields;

        Field FieldOf(string name, Expr value)
        {
            var type = value is ColumnRef column ? scope.Find(column)?.Field.Type : null;
            return Field.Of(name, type, () => valueOf(value));
        }
    }

    private static string DefaultName(Expr output) =>
        output switch
        {
            ColumnRef column => column.Name,
            Call call => call.Function.Name,
            _ => "",
        };

    /// <summary>Adds a query's tables and conditions to a join. An EXISTS joins its tables too.</summary>
    private bool TryAdd(Query query, Scope scope, PlainJoin join)
    {
        if (!query.From.All(item => TryAdd(item, scope, join)))
        {
            return false;
        }

        foreach (var written in query.Where?.Terms(LogicKind.And) ?? [])
        {
            var test = SelfJoin.AsExists(written, scope);
            if (
                test
                is not Subquery
                {
                    Kind: SubqueryKind.Exists,
                    Query: { MayDropAll: false, With: [], Branches: [] } inner
                }
            )
            {
                join.Conditions.Add(new JoinCondition(test, scope));
            }
            else if (!TryAdd(inner, new Scope(scope), join))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryAdd(FromItem item, Scope scope, PlainJoin join)
    {
        if (item is FromJoin { KeepsLeft: false, KeepsRight: false, Using: [] } inner)
        {
            var tests = inner.On?.Terms(LogicKind.And) ?? [];
            join.Conditions.AddRange(tests.Select(test => new JoinCondition(test, scope)));
            return TryAdd(inner.Left, scope, join) && TryAdd(inner.Right, scope, join);
        }

        var source = item switch
        {
            FromTable { Alias: null or { Columns: [] } } named => SourceOf(named, join),
            FromQuery { Alias: null or { Columns: [] } } nested => SourceOf(
                nested.Query,
                nested.Alias?.Name ?? "",
                join.Visible
            ),
            _ => null,
        };
        if (source is null)
        {
            return false;
        }

        scope.Sources.Add(source);
        join.Sources++;
        return true;
    }

    private Source? SourceOf(FromTable named, PlainJoin join)
    {
        var table = named.Table.Name;
        var name = named.Alias?.Name ?? table.Name;
        var position = table.Schema is null ? join.Visible.FindLastIndex(common => common.Name == table.Name) : -1;
        if (position >= 0)
        {
            return join.Visible[position] is { Query: { } query, Columns: [], IsRecursive: false }
                ? SourceOf(query, name, join.Visible[..position])
                : null;
        }

        join.TableUses++;
        return pair.IsTable(named.Table) ? pair.AsSource(name) : null;
    }

    private Source? SourceOf(Query query, string name, List<CommonTable> visible) =>
        Read(query, visible) is { } fields
            ? new Source(name, FieldList.Of([.. fields]), IsOpen: fields.Count == 0)
            : null;

    private void RequireAll(PlainJoin join)
    {
        foreach (var (test, scope) in join.Conditions)
        {
            Term ValueOf(Expr value) => pair.Evaluate(value, scope);

            if (!TryRequireRepeats(test, ValueOf) && !TryRequireMembership(test, ValueOf, join.Visible))
            {
                pair.Require(ValueOf(test));
            }
        }
    }

    private bool TryRequireRepeats(Expr test, Func<Expr, Term> valueOf) =>
        test is Operator { Operands: [var left, var right] } comparison
        && _groupValues.TryRequire(comparison.Symbol, valueOf(left), valueOf(right));

    /// <summary>Reads <c>id IN (the repeated rows)</c> and <c>id NOT IN (one row for each key)</c>.</summary>
    private bool TryRequireMembership(Expr test, Func<Expr, Term> valueOf, List<CommonTable> visible)
    {
        var isNegated = test is Logic { Kind: LogicKind.Not };
        var membership = isNegated ? test.Operands[0] : test;
        if (membership is not Subquery { Kind: SubqueryKind.In, Operands: [var tested] } subquery)
        {
            return false;
        }

        var values = (tested is Call { Function.Name: "row" } row ? row.Arguments : [tested]).Select(valueOf).ToList();
        if (Read(subquery.Query, visible) is not { } outputs || outputs.Count != values.Count)
        {
            return false;
        }

        if (isNegated)
        {
            return values is [var only] && _groupValues.TryRequire("<>", outputs[0].Value.Value, only);
        }

        foreach (var (value, output) in values.Zip(outputs))
        {
            pair.Require(Terms.AreSame(value, output.Value.Value) ? Terms.IsNotNull(value) : Constant.False);
        }

        return true;
    }

    /// <summary>The items and conditions of an inner join.</summary>
    private sealed class PlainJoin(List<CommonTable> visible)
    {
        public List<CommonTable> Visible { get; } = visible;

        public List<JoinCondition> Conditions { get; } = [];

        public int Sources { get; set; }

        /// <summary>How many of the sources are the table itself, rather than a query over it.</summary>
        public int TableUses { get; set; }
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>The rows of a query.</summary>
/// <param name="IsOpen">It may have more outputs than these, so that their positions are not known.</param>
/// <param name="Place">Where its outputs are worked out.</param>
internal sealed record QueryValues(List<(string Name, Lazy<Value> Value)> Outputs, bool IsOpen, Place Place);

/// <summary>Reads every expression of a query, each with the rows that get there.</summary>
internal sealed class QueryWalk(Walk walk)
{
    private IReadOnlyCatalog Catalog => walk.Step.Catalog;

    public QueryValues Read(Query query, Place outer)
    {
        var place = With(query.With, outer);
        if (query.Branches.Count > 0)
        {
            return Union([.. query.Branches.Select(branch => Read(branch, place))], place);
        }

        if (query.Values.Count > 0)
        {
            return Union([.. query.Values.Select(row => OfRow(row, place))], place);
        }

        place = walk.Expressions.Filter(query.Where, From(query.From, place));
        foreach (var clause in query.GroupBy.Concat(query.Clauses))
        {
            walk.Expressions.Visit(clause, place);
        }

        var selected = Select(query.Outputs, query.DropsRows ? place.Where(Terms.Maybe()) : place);

        // An aggregate makes a row even of no rows.
        var isAggregate =
            query.GroupBy.Count == 0 && query.Outputs.Any(output => SelectList.HasAggregate(output.Value));
        return isAggregate ? selected with { Place = outer } : selected;
    }

    /// <summary>A place with a scope of its own, which holds the queries of a WITH clause.</summary>
    public Place With(IReadOnlyList<CommonTable> tables, Place outer)
    {
        var place = outer with { Scope = new Scope(outer.Scope) };
        foreach (var table in tables)
        {
            if (table.IsRecursive || table.Query is null)
            {
                place.Scope.CommonTables[table.Name] = Source.Open(table.Name);
            }

            if (table.Query is { } query)
            {
                var source = AsSource(Read(query, place with { Scope = place.Scope.SoFar(withSources: false) }));
                place.Scope.CommonTables[table.Name] = QueryEvaluator.Rename(
                    source,
                    new Alias(table.Name, table.Columns)
                );
            }
        }

        return place;
    }

    /// <summary>Adds the items to the place's scope, and gives the place of the joined rows.</summary>
    public Place From(IReadOnlyList<FromItem> items, Place place) =>
        items.Aggregate(place, (joined, item) => Add(item, joined, isOptional: false));

    public Place AddTable(Table table, Alias alias, bool only, Place place, bool isOptional = false)
    {
        var (source, facts) = walk.Stored.RowOf(table, alias.Name, only);

        // The facts of a table that may have no row must not rule out the rows of the others.
        var isThere = isOptional ? Terms.Maybe() : Constant.True;
        var known = place.Reach.Knowing(facts.Select(fact => Terms.Or(Terms.Not(isThere), fact)));
        return AddSource(QueryEvaluator.Rename(source, alias), place with { Reach = known }, isThere);
    }

    private static Place AddSource(Source source, Place place, Term isThere)
    {
        var isJoined = place.Scope.Sources.Count > 0 || place.Scope.OuterSources.Any();
        if (isThere != Constant.True)
        {
            var fields = source.Fields.Map(field =>
                field with
                {
                    Value = new LazyTerm(() => Terms.If(isThere, field.Value.Value, Constant.Null)),
                }
            );
            place.Scope.Sources.Add(source with { Fields = fields, IsOptional = true });
            return place;
        }

        place.Scope.Sources.Add(source);
        if (source.IsEmpty)
        {
            return place.Where(Constant.False);
        }

        return isJoined ? place.Where(Terms.Maybe()) : place;
    }

    private static QueryValues Union(List<QueryValues> parts, Place place)
    {
        var filled = parts.FindAll(part => part.Place.Reach.Allows(Constant.True));
        var outputs = parts[0]
            .Outputs.Select(
                (first, position) =>
                    (first.Name, new Lazy<Value>(() => Value.AnyOf(filled.Select(part => ValueAt(part, position)))))
            );
        return new QueryValues([.. outputs], parts[0].IsOpen, filled.Count > 0 ? place : place.Where(Constant.False));

        static Value ValueAt(QueryValues part, int position) =>
            part.IsOpen || position >= part.Outputs.Count ? Value.Unknown : part.Outputs[position].Value.Value;
    }

    private QueryValues OfRow(IReadOnlyList<Expr> row, Place place) =>
        new(
            [.. row.Select((value, position) => ($"column{position + 1}", walk.Expressions.Deferred(value, place)))],
            IsOpen: false,
            place
        );

    private QueryValues Select(IReadOnlyList<Output> list, Place place)
    {
        var outputs = new List<(string, Lazy<Value>)>();
        var isOpen = false;
        foreach (var output in list)
        {
            if (output.Value is not Star star)
            {
                var name = output.Alias ?? GeneratedNames.ForOutput(output.Value) ?? "?column?";
                outputs.Add((name, walk.Expressions.Deferred(output.Value, place)));
                continue;
            }

            var sources = place.Scope.Sources.FindAll(source => source.AnswersTo(star.Qualifier));
            outputs.AddRange(sources.SelectMany(source => OutputsOf(source.Fields, place)));
            var mergesColumns = star.Qualifier is null && place.Scope.Merged.Count > 0;
            isOpen |= sources.Count == 0 || sources.Exists(source => source.IsOpen) || mergesColumns;
        }

        return new QueryValues(outputs, isOpen, place);
    }

    private IEnumerable<(string Name, Lazy<Value> Value)> OutputsOf(FieldList fields, Place place) =>
        Enumerable
            .Range(0, fields.Count)
            .Select(index => (fields.NameAt(index), new Lazy<Value>(() => walk.Stored.Of(fields[index], place.Reach))));

    private Source AsSource(QueryValues rows)
    {
        Field FieldAt(int index)
        {
            var (name, output) = rows.Outputs[index];
            return walk.Stored.FieldFor(name, output.Value);
        }

        var fields = new FieldList(rows.Outputs.Count, nameAt: index => rows.Outputs[index].Name, FieldAt);
        return new Source(Name: "", fields, rows.IsOpen) { IsEmpty = !rows.Place.Reach.Allows(Constant.True) };
    }

    private Place Add(FromItem item, Place place, bool isOptional)
    {
        if (item is FromJoin join)
        {
            return AddJoin(join, place, isOptional);
        }

        if (
            item is FromTable named
            && CommonTable(named, place) is null
            && Catalog.FindTable(named.Table.Name) is { } table
        )
        {
            return AddTable(
                table,
                named.Alias ?? new Alias(named.Table.Name.Name, []),
                named.Table.Only,
                place,
                isOptional
            );
        }

        return AddSource(SourceOf(item, place), place, isOptional ? Terms.Maybe() : Constant.True);
    }

    private Place AddJoin(FromJoin join, Place place, bool isOptional)
    {
        var withLeft = Add(join.Left, place, isOptional || join.KeepsRight);
        var joined = Add(join.Right, withLeft, isOptional || join.KeepsLeft);
        place.Scope.Merged.AddRange(join.Using ?? [""]);

        var matching = walk.Expressions.Filter(join.On, joined);
        var dropsOtherRows = !isOptional && !join.KeepsLeft && !join.KeepsRight;
        return dropsOtherRows ? matching : joined;
    }

    private static Source? CommonTable(FromTable named, Place place) =>
        named.Table.Name.Schema is null ? place.Scope.FindCommonTable(named.Table.Name.Name) : null;

    private Source SourceOf(FromItem item, Place place)
    {
        switch (item)
        {
            case FromTable named:
                var source = CommonTable(named, place) is { } common
                    ? AnotherRow(common)
                    : OfView(named.Table.Name, place);
                return QueryEvaluator.Rename(source with { Name = named.Table.Name.Name }, named.Alias);
            case FromQuery subquery:
                var visible = place with { Scope = place.Scope.SoFar(withSources: subquery.IsLateral) };
                return QueryEvaluator.Rename(AsSource(Read(subquery.Query, visible)), subquery.Alias);
            default:
                return OfFunction((FromOther)item, place);
        }
    }

    /// <summary>Each use of a WITH query reads a row of its own.</summary>
    private Source AnotherRow(Source common) =>
        common with
        {
            Fields = common.Fields.Map(field =>
                walk.Stored.FieldFor(field.Name, walk.Stored.Of(field, Reach.Everywhere))
            ),
        };

    private Source OfView(QualifiedName name, Place place)
    {
        if (Catalog.FindRelation(name) is not View view)
        {
            return Source.Open(name.Name);
        }

        var apart = place with { Scope = new Scope() };
        if (
            view is { IsMaterialized: false, Query: { } query }
            && walk.Inside(view, () => Read(query, apart)) is { } rows
        )
        {
            var names = rows.IsOpen ? [] : view.Columns?.Select(column => column.Name) ?? [];
            return QueryEvaluator.Rename(AsSource(rows), new Alias(name.Name, [.. names]));
        }

        var fields = view.Columns?.Select(column => walk.Stored.FieldFor(column.Name, Value.Of(column.Type))) ?? [];
        return new Source(name.Name, FieldList.Of([.. fields]), IsOpen: view.Columns is null);
    }

    /// <summary>
    /// A function in FROM may run before WHERE has seen the row, so only the conditions of earlier joins guard it.
    /// </summary>
    private Source OfFunction(FromOther function, Place place)
    {
        Value[] results = [.. function.Expressions.Select(call => walk.Expressions.Of(call, place))];
        var called = function.Expressions is [Call only] ? only.Function.Name : "";
        var name = function.Alias?.Name ?? called;
        var written = function.Alias?.Columns ?? [];
        List<(string Name, Value Value)> outputs = called switch
        {
            "jsonb_each" or "json_each" => [("key", Value.Of("text")), ("value", Value.Of(called.Split('_')[0]))],
            "jsonb_each_text" or "json_each_text" => [("key", Value.Of("text")), ("value", Value.Of("text"))],
            _ when Builtins.ReturnsSet(called) => [(name, results[0])],
            _ => [],
        };

        // The second column of a single-valued function is that of WITH ORDINALITY.
        if (
            outputs.Count > 0
            && written.Count == outputs.Count + 1
            && function.Expressions is [Call { Arguments.Count: 1 }]
        )
        {
            outputs.Add(("ordinality", Results.Of("row_number", []) ?? Value.Unknown));
        }

        var fields = outputs
            .Select(
                (output, position) =>
                    walk.Stored.FieldFor(
                        written.ElementAtOrDefault(position) ?? output.Name,
                        output.Value with
                        {
                            IsLiteral = false,
                        }
                    )
            )
            .ToList();
        if (called.Contains("_array_elements", StringComparison.Ordinal) && written.Count == 0)
        {
            fields.Add(fields[0] with { Name = "value" });
        }

        return new Source(name, FieldList.Of(fields), IsOpen: fields.Count == 0);
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// One output of a query. A quoted constant is still untyped, so that UNION or INSERT can give it a type.
/// </summary>
/// <param name="Name">Null when it is not known.</param>
internal sealed record QueryOutput(string? Name, Operand Value);

/// <summary>
/// Types a query and gives its outputs. Null stands for outputs of which not even the number is known.
/// </summary>
internal sealed class QueryTyper(Typer typer)
{
    public List<TypedColumn>? ColumnsOf(Query query, NameScope outer) => OutputsOf(query, outer)?.ConvertAll(AsColumn);

    public List<QueryOutput>? OutputsOf(Query query, NameScope outer)
    {
        var scope = AddCommonTables(query.With, outer);
        if (query.Branches is [var left, var right])
        {
            return Combine(OutputsOf(left, scope), OutputsOf(right, scope), query);
        }

        return query.Values.Count > 0 ? OfValues(query.Values, scope) : OfSelect(query, scope);
    }

    public NameScope AddCommonTables(IReadOnlyList<CommonTable> tables, NameScope scope)
    {
        if (tables.Count == 0)
        {
            return scope;
        }

        // Under RECURSIVE, a query may also read those that are written after it.
        foreach (var table in tables.Where(table => table.IsRecursive))
        {
            scope = WithCommonTable(scope, table, columns: null);
        }

        foreach (var table in tables)
        {
            scope = table.IsRecursive ? AddRecursive(table, scope) : AddPlain(table, scope);
        }

        return scope;
    }

    /// <summary>Types a SELECT list or RETURNING, with each star spelled out.</summary>
    public List<QueryOutput>? OutputsOf(IReadOnlyList<Output> outputs, NameScope scope)
    {
        var all = new List<QueryOutput>();
        var areAllKnown = true;
        foreach (var output in outputs)
        {
            if (output.Value is Star star)
            {
                var sources = SourcesOf(star, scope);
                foreach (var source in sources)
                {
                    areAllKnown &= !source.IsOpen;
                    all.AddRange(Array.ConvertAll(source.Columns, column => AsOutput(column, star)));
                }

                continue;
            }

            areAllKnown &= output.Value is not OtherExpr { Selection: Selection.AllFields };
            all.Add(new QueryOutput(output.Alias ?? OutputNames.Of(output.Value), typer.Type(output.Value, scope)));
        }

        return areAllKnown ? all : null;
    }

    private static TypedColumn AsColumn(QueryOutput output)
    {
        var type = output.Value.Type is { IsUntyped: true } ? Types.Text : output.Value.Type;
        return new TypedColumn(output.Name, type, output.Value.IsDoubtful);
    }

    private static NameScope WithCommonTable(NameScope scope, CommonTable table, IReadOnlyList<TypedColumn>? columns) =>
        scope.With() with
        {
            CommonTable = RowSource.Of(table.Name, columns).WithColumnNames(table.Columns),
        };

    /// <summary>A constant that rows are sorted, grouped or told apart by becomes text at once.</summary>
    private static QueryOutput AfterSorting(QueryOutput output, int position, Query query)
    {
        if (output.Value.Type is not { IsUntyped: true })
        {
            return output;
        }

        if (query.IsDistinct)
        {
            return output with { Value = output.Value with { Type = Types.Text } };
        }

        // Such a number or name may also be part of a larger key, so the type is then left unknown.
        var mayBeKey = query.GroupBy.Concat(query.Clauses).Any(MayNameOutput);
        return mayBeKey ? output with { Value = output.Value with { Type = null } } : output;

        bool MayNameOutput(Expr key) =>
            key == output.Value.Expr
            || (key is Literal number && number.Value == $"{position + 1}")
            || (key is ColumnRef { Qualifier: null } column && column.Name == output.Name);
    }

    private QueryOutput AsOutput(TypedColumn column, Star star)
    {
        typer.Log.NoteRead(column.IsDoubtful);
        return new QueryOutput(column.Name, new Operand(star, column.Type, column.IsDoubtful));
    }

    private IReadOnlyList<RowSource> SourcesOf(Star star, NameScope scope)
    {
        if (star.Qualifier is null)
        {
            return scope.Searched;
        }

        var source = typer.Columns.FindSource(new QualifiedName(Schema: null, star.Qualifier), scope);
        return [source ?? RowSource.Of(name: null, columns: null)];
    }

    private NameScope AddPlain(CommonTable table, NameScope scope)
    {
        if (table.Query is { } query)
        {
            return WithCommonTable(scope, table, ColumnsOf(query, scope));
        }

        if (table.Insert is not { } insert)
        {
            return WithCommonTable(scope, table, columns: null);
        }

        // The INSERT's alias is not kept, so a source of unknown name stands beside its table.
        var target = typer.Sources.OfRelation(insert.Table.Name);
        var returning = scope.With(target) with { Named = [target, target with { Name = null }] };
        return WithCommonTable(scope, table, OutputsOf(insert.Returning, returning)?.ConvertAll(AsColumn));
    }

    private NameScope AddRecursive(CommonTable table, NameScope scope)
    {
        if (table.Query is not { Branches: [var start, var step], With: [] } query)
        {
            return AddPlain(table, scope);
        }

        // The step reads the query itself, with the types of the start. SEARCH and CYCLE add columns that are not kept.
        var first = OutputsOf(start, scope);
        var inner = Opened(WithCommonTable(scope, table, first?.ConvertAll(AsColumn)));
        var all = Combine(first, OutputsOf(step, inner), query);
        return Opened(WithCommonTable(scope, table, all?.ConvertAll(AsColumn)));

        static NameScope Opened(NameScope level) =>
            level with
            {
                CommonTable = level.CommonTable! with { IsOpen = true },
            };
    }

    private List<QueryOutput>? OfSelect(Query query, NameScope outer)
    {
        var scope = typer.Sources.Add(query.From, outer.With());
        var outputs = OutputsOf(query.Outputs, scope);
        typer.Condition(query.Where, scope, "WHERE");

        // A bare name in GROUP BY or ORDER BY may be that of an output.
        var keys = query.GroupBy.Concat(query.Clauses).SelectMany(KeysIn);
        typer.TypeAll(keys.Where(key => !MayNameOutput(key)), scope);
        if (outputs is null)
        {
            return null;
        }

        for (var position = 0; position < outputs.Count; position++)
        {
            outputs[position] = AfterSorting(outputs[position], position, query);
        }

        return outputs;

        bool MayNameOutput(Expr key) =>
            key is ColumnRef { Qualifier: null } column
            && (outputs is null || outputs.Exists(output => output.Name is null || output.Name == column.Name));

        // ROLLUP (a, b) and (a, b) are lists of keys.
        static IEnumerable<Expr> KeysIn(Expr key) =>
            key is OtherExpr or Call { Function.Name: "row" } ? key.Operands.SelectMany(KeysIn) : [key];
    }

    private List<QueryOutput>? OfValues(IReadOnlyList<IReadOnlyList<Expr>> values, NameScope scope)
    {
        var rows = values.Select(row => typer.TypeAll(row, scope)).ToList();
        var hasStar = values.Any(row =>
            row.Any(value => value is Star or OtherExpr { Selection: Selection.AllFields })
        );
        if (hasStar || rows.Exists(row => row.Count != rows[0].Count))
        {
            return null;
        }

        return [.. rows[0].Select((_, at) => Unify($"column{at + 1}", rows.ConvertAll(row => row[at]), "VALUES"))];
    }

    private List<QueryOutput>? Combine(List<QueryOutput>? left, List<QueryOutput>? right, Query query)
    {
        if (left is null || right is null || left.Count != right.Count)
        {
            return left?.ConvertAll(output => output with { Value = new Operand(OtherExpr.Unknown, Type: null) });
        }

        var construct = query.IsUnion ? "UNION" : "INTERSECT or EXCEPT";
        return [.. left.Zip(right, (first, second) => Unify(first.Name, [first.Value, second.Value], construct))];
    }

    private QueryOutput Unify(string? name, List<Operand> values, string construct)
    {
        var type = typer.Conversions.Unify(values, construct);
        return new QueryOutput(name, new Operand(OtherExpr.Unknown, type, values.Exists(value => value.IsDoubtful)));
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Resolves a query's names against the catalog, and describes its rows.</summary>
/// <param name="reads">Receives every table, view, column, type and routine that the query surely uses.</param>
internal sealed class QueryEvaluator(IReadOnlyRowFacts rows, HashSet<CatalogObject>? reads = null, int depth = 0)
{
    public IReadOnlyRowFacts Rows { get; } = rows;

    /// <summary>Receives the names that resolve to nothing.</summary>
    public UnknownNames? Unknown { get; init; }

    /// <summary>Receives each GROUP BY, PARTITION BY, DISTINCT ON and self-join.</summary>
    public List<Grouping>? Groupings { get; init; }

    /// <summary>A query has used an outer join, NOT EXISTS or NOT IN. Kept only along with <see cref="Groupings"/>.</summary>
    public bool LooksForOrphans { get; set; }

    public Evaluator In(Scope scope) => new(Rows, scope, depth);

    public QueryRow Describe(Query query, Scope? outer)
    {
        var scope = With(query.With, outer);
        if (query.Branches.Count > 0 || query.Values.Count > 0)
        {
            Read(query.Values.SelectMany(row => row), scope);
            return query.Branches.Count > 0
                ? QueryRow.OfBranches(
                    [.. query.Branches.Select(branch => Describe(branch, scope))],
                    keepsAll: query is { IsUnion: true, DropsRows: false }
                )
                : QueryRow.OfValues(query.Values, In(scope));
        }

        var join = new Join(this, scope, query.From, query.Where);
        var isAggregate = query.GroupBy.Count == 0 && query.Outputs.Any(output => HasAggregate(output.Value));
        var keepsAll = !query.DropsRows && !isAggregate && join.KeepsAllOf(query.Where) is not null;
        var fields = new List<Field>();
        var isOpen = query.Outputs.Count == 0;
        foreach (var output in query.Outputs)
        {
            isOpen |= !AddOutput(output, scope, fields, isAggregate ? join : null);
        }

        // ROLLUP, CUBE and GROUPING SETS add rows in which the grouped columns are NULL.
        if (query.GroupBy.Any(key => key is OtherExpr))
        {
            fields = fields.ConvertAll(field => Field.Of(field.Name, field.Type, Terms.Guess));
        }

        Read(
            query
                .GroupBy.SelectMany(key => key is OtherExpr or Call { Function.Name: "row" } ? key.Operands : [key])
                .Concat(query.Clauses)
                .Where(clause =>
                    !(clause is ColumnRef { Qualifier: null } name && fields.Exists(field => field.Name == name.Name))
                ),
            scope
        );
        ReadGroupedKeys(query, fields, scope);
        if (Groupings is not null)
        {
            query
                .Partitions.Append(query.GroupBy)
                .Append(query.DistinctOn)
                .ToList()
                .ForEach(keys => NoteGrouping([.. keys.Select(query.Meaning)], scope));
            LooksForOrphans |=
                query.Where?.Flatten().Exists(part => part is Logic { Kind: LogicKind.Not, Operands: [Subquery] })
                == true;
        }

        var hasRow = query.HasRow || (!query.MayDropAll && (isAggregate || join.AlwaysMatches));
        var exists = new LazyTerm(() =>
            hasRow ? Constant.True
            : query.MayDropAll ? Terms.And(Terms.Maybe(), isAggregate ? Constant.True : join.Matches())
            : join.Matches()
        );
        var result = new Source(
            "",
            FieldList
                .Of(fields)
                .Map(field =>
                    field with
                    {
                        Column = null,
                        Covers = keepsAll && field.Covers is not null && !Expands(query) ? field.Covers : null,
                    }
                ),
            isOpen
        )
        {
            HasRow = hasRow,
            IsEmpty = !isAggregate && join.IsEmpty,
            Derivations =
                isAggregate
                || isOpen
                || scope.Merged.Count > 0
                || query.DropsRows
                || query.GroupBy.Any(key => key is OtherExpr)
                    ? Source.NotDerived
                    : new(() =>
                        query.Outputs.Any(output => MayExpand(output.Value))
                            ? []
                            : [.. join.Derive(row => Outputs(query, row))]
                    ),
        };
        var onlyTable = scope.Sources is [var only] ? only.Table : null;
        return new QueryRow(result, exists, () => QueryRow.KeysOf(query, fields, onlyTable, Rows), onlyTable)
        {
            IsOnly = isAggregate || (query.From.Count == 0 && !query.Outputs.Any(output => MayExpand(output.Value))),
            HasWhere = query.Where is not null,
            SurelyHasRow = new(() => query.MayDropAll || hasRow ? Constant.False : join.SurelyMatches()),
        };
    }

    /// <summary>A scope that holds the queries of a WITH clause.</summary>
    public Scope With(IReadOnlyList<CommonTable> tables, Scope? outer)
    {
        var scope = new Scope(outer);
        foreach (var table in tables.Where(table => table.IsRecursive))
        {
            scope.CommonTables[table.Name] = Source.Open(table.Name);
        }

        foreach (var table in tables)
        {
            Read(table.Writes is { } written ? Rows.Catalog.FindTable(written) : null);
            var visible = scope.SoFar(withSources: false);
            var source =
                table.Query is not null ? Describe(table.Query, visible).AsSource()
                : table.Insert is { } insert ? ReturnedRows.Of(this, insert, visible)
                : null;
            scope.CommonTables[table.Name] = source is null
                ? Source.Open(table.Name)
                : Rename(AsOwnTable(source, table.Name), new Alias(table.Name, table.Columns));
        }

        return scope;
    }

    public static Source Rename(Source source, Alias? alias) =>
        alias is null
            ? source
            : source with
            {
                Name = alias.Name,
                Fields =
                    alias.Columns.Count == 0 ? source.Fields
                    : source.IsOpen ? FieldList.Of([.. alias.Columns.Select(name => Field.Of(name, null, Terms.Guess))])
                    : FieldList.Of([
                        .. source.Fields.Select(
                            (field, i) => i < alias.Columns.Count ? field with { Name = alias.Columns[i] } : field
                        ),
                    ]),
            };

    /// <summary>Notes what the expressions use, subqueries included.</summary>
    public void Read(IEnumerable<Expr> expressions, Scope scope)
    {
        if (reads is not null)
        {
            foreach (var expression in expressions)
            {
                Read(expression, scope);
            }
        }
    }

    public void Read(CatalogObject? item)
    {
        if (item is not null)
        {
            reads?.Add(item);
        }
    }

    public void NoteGrouping(IReadOnlyList<Expr> keys, Scope scope) =>
        Groupings?.AddRange(keys.Count == 0 ? [] : [Grouping.Of(keys, scope)]);

    private void Read(Expr expression, Scope scope)
    {
        if (reads is null)
        {
            return;
        }

        switch (expression)
        {
            case ColumnRef name when scope.Find(name) is var (_, field):
                Read(field.Column);
                break;
            case ColumnRef name when Unknown is not null && scope.TablesFor(name) is { Count: > 0 } tables:
                Unknown.Columns.Add((name, tables));
                break;
            case Cast cast:
                Read(Rows.Catalog.Resolve(cast.Type).Definition);
                break;
            case Subquery subquery:
                Describe(subquery.Query, scope);
                break;
            case Call call:
                Read(Rows.Catalog.FindRoutine(call));
                Read(call.Clauses, scope);
                Read(call.Partition ?? [], scope);
                NoteGrouping(call.Partition ?? [], scope);
                break;
        }

        for (var i = 0; i < expression.Operands.Count; i++)
        {
            Read(expression.Operands[i], scope);
        }
    }

    // A column may be selected without being grouped only thanks to its table's primary key.
    private void ReadGroupedKeys(Query query, List<Field> outputs, Scope scope)
    {
        if (
            reads is not null
            && query.GroupBy.Count > 0
            && !scope.OuterSources.Any()
            && !query.Outputs.Any(output => output.Value is Star && query.GroupBy.Any(key => key is Literal))
        )
        {
            var grouped = Grouping.Of([.. query.GroupBy.Select(query.Meaning)], scope).Columns;
            reads.UnionWith(
                outputs
                    .Select(field => field.Column)
                    .OfType<Column>()
                    .Except(grouped)
                    .Select(column => column.Table.PrimaryKey)
                    .OfType<Constraint>()
                    .Where(key => key.Columns.All(grouped.Contains))
            );
        }
    }

    // Every use of a WITH query sees the same values, so that one use can show what another will find.
    private static Source AsOwnTable(Source source, string name)
    {
        var standIn = new Lazy<Table>(() => new Table(new Schema(Schema.Temporary), name) { IsAssumed = true });
        return source with
        {
            Fields = source.Fields.Map(field =>
                field with
                {
                    Covers = field.Covers ?? new Column(standIn.Value, field.Name),
                }
            ),
        };
    }

    // A function that returns an empty set takes its row out.
    private bool Expands(Query query) =>
        query.Outputs.Any(output =>
            output.Value is not ColumnRef
            && output
                .Value.Flatten()
                .Exists(part =>
                    part is Call call
                    && (
                        Rows.Catalog.FindRoutine(call)?.Definition.ReturnsSet ?? Builtins.ReturnsSet(call.Function.Name)
                    )
                )
        );

    // An unknown function in the select list may return a set.
    private bool MayExpand(Expr expression) =>
        expression
            .Flatten()
            .Exists(part =>
                part is Call call
                && (Rows.Catalog.FindRoutine(call)?.Definition.ReturnsSet ?? Builtins.MayReturnSet(call.Function.Name))
            );

    private static bool HasAggregate(Expr expression) =>
        (
            expression is Call { Partition: null, Function.Name: var name }
            && (name == "count" || Builtins.YieldOf(name) == Yield.Aggregate)
        ) || (expression.Operands.Count > 0 && expression.Operands.Any(HasAggregate));

    /// <summary>False when the output stands for columns that are not all known.</summary>
    private bool AddOutput(Output output, Scope scope, List<Field> fields, Join? aggregated)
    {
        if (output.Value is Star star)
        {
            var sources = scope.Sources.FindAll(source => star.Qualifier is null || star.Qualifier == source.Name);
            var all = sources.SelectMany(source => source.Fields).ToList();
            all.ForEach(field => Read(field.Column));
            var merged = star.Qualifier is null ? scope.Merged : [];
            fields.AddRange(
                all.Where(field => merged.Contains(field.Name))
                    .DistinctBy(field => field.Name)
                    .Concat(all.Where(field => !merged.Contains(field.Name)))
            );
            return sources.Count > 0 && !sources.Exists(source => source.IsOpen);
        }

        Read(output.Value, scope);
        var name = output.Alias ?? GeneratedNames.ForOutput(output.Value) ?? "?column?";
        var evaluator = In(scope);
        fields.Add(
            output.Value is ColumnRef column && scope.Find(column) is var (_, field)
                ? field with
                {
                    Name = name,
                }
                : Field.Of(name, evaluator.TypeOf(output.Value), () =>
                    aggregated is null
                        ? evaluator.Evaluate(output.Value)
                        : Terms.IfFound(
                            aggregated.Matches(),
                            aggregated.SurelyMatches(),
                            evaluator.Evaluate(output.Value),
                            In(scope.SoFar(withSources: false)).Evaluate(OverNoRows(output.Value))
                        )
                )
        );
        return true;
    }

    private List<Term?> Outputs(Query query, Scope row) =>
        [
            .. query.Outputs.SelectMany(output =>
                output.Value is Star star
                    ? row
                        .Sources.Where(source => star.Qualifier is null || star.Qualifier == source.Name)
                        .SelectMany(source => source.Fields)
                        .Select(field => field.Value.Value)
                    : [In(row).Evaluate(output.Value)]
            ),
        ];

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

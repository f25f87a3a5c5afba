using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Resolves a query's names against the catalog, and describes its rows.</summary>
/// <param name="reads">Receives every table, view, column, type and routine that the query surely uses.</param>
/// <param name="depth">How many routine bodies enclose the query.</param>
internal sealed class QueryEvaluator(IReadOnlyRowFacts rows, HashSet<CatalogObject>? reads = null, int depth = 0)
{
    public IReadOnlyRowFacts Rows { get; } = rows;

    /// <summary>Receives the names that resolve to nothing.</summary>
    public UnknownNames? Unknown { get; init; }

    /// <summary>The evaluator for expressions that see this scope.</summary>
    public Evaluator In(Scope scope) => new(Rows, scope, depth);

    /// <summary>Describes one arbitrary row of a query, and notes what the query uses.</summary>
    public QueryRow Describe(Query query, Scope? outer)
    {
        var scope = With(query.With, outer);
        if (query.Branches.Count == 0 && query.Values.Count == 0)
        {
            return SelectedRow.Describe(this, query, scope);
        }

        Read(query.Values.SelectMany(row => row), scope);
        if (query.Branches.Count == 0)
        {
            return QueryRow.OfValues(query.Values, In(scope));
        }

        QueryRow[] branches = [.. query.Branches.Select(branch => Describe(branch, scope))];
        return QueryRow.OfBranches(branches, keepsAll: query is { IsUnion: true, DropsRows: false });
    }

    /// <summary>A scope that holds the queries of a WITH clause.</summary>
    public Scope With(IReadOnlyList<CommonTable> tables, Scope? outer)
    {
        var scope = new Scope(outer);
        if (tables.Count == 0)
        {
            return scope;
        }

        // A query of WITH RECURSIVE can be named before it has been described, and nothing is known of it there.
        foreach (var table in tables.Where(table => table.IsRecursive))
        {
            scope.CommonTables[table.Name] = Source.Open(table.Name);
        }

        foreach (var table in tables)
        {
            scope.CommonTables[table.Name] = DescribeCommonTable(table, scope.SoFar(withSources: false));
        }

        return scope;
    }

    /// <summary>Applies an alias such as <c>AS u</c> or <c>AS u (id, name)</c>.</summary>
    public static Source Rename(Source source, Alias? alias)
    {
        if (alias is null)
        {
            return source;
        }

        var fields = alias.Columns.Count == 0 ? source.Fields : RenameFields(source, alias.Columns);
        return source with { Name = alias.Name, Schema = null, Fields = fields };
    }

    /// <summary>Notes what the expressions use, subqueries included.</summary>
    public void Read(IEnumerable<Expr> expressions, Scope scope)
    {
        if (reads is null)
        {
            return;
        }

        foreach (var expression in expressions)
        {
            Read(expression, scope);
        }
    }

    /// <summary>Notes what an expression uses, subqueries included.</summary>
    public void Read(Expr expression, Scope scope)
    {
        if (reads is null)
        {
            return;
        }

        switch (expression)
        {
            case ColumnRef name:
                ReadColumn(name, scope);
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
                break;
        }

        for (var position = 0; position < expression.Operands.Count; position++)
        {
            Read(expression.Operands[position], scope);
        }
    }

    /// <summary>Notes that the query uses an object.</summary>
    public void Read(CatalogObject? item)
    {
        if (item is not null)
        {
            reads?.Add(item);
        }
    }

    /// <summary>Notes what a SELECT uses in its clauses after WHERE.</summary>
    /// <param name="outputs">The fields of its select list.</param>
    public void ReadClauses(Query query, List<Field> outputs, Scope scope)
    {
        if (reads is null || query is { GroupBy: [], Clauses: [] })
        {
            return;
        }

        var groupKeys = query.GroupBy.SelectMany(key =>
            key is OtherExpr or Call { Function.Name: "row" } ? key.Operands : [key]
        );
        Read(groupKeys.Concat(query.Clauses).Where(clause => !NamesOutput(clause, outputs)), scope);
        ReadGroupedPrimaryKeys(query, outputs, scope);
    }

    private void ReadColumn(ColumnRef name, Scope scope)
    {
        if (scope.Find(name) is { } found)
        {
            Read(found.Field.Column);
        }
        else if (Unknown is not null && scope.TablesFor(name) is { Count: > 0 } tables)
        {
            Unknown.Columns.Add((name, tables));
        }
    }

    /// <summary>In <c>SELECT a + b AS total ... ORDER BY total</c>, the last name is not a table's column.</summary>
    private static bool NamesOutput(Expr clause, List<Field> outputs) =>
        clause is ColumnRef { Qualifier: null } name && outputs.Exists(output => output.Name == name.Name);

    /// <summary>
    /// <c>SELECT name FROM users GROUP BY id</c> is allowed only because <c>id</c> is the primary key, so the query
    /// uses that constraint.
    /// </summary>
    private void ReadGroupedPrimaryKeys(Query query, List<Field> outputs, Scope scope)
    {
        if (reads is null || query.GroupBy.Count == 0 || scope.OuterSources.Any())
        {
            return;
        }

        // In SELECT * ... GROUP BY 1, 2, the positions cannot be looked up in the select list as it is written.
        if (query.Outputs.Any(output => output.Value is Star) && query.GroupBy.Any(key => key is Literal))
        {
            return;
        }

        var grouped = query
            .GroupBy.SelectMany(key => query.ResolveKey(key).Flatten())
            .OfType<ColumnRef>()
            .Select(name => scope.Find(name)?.Field)
            .Select(field => field?.Origin ?? field?.Column)
            .OfType<Column>()
            .ToList();
        var ungrouped = outputs.Select(field => field.Column).OfType<Column>().Except(grouped);
        foreach (var column in ungrouped)
        {
            if (column.Table.PrimaryKey is { } primaryKey && primaryKey.Columns.All(grouped.Contains))
            {
                reads.Add(primaryKey);
            }
        }
    }

    private Source DescribeCommonTable(CommonTable table, Scope visible)
    {
        if (table.Writes is { } written)
        {
            Read(Rows.Catalog.FindTable(written));
        }

        var source = table switch
        {
            { Query: { } query } => Describe(query, visible).AsSource(),
            { Insert: { } insert } => ReturnedRows.Of(this, insert, visible),
            _ => null,
        };
        if (source is null)
        {
            return Source.Open(table.Name);
        }

        return Rename(AsOwnTable(source, table.Name), new Alias(table.Name, table.Columns));
    }

    /// <summary>
    /// Every use of a WITH query sees the same values, so one use can show what another will find. To say so, each
    /// field that covers no real column covers the column of a made-up table.
    /// </summary>
    private static Source AsOwnTable(Source source, string name)
    {
        var standIn = new Lazy<Table>(() => new Table(new Schema(Schema.Temporary), name) { IsAssumed = true });
        return source with { Fields = source.Fields.Map(Covering) };

        Field Covering(Field field) => field with { Covers = field.Covers ?? new Column(standIn.Value, field.Name) };
    }

    private static FieldList RenameFields(Source source, IReadOnlyList<string> names)
    {
        // The names go by position, and an open source does not tell which field is where.
        if (source.IsOpen)
        {
            return FieldList.Of([.. names.Select(name => Field.Of(name, type: null, Terms.Guess))]);
        }

        return FieldList.Of([.. source.Fields.Select(Renamed)]);

        Field Renamed(Field field, int position) =>
            position < names.Count ? field with { Name = names[position] } : field;
    }
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>Turns the calls on a <see cref="QueryBuilder"/> into SQL.</summary>
internal sealed class QueryWriter(KnexFrontEnd knex)
{
    private readonly QueryParts _query = new();
    private List<string> _insertedColumns = [];
    private string? _schema;
    private Value? _table;

    /// <summary>Whether <c>knex</c> itself has this method of the query builder.</summary>
    public static bool StartsQuery(string method) =>
        method is "select" or "from" or "into" or "table" or "insert" or "update" or "del" or "delete" or "truncate"
        || method is "withSchema" or "distinct" or "distinctOn" or "first" or "pluck" or "column" or "columns"
        || method is "count" or "min" or "max" or "sum" or "avg" or "union" or "unionAll" or "fromRaw"
        || method is "with" or "withRecursive" or "withRaw"
        || method.StartsWith("where", StringComparison.Ordinal);

    public QueryParts Write(List<ChainCall> calls)
    {
        _schema = calls.FindLast(call => call.Name == "withSchema") is { } given ? Text(given[0]) : null;
        foreach (var call in calls)
        {
            var isKnown = TryAddCondition(call) || TryAddSource(call) || TryAddSelection(call) || TryAddWrite(call);
            _query.HasUnknownPart |= !isKnown;
        }

        PlaceTable();
        return _query;
    }

    private void PlaceTable()
    {
        if (_query.Kind != QueryKind.Select)
        {
            _query.Target = Table(_table ?? Value.Unknown);
            _query.HasUnknownPart |= _query.Joins.Count > 0 || _query is { Kind: QueryKind.Update, Assignments: [] };
            return;
        }

        if (_table is not null)
        {
            _query.From.Add(Table(_table));
        }

        if (_query.Selected.Count == 0)
        {
            _query.Selected.Add("*");
        }
    }

    private string Table(Value table) =>
        _schema is not null && table.AsString is { } name ? knex.Quote($"{_schema}.{name}") : Aliased(table);

    // An object such as { o: "orders" } gives aliases.
    private string Aliased(Value item)
    {
        if (item.AsMap is { IsPartial: false } aliases)
        {
            return Commas(aliases.Entries.Select(entry => $"{knex.Name(entry.Value)} as {knex.QuoteOne(entry.Key)}"));
        }

        return item.Resolved is FunctionValue or NumberValue ? Computed(item) : knex.Name(item);
    }

    private string Computed(Value item) => item.Resolved is NumberValue ? Text(item) : knex.Parameter(item);

    private string Raw(ChainCall call) => new RawQuery(knex, call[0], call[1]).AsPart();

    private string Subquery(Value query) =>
        query.Resolved switch
        {
            QueryBuilder builder => builder.Statement(),
            FunctionValue => knex.QueryOf(query).Statement(),
            RawQuery raw => raw.AsPart(),
            _ => TextValue.Hole,
        };

    private bool TryAddCondition(ChainCall call)
    {
        if (Conditions.Read(knex, call) is not var (connector, condition))
        {
            return false;
        }

        _query.Where = Combine(_query.Where, connector, condition);
        return true;
    }

    private bool TryAddSource(ChainCall call)
    {
        switch (call.Name)
        {
            case "table" or "from" or "into":
                _table = call[0];
                return !call.Has(1);
            case "with" when call.All.Count == 2:
                _query.With.Add($"{knex.Name(call[0])} as ({Subquery(call[1])})");
                return true;
            case "join" or "innerJoin":
                return TryAddJoin("inner", call);
            case "leftJoin" or "leftOuterJoin":
                return TryAddJoin("left", call);
            case "rightJoin" or "rightOuterJoin":
                return TryAddJoin("right", call);
            case "joinRaw":
                _query.Joins.Add(Raw(call));
                return true;
            case "union" or "unionAll" when call.All.Count == 1:
                var keyword = call.Name == "union" ? "union" : "union all";
                _query.Unions.AddRange(call.Flattened.Select(query => $"{keyword} {Subquery(query)}"));
                return true;
            default:
                return call.Name is "withSchema" or "as" or "forUpdate" or "forShare";
        }
    }

    private bool TryAddJoin(string kind, ChainCall call)
    {
        var condition = call.All switch
        {
            [_, var left, var right] => $"{knex.Name(left)} = {knex.Name(right)}",
            [_, var left, var symbol, var right] => $"{knex.Name(left)} {Text(symbol)} {knex.Name(right)}",
            [_, var pairs] => string.Join(" and ", Equalities(pairs, knex.Quote, knex.Name)),
            _ => null,
        };
        _query.Joins.Add($"{kind} join {Table(call[0])} on {condition}");
        return condition is not null;
    }

    private bool TryAddSelection(ChainCall call)
    {
        switch (call.Name)
        {
            case "select" or "column" or "columns" or "pluck" or "first" or "distinct":
                _query.Selected.AddRange(call.Flattened.Select(Aliased));
                _query.Distinct = call.Name == "distinct" ? "distinct" : _query.Distinct;
                _query.Limit = call.Name == "first" ? "1" : _query.Limit;
                return true;
            case "count" or "min" or "max" or "sum" or "avg" when !call.Has(1):
                var parts = (call.Has(0) ? Text(call[0]) : "*").Split(" as ");
                var alias = parts is [_, var name] ? $" as {knex.Quote(name)}" : "";
                _query.Selected.Add($"{call.Name}({knex.Quote(parts[0])}){alias}");
                return true;
            case "groupBy":
                _query.GroupBy.AddRange(call.Flattened.Select(knex.Name));
                return true;
            case "orderBy" when !call.Has(2):
                var direction = call.Has(1) ? Text(call[1]) : null;
                _query.OrderBy.AddRange(Items(call[0]).Select(column => Words(knex.Name(column), direction)));
                return true;
            case "groupByRaw" or "orderByRaw":
                (call.Name == "groupByRaw" ? _query.GroupBy : _query.OrderBy).Add(Raw(call));
                return true;
            case "limit":
                _query.Limit = Text(call[0]);
                return true;
            case "offset":
                _query.Offset = Text(call[0]);
                return true;
            default:
                return false;
        }
    }

    private bool TryAddWrite(ChainCall call)
    {
        switch (call.Name)
        {
            case "insert":
                AddInsert(call[0]);
                return true;
            case "update":
                _query.Kind = QueryKind.Update;
                _query.Assignments.AddRange(AssignmentsOf(call));
                return true;
            case "increment" or "decrement":
                var column = knex.Name(call[0]);
                var symbol = call.Name == "increment" ? "+" : "-";
                _query.Kind = QueryKind.Update;
                _query.Assignments.Add($"{column} = {column} {symbol} {(call.Has(1) ? Text(call[1]) : "1")}");
                return true;
            case "del" or "delete":
                _query.Kind = QueryKind.Delete;
                return true;
            case "truncate":
                _query.Kind = QueryKind.Truncate;
                _table = call.Has(0) ? call[0] : _table;
                return true;
            case "onConflict":
                _query.OnConflict = Words("on conflict", ConflictTarget(call));
                return true;
            case "ignore":
                _query.OnConflict += " do nothing";
                return true;
            case "merge":
                _query.OnConflict += $" do update set {Commas(Merged(call[0]))}";
                return true;
            default:
                // What is returned does not change what is written.
                return call.Name == "returning";
        }
    }

    private void AddInsert(Value rows)
    {
        _query.Kind = QueryKind.Insert;
        if (rows.Resolved is Thenable or FunctionValue)
        {
            _query.InsertSource = Subquery(rows);
            return;
        }

        _insertedColumns = _query.SetRows(rows, knex.Quote, knex.Parameter);
    }

    private List<string> AssignmentsOf(ChainCall call) =>
        call[0].Resolved is TextValue
            ? [$"{knex.Name(call[0])} = {knex.Parameter(call[1])}"]
            : Equalities(call[0], knex.Quote, knex.Parameter);

    private string? ConflictTarget(ChainCall call)
    {
        if (!call.Has(0))
        {
            return null;
        }

        return call[0] is RawQuery target ? target.AsPart() : $"({knex.Names(call[0])})";
    }

    private IEnumerable<string> Merged(Value given)
    {
        if (given.AsMap is not null)
        {
            return Equalities(given, knex.Quote, knex.Parameter);
        }

        var columns = given == Value.Undefined ? _insertedColumns.Select(knex.Quote) : Items(given).Select(knex.Name);
        return columns.Select(column => $"{column} = excluded.{column}");
    }
}

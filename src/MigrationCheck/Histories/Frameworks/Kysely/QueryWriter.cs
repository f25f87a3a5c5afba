using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>Turns a chain that begins with <c>selectFrom</c>, <c>updateTable</c> or their like into SQL.</summary>
internal sealed class QueryWriter(KyselyFrontEnd kysely, Expressions expressions, Chain chain)
{
    private readonly QueryParts _query = new();

    public QueryParts Write()
    {
        foreach (var call in chain.Calls)
        {
            var isKnown = TryAddSource(call) || TryAddSelection(call) || TryAddWrite(call);
            _query.HasUnknownPart |= !isKnown;
        }

        // Of a chain that does not begin as a query, it is not even known that it only reads.
        var isSelect = chain.Has("selectFrom") || chain.Has("selectNoFrom");
        if (_query.Kind == QueryKind.Select && !isSelect)
        {
            _query.Kind = QueryKind.Update;
        }

        return _query;
    }

    private string Table(Value table)
    {
        var name = table.AsString;
        var isCommonTable = chain.Calls.Any(call => call.Name is "with" or "withRecursive" && call[0].AsString == name);
        var takesSchema = chain.Schema is not null && name is not null && !name.Contains('.') && !isCommonTable;
        return takesSchema ? kysely.Quote($"{chain.Schema}.{name}") : expressions.Reference(table);
    }

    private bool TryAddSource(ChainCall call)
    {
        switch (call.Name)
        {
            case "selectFrom" or "from" or "using":
                _query.From.AddRange(Items(call[0]).Select(Table));
                return true;
            case "with" or "withRecursive":
                _query.IsRecursive |= call.Name == "withRecursive";
                _query.With.Add($"{CommonTableName(call[0])} as ({expressions.Statement(call[1])})");
                return true;
            case "innerJoin" or "leftJoin" or "rightJoin" or "fullJoin":
                _query.Joins.Add($"{call.Name[..^"Join".Length]} join {Table(call[0])} on {JoinCondition(call)}");
                return true;
            case "innerJoinLateral" or "leftJoinLateral":
                var kind = call.Name[..^"JoinLateral".Length];
                _query.Joins.Add($"{kind} join lateral {Table(call[0])} on {JoinCondition(call)}");
                return true;
            case "crossJoin":
                _query.Joins.Add($"cross join {Table(call[0])}");
                return true;
            case "where" or "whereRef":
                _query.Where = Combine(_query.Where, "and", expressions.Condition(call));
                return true;
            case "union" or "intersect" or "except" or "unionAll" or "intersectAll" or "exceptAll":
                var keyword = call.Name.Replace("All", " all", StringComparison.Ordinal);
                var queries = Items(expressions.Built(call[0]));
                _query.Unions.AddRange(queries.Select(query => $"{keyword} {expressions.Statement(query)}"));
                return true;
            default:
                return call.Name is "as" or "forUpdate" or "forShare";
        }
    }

    // A name may bring its columns, as in "totals(shop, sum)".
    private string CommonTableName(Value given)
    {
        if (Text(given).TrimEnd(')').Split('(') is not [var name, var columns])
        {
            return kysely.Quote(Text(given));
        }

        return $"{kysely.Quote(name)}({Commas(columns.Split(',').Select(kysely.Quote))})";
    }

    private string JoinCondition(ChainCall call)
    {
        if (call.Has(2))
        {
            return $"{expressions.Reference(call[1])} = {expressions.Reference(call[2])}";
        }

        if (expressions.Built(call[1]) is not Chain join || join.HoleUnlessOnly("on onRef onTrue") is not null)
        {
            return TextValue.Hole;
        }

        return string.Join(" and ", join.Calls.Select(on => on.Name == "onTrue" ? "true" : expressions.Condition(on)));
    }

    private bool TryAddSelection(ChainCall call)
    {
        switch (call.Name)
        {
            case "select" or "selectNoFrom":
                _query.Selected.AddRange(expressions.References(call[0]));
                return true;
            case "selectAll":
                _query.Selected.AddRange(call.Has(0) ? expressions.References(call[0]).Select(t => $"{t}.*") : ["*"]);
                return true;
            case "distinct":
                _query.Distinct = "distinct";
                return true;
            case "distinctOn":
                _query.Distinct = $"distinct on ({Commas(expressions.References(call[0]))})";
                return true;
            case "groupBy":
                _query.GroupBy.AddRange(expressions.References(call[0]));
                return true;
            case "having" or "havingRef":
                _query.Having = Combine(_query.Having, "and", expressions.Condition(call));
                return true;
            case "orderBy":
                var direction = call.Has(1) ? expressions.Type(call[1]) : null;
                _query.OrderBy.AddRange(Items(call[0]).Select(key => Words(expressions.Ordered(key), direction)));
                return true;
            case "limit":
                _query.Limit = expressions.Operand(call[0]);
                return true;
            case "offset":
                _query.Offset = expressions.Operand(call[0]);
                return true;
            default:
                return false;
        }
    }

    private bool TryAddWrite(ChainCall call)
    {
        switch (call.Name)
        {
            case "insertInto":
                return Begin(QueryKind.Insert, call);
            case "updateTable":
                return Begin(QueryKind.Update, call);
            case "deleteFrom":
                return Begin(QueryKind.Delete, call);
            case "set":
                _query.Assignments.AddRange(Assignments(call));
                return true;
            case "values":
                _query.SetRows(expressions.Built(call[0]), kysely.Quote, expressions.Operand);
                return true;
            case "defaultValues":
                _query.InsertSource = "default values";
                return true;
            case "columns":
                _query.InsertColumns.AddRange(expressions.References(call[0]));
                return true;
            case "expression":
                _query.InsertSource = expressions.Statement(call[0]);
                return true;
            case "onConflict":
                _query.OnConflict = expressions.Built(call[0]) is Chain handling
                    ? OnConflict(handling)
                    : TextValue.Hole;
                return true;
            case "returning":
                _query.Returning.AddRange(expressions.References(call[0]));
                return true;
            case "returningAll":
                _query.Returning.Add("*");
                return true;
            default:
                return false;
        }
    }

    private bool Begin(QueryKind kind, ChainCall call)
    {
        _query.Kind = kind;
        _query.Target = Table(call[0]);
        return true;
    }

    private List<string> Assignments(ChainCall call) =>
        call.All.Count == 2
            ? [$"{expressions.Reference(call[0])} = {expressions.Operand(call[1])}"]
            : Equalities(expressions.Built(call[0]), kysely.Quote, expressions.Operand);

    private string OnConflict(Chain handling)
    {
        var targets = handling.Calls.Where(call => call.Name is "column" or "columns" or "expression");
        var columns = Commas(targets.SelectMany(call => expressions.References(call[0])));
        return Words(
            "on conflict",
            columns == "" ? null : $"({columns})",
            handling.Last("constraint") is { } key ? $"on constraint {expressions.Reference(key[0])}" : null,
            handling.If("doNothing", "do nothing"),
            handling.Last("doUpdateSet") is { } update ? $"do update set {Commas(Assignments(update))}" : null,
            handling.HoleUnlessOnly("column columns expression constraint doNothing doUpdateSet")
        );
    }
}

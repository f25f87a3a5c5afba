using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>A condition on a table's rows, and the columns it reads.</summary>
internal sealed record RowCheck(string Expression, IReadOnlyList<PgColumn> Columns)
{
    public bool ReadsOnly(PgColumn column) => Columns.Count == 1 && Columns[0] == column;
}

/// <summary>One column of a row that is being planned.</summary>
/// <param name="Wanted">The value to keep if the checks allow it.</param>
/// <param name="IsFixed">Another row references this value, so no other will do.</param>
internal sealed record Cell(PgColumn Column, int Ordinal, string? Wanted, bool IsFixed = false);

/// <summary>Has PostgreSQL pick the values that pass a table's checks and are nearest to those wanted.</summary>
internal sealed class CheckSolver
{
    private const int MostCombinations = 5_000;
    private const int FewestCandidatesPerCell = 2;
    private const int CostOfNull = 1_000;
    private readonly Dictionary<string, string?[]?> _answers = [];

    /// <summary>Inside a transaction: a value for each cell, or null when no combination passes.</summary>
    public string?[]? Solve(Session session, IReadOnlyList<Cell> cells, IReadOnlyList<RowCheck> checks)
    {
        var key = CacheKey(cells, checks);
        if (_answers.TryGetValue(key, out var answer))
        {
            return answer;
        }

        // The wanted values usually pass, and trying them alone is cheap.
        answer = CheapestPassing(session, cells, checks, candidates: cell => [cell.Wanted]);
        answer ??= CheapestPassing(session, cells, checks, candidates: cell =>
            CandidateValues.For(session, cell, checks)
        );
        _answers[key] = answer;
        return answer;
    }

    private static string CacheKey(IReadOnlyList<Cell> cells, IReadOnlyList<RowCheck> checks)
    {
        static string Describe(Cell cell) =>
            $"{cell.Column.Name} {cell.Column.TypeName} {cell.Column.AllowsNull} "
            + $"{cell.Ordinal} {cell.IsFixed} {Sql.Literal(cell.Wanted)}";

        var typeLimits = cells.SelectMany(cell => cell.Column.Type.DomainChecks.Concat(cell.Column.Type.Labels));
        var expressions = checks.Select(check => check.Expression);
        return string.Join('\n', cells.Select(Describe).Concat(typeLimits).Concat(expressions));
    }

    /// <summary>
    /// Joins a list of values for each cell, and takes the cheapest combination that passes. A value costs its position
    /// among the candidates.
    /// </summary>
    private static string?[]? CheapestPassing(
        Session session,
        IReadOnlyList<Cell> cells,
        IReadOnlyList<RowCheck> checks,
        Func<Cell, IEnumerable<string?>> candidates
    )
    {
        var valuesPerCell = Math.Max(FewestCandidatesPerCell, (int)Math.Pow(MostCombinations, 1.0 / cells.Count));
        var listNames = cells.Select((_, position) => $"c{position}").ToList();
        var lists = cells.Zip(listNames, (cell, name) =>
            $"{name} AS MATERIALIZED ({ValidValuesQuery(cell, candidates(cell), checks)} LIMIT {valuesPerCell})"
        );
        var values = listNames.ConvertAll(name => $"{name}.\"#text\"");
        var costs = listNames.ConvertAll(name => $"{name}.\"#cost\"");
        var totalCost = string.Join(" + ", costs);
        var checksAcrossColumns = checks.Where(check => check.Columns.Count != 1);
        var rows = session.TryQuery(
            $"""
            WITH {Sql.List(lists)}
            SELECT {Sql.List(values)} FROM {Sql.List(listNames)}
            WHERE {AllPass(checksAcrossColumns)} ORDER BY {totalCost}, {Sql.List(costs)} LIMIT 1
            """
        );
        return rows is [var row] ? row.Values : null;
    }

    /// <summary>A query for the candidates that fit the column's type and pass the checks on it alone.</summary>
    private static string ValidValuesQuery(Cell cell, IEnumerable<string?> candidates, IReadOnlyList<RowCheck> checks)
    {
        var column = cell.Column;
        var allowed = Sql.Literal(Sql.ArrayText(candidates.Where(value => value is not null || column.AllowsNull)));
        var ownChecks = checks.Where(check => check.ReadsOnly(column));

        // NULL sorts first, so that it survives the LIMIT. Unless it is wanted it costs most, so it is chosen last.
        // OFFSET 0 keeps PostgreSQL from casting a value before it has tested that the value is valid.
        return $"""
            SELECT * FROM (
              SELECT v AS "#text",
                CASE WHEN v IS NULL AND n > 1 THEN {CostOfNull} ELSE n END AS "#cost",
                v::{column.TypeName} AS {column.QuotedName}
              FROM unnest({allowed}::text[]) WITH ORDINALITY AS u (v, n)
              WHERE v IS NULL OR pg_input_is_valid(v, {Sql.Literal(column.TypeName)}) OFFSET 0) AS typed
            WHERE {AllPass(ownChecks)} ORDER BY "#text" IS NOT NULL, "#cost"
            """;
    }

    private static string AllPass(IEnumerable<RowCheck> checks) =>
        string.Join(" AND ", checks.Select(check => $"({check.Expression}) IS NOT FALSE").Append("true"));
}

namespace MigrationCheck.Diagnostics;

/// <summary>What a database answered to a finding's preflight query.</summary>
internal enum PreflightResult
{
    Passes,
    Fails,
}

/// <summary>A question to the database, as it is before the deploy: would this statement fail?</summary>
/// <param name="Condition">The SQL condition that is shown to the user.</param>
internal sealed record PreflightQuery(string Condition)
{
    /// <summary>A longer query would crowd the findings out of a report.</summary>
    public const int MaxLength = 8000;

    /// <summary>Where this condition is false, the statement surely passes. Null when none can tell that.</summary>
    public string? MayFail { get; init; }

    /// <summary>Where this condition is true, the statement surely fails. Null when none can tell that.</summary>
    public string? SurelyFails { get; init; }

    /// <summary>The tables that the conditions read.</summary>
    public IReadOnlyList<DeployedTable> Tables { get; init; } = [];

    /// <summary>The tables that the deploy has written to. A trigger there could have changed any row.</summary>
    public IReadOnlyList<DeployedTable> WrittenTables { get; init; } = [];

    public string Sql => Select(Condition);

    public static string Select(string condition) => $"SELECT {condition} AS would_fail;";

    /// <summary>One query for a statement that has several ways to fail. Each of them must have a query.</summary>
    public static PreflightQuery? AnyOf(IEnumerable<PreflightQuery?> ways)
    {
        var all = ways.ToList();
        var queries = all.OfType<PreflightQuery>().ToList();
        if (queries.Count == 0 || queries.Count < all.Count)
        {
            return null;
        }

        var condition = Either(queries.Select(query => query.Condition));
        if (condition.Length > MaxLength)
        {
            return null;
        }

        var canClear = queries.TrueForAll(query => query.MayFail is not null);
        var canConfirm = queries.Exists(query => query.SurelyFails is not null);
        return new PreflightQuery(condition)
        {
            MayFail = canClear ? Either(queries.Select(query => query.MayFail)) : null,
            SurelyFails = canConfirm ? Either(queries.Select(query => query.SurelyFails)) : null,
            Tables = [.. queries.SelectMany(query => query.Tables).Distinct()],
            WrittenTables = [.. queries.SelectMany(query => query.WrittenTables).Distinct()],
        };
    }

    private static string Either(IEnumerable<string?> conditions) =>
        string.Join(" OR ", conditions.OfType<string>().Distinct());
}

namespace MigrationCheck.Diagnostics;

/// <summary>What a sample of the rows can add to a finding.</summary>
internal enum SampleEvidence
{
    None,
    RowCount,
    NullShare,
    DistinctCount,
}

/// <summary>A table whose size bears on a finding.</summary>
/// <param name="DisplayName">What the finding calls it.</param>
/// <param name="Identity">What <see cref="TableNameHistory"/> knows it by.</param>
internal sealed record SizedTable(string DisplayName, DeployedTable Deployed, object Identity);

/// <summary>The name that each table had after each merged deploy, the oldest deploy first.</summary>
internal sealed class TableNameHistory
{
    public List<Dictionary<object, DeployedName>> States { get; } = [];
}

/// <summary>What statistics or a database can tell about a finding.</summary>
/// <param name="Tables">Empty when the deploy may have changed their sizes, or the finding is about no table.</param>
internal sealed record DataQuestions(IReadOnlyList<SizedTable> Tables, TableNameHistory Names)
{
    public PreflightQuery? Preflight { get; init; }

    /// <summary>The tables of the statement and of the finding, unless the deploy creates them.</summary>
    public IReadOnlyList<DeployedTable> OwnTables { get; init; } = [];

    /// <summary>The name of the index or constraint that the statement adds.</summary>
    public string? NewName { get; init; }

    /// <summary>What each table has before the deploy. It is filled only when a database is asked.</summary>
    public IReadOnlyDictionary<DeployedName, List<TableTrait>> Traits { get; init; } =
        new Dictionary<DeployedName, List<TableTrait>>();

    public SampleEvidence Evidence { get; init; }

    /// <summary>The names that the column of <see cref="Evidence"/> has had, the newest first.</summary>
    public IReadOnlyList<string> ColumnNames { get; init; } = [];
}

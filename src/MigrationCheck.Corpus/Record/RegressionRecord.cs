using System.Text.Json.Serialization;

namespace MigrationCheck.Corpus.Record;

/// <summary>Why a refusal says nothing about its statement.</summary>
internal enum Exclusion
{
    AbortedTransaction,
    AbsentRoleOrTablespace,
    AbsentFixture,
    Permission,
}

/// <summary>How the analyzer did on one file of PostgreSQL's regression SQL.</summary>
internal sealed record RegressionCounts(string File)
{
    /// <summary>The statements of any kind that PostgreSQL accepted.</summary>
    public int Accepted { get; init; }

    /// <summary>The statements that were not sent, because they reach outside the database or need psql.</summary>
    public int NotRun { get; init; }

    /// <summary>The DDL statements that PostgreSQL refused, without the <see cref="Excluded"/> ones.</summary>
    public int Refused { get; init; }

    public int Reported { get; init; }

    public int WithRightSqlState { get; init; }

    /// <summary>The refusals that were reported as an error.</summary>
    public int Blocked { get; init; }

    public int FalseErrors { get; init; }

    public int FalseWarnings { get; init; }

    public SortedDictionary<Exclusion, int> Excluded { get; init; } = [];
}

/// <summary>The content of <c>corpus/regression.json</c>.</summary>
/// <param name="Postgres">The version of the server that ran the files.</param>
internal sealed record RegressionRecord(string Postgres, IReadOnlyList<RegressionCounts> Files)
{
    [JsonPropertyOrder(-1)]
    public int Format { get; init; } = ProjectRecord.CurrentFormat;
}

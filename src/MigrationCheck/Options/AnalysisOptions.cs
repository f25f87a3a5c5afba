using MigrationCheck.Diagnostics;

namespace MigrationCheck.Options;

/// <summary>An acknowledgement kept in the configuration, for a migration that must not be edited.</summary>
/// <param name="File">The migration's path as shown in reports.</param>
/// <param name="Target">
/// A <c>table</c> or <c>table.column</c> to narrow it to; null covers the rule in the whole file.
/// </param>
internal sealed record StoredAcknowledgement(
    RuleDescriptor Rule,
    string File,
    string? Target,
    string Reason,
    string DeclaredInFile,
    int DeclaredAtLine
);

/// <summary>What to check, with which rules, and for which version of PostgreSQL.</summary>
internal sealed record AnalysisOptions
{
    public const int OldestPostgres = 12;
    public const int NewestPostgres = 18;
    public const long DefaultSmallTableRows = 10_000;

    /// <summary>Check every migration, each as a deploy of its own, rather than the added and edited ones.</summary>
    public bool Audit { get; init; }

    public int PostgresVersion { get; init; } = NewestPostgres;

    /// <summary>The ids of the rules to run; null for all that are on.</summary>
    public IReadOnlySet<RuleId>? Rules { get; init; }

    /// <summary>By rule id, the severity that all its findings get; null turns the rule off.</summary>
    public IReadOnlyDictionary<RuleId, Severity?> Severities { get; init; } = new Dictionary<RuleId, Severity?>();

    public IReadOnlyList<StoredAcknowledgement> Acknowledgements { get; init; } = [];

    /// <summary>Keep, in the report, why statements are safe.</summary>
    public bool KeepProofs { get; init; }

    /// <summary>What the findings will be weighed by, once the replay is done.</summary>
    public DataSource Data { get; init; }

    /// <summary>On a table with fewer rows, a lock is only information.</summary>
    public long SmallTableRows { get; init; } = DefaultSmallTableRows;

    /// <summary>False parses and replays every migration in the plain way, for tests to compare with.</summary>
    public bool TakesShortcuts { get; init; } = true;

    public bool IsEnabled(RuleDescriptor rule)
    {
        var isConfigured = Severities.TryGetValue(rule.Id, out var severity);
        var isTurnedOff = isConfigured && severity is null;
        var runsUnasked = !rule.IsOffByDefault || isConfigured;
        var isSelected = Rules is null ? runsUnasked : Rules.Contains(rule.Id);
        return isSelected && !isTurnedOff;
    }

    /// <summary>The severity that the configuration sets for the rule, or else the finding's own.</summary>
    /// <param name="isWarning">The rule reports this finding as a warning at most.</param>
    public Severity SeverityOf(RuleDescriptor rule, bool isWarning)
    {
        if (Severities.GetValueOrDefault(rule.Id) is { } configured)
        {
            return configured;
        }

        return isWarning && rule.Severity == Severity.Error ? Severity.Warning : rule.Severity;
    }
}

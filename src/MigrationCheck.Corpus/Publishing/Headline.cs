using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>The figures of the README. Each comes from the first pool that has enough cases, and names it.</summary>
internal sealed class Headline(Measurements measurements)
{
    public string Text()
    {
        var records = measurements.Pools.SelectMany(pool => pool.Results.Records);
        var versions = string.Join(" and ", records.Select(record => record.Postgres).Distinct());
        var sizes = string.Join("; ", measurements.Pools.Select(Size));
        string[] lines =
        [
            $"PostgreSQL {versions} ran real migrations on made-up rows: {sizes}. Brackets hold 95% intervals.",
            "",
            $"- {AllFailures()}",
            $"- {NotNullPrecision(Severity.Error)}",
            $"- {NotNullPrecision(Severity.Warning)}",
            $"- {NotNullRecall()}",
        ];
        return string.Join('\n', lines);
    }

    private static string Size(PoolResults pool) =>
        $"{pool.Results.Applied:N0} of {pool.Results.Migrations:N0} "
        + $"from {pool.Results.Projects.Count} {pool.Pool.Description}";

    private string AllFailures()
    {
        var (failures, projects) = Quote(
            results => FailuresOnData.Of(results.Verdicts),
            casesOf: failures => failures.Reported + failures.Missed
        );
        return $"In {projects}, they failed on those rows in {failures.Reported + failures.Missed:N0} ways, "
            + $"of which **{failures.Reported:N0}** had a finding: recall {failures.Recall}. "
            + $"Another {failures.Hidden:N0} showed only behind an earlier failure.";
    }

    private string NotNullPrecision(Severity severity)
    {
        var (tally, projects) = Quote(
            results => Tables.OfSeverity(results.Real(RuleIds.NotNull), severity),
            casesOf: tally => tally.Judged
        );
        return $"In {projects}, PostgreSQL confirmed **{Tables.Fraction(tally)}** "
            + $"NOT NULL {Tables.Word(severity)}s (DM-18): precision {tally.Precision}.";
    }

    private string NotNullRecall()
    {
        var (tally, projects) = Quote(
            results => Tally.Of(results.Real(RuleIds.NotNull)),
            casesOf: tally => tally.Confirmed + tally.Missed
        );
        return $"In {projects}, DM-18 missed **{tally.Missed:N0} of {tally.Confirmed + tally.Missed:N0}** "
            + $"NOT NULL failures: recall {tally.Recall}.";
    }

    private (T Figure, string Projects) Quote<T>(Func<Results, T> measure, Func<T, int> casesOf)
    {
        var chosen = MeasuredClaims.Choose(measurements.Pools, pool => casesOf(measure(pool.Results)))!;
        return (measure(chosen.Results), chosen.Pool.Description);
    }
}

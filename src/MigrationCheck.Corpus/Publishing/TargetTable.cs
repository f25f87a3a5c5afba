using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>The table that says which of the project's targets the record meets.</summary>
internal sealed class TargetTable(Results results, IReadOnlyList<RuleEntry> rules)
{
    private const int PercentJudged = 85;
    private const int PerThousandColumnsEqual = 999;
    private const int PercentRecall = 97;

    public string Text() =>
        Table.Of(
            ["Target", "Measured", "Status"],
            [MigrationsJudged(), NotNullErrors(), NotNullMisses(), ColumnsEqual(), FalseAlarms(), Recall(), Proofs()]
        );

    private static object[] Row(string goal, string measured, bool isMet) =>
        [goal, measured, isMet ? "met" : "**not met**"];

    private object[] MigrationsJudged() =>
        Row(
            $"{PercentJudged}% of migrations applied and judged",
            Table.Share(results.FullyJudged, results.Migrations),
            isMet: results.FullyJudged * 100 >= results.Migrations * PercentJudged
        );

    private object[] NotNullErrors()
    {
        var errors = Tables.OfSeverity(results.Real(RuleIds.NotNull), Severity.Error);
        return Row("Every judged DM-18 error confirmed", Tables.Fraction(errors), isMet: errors.Refuted == 0);
    }

    private object[] NotNullMisses()
    {
        var missed = RealTally(RuleIds.NotNull).Missed;
        return Row("No DM-18 miss", $"{missed:N0}", isMet: missed == 0);
    }

    private object[] ColumnsEqual()
    {
        var columns = results.Catalog.Columns;
        var isMet = columns.Equal * 1000 >= columns.Compared * PerThousandColumnsEqual;
        return Row($"{PerThousandColumnsEqual / 10m}% of columns equal to `pg_catalog`", Tables.Share(columns), isMet);
    }

    private object[] FalseAlarms()
    {
        var refuted = rules.Where(rule => rule.Bar == Bar.Mutated).Sum(rule => RealTally(rule.Id).Refuted);
        return Row(
            "No always-fails finding on a migration that PostgreSQL accepts",
            $"{refuted:N0}",
            isMet: refuted == 0
        );
    }

    private object[] Recall()
    {
        var failures = FailuresOnData.Of(results.Verdicts);
        var all = failures.Reported + failures.Missed;
        var isMet = failures.Reported * 100 >= all * PercentRecall;
        return Row($"{PercentRecall}% of all failures on data reported", Table.Share(failures.Reported, all), isMet);
    }

    private object[] Proofs()
    {
        var refuted = FailuresOnData.Of(results.Verdicts).ProofsRefuted;
        return Row("No proof refuted", $"{refuted:N0}", isMet: refuted == 0);
    }

    private Tally RealTally(string rule) => Tally.Of(results.Real(rule));
}

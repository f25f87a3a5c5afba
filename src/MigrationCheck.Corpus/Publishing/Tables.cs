using System.Text.Json;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>The tables of figures, for the terminal and for <c>MEASURED-CLAIMS.md</c>.</summary>
internal sealed class Tables(Results results, IReadOnlyList<RuleEntry> rules)
{
    private static readonly string[] TallyHeader =
    [
        "Confirmed",
        "Refuted",
        "Not judged",
        "Missed",
        "Precision",
        "Recall",
    ];

    public static Tally OfSeverity(IEnumerable<Verdict> verdicts, Severity severity) =>
        Tally.Of(verdicts.Where(verdict => verdict.Severity == severity));

    public static string Fraction(Tally tally) => $"{tally.Confirmed:N0} of {tally.Judged:N0}";

    public static string Share(Agreement agreement) => Table.Share(agreement.Equal, agreement.Compared);

    public static string Word(Severity? severity) => $"{severity}".ToLowerInvariant();

    public static string Title(RuleEntry rule) => $"{rule.Id} {RuleCatalog.Find(rule.Id)?.Name}";

    public string RealRules() =>
        Table.Of(
            ["Rule", "Default", "Findings", .. TallyHeader, "Bar"],
            rules.Where(rule => rule.Bar == Bar.Real).SelectMany(RealRuleRows)
        );

    public string MutatedRules() =>
        Table.Of(
            ["Rule", "Default", "On accepted real migrations", .. TallyHeader, "Bar"],
            rules.Where(rule => rule.Bar == Bar.Mutated).Select(MutatedRuleRow)
        );

    public string Coverage() =>
        Table.Of(
            [
                "Corpus",
                "Migrations",
                "Not applied",
                "A table left empty",
                "Applied and judged",
                "Columns equal",
                "Constraint names",
                "Index names",
            ],
            results.Breakdown().Select(part => CoverageRow(part.Name, part.Results))
        );

    public string FailuresOnDataByCorpus()
    {
        static object[] Row(string name, FailuresOnData failures) =>
            [
                name,
                failures.Reported,
                failures.Missed,
                failures.Recall,
                failures.Hidden,
                failures.ProofsUpheld,
                failures.ProofsRefuted,
            ];

        return Table.Of(
            ["Failures on data", "Reported", "Missed", "Recall", "Hidden", "Proofs upheld", "Proofs refuted"],
            results.Breakdown().Select(part => Row(part.Name, FailuresOnData.Of(part.Results.Verdicts)))
        );
    }

    public string NotNullByCorpus() =>
        Table.Of(
            [
                "Corpus",
                "Errors confirmed",
                "Error precision",
                "Warnings confirmed",
                "Warning precision",
                "Not judged",
                "Missed",
                "Recall",
                "Proofs upheld",
            ],
            results.Breakdown().Select(part => NotNullRow(part.Name, part.Results))
        );

    public string OtherRulesByCorpus()
    {
        var ids = rules
            .Where(rule => rule.Bar == Bar.Real && rule.Id != RuleIds.NotNull)
            .Select(rule => rule.Id)
            .ToList();
        object[] Row(string name, Results part) =>
            [name, .. ids.Select(id => FractionAndMisses(Tally.Of(part.Real(id))))];

        return Table.Of(["Corpus", .. ids], results.Breakdown().Select(part => Row(part.Name, part.Results)));
    }

    public string FixesAndPreflights()
    {
        string[] fixHeader = ["Fixes run", "Work", "Fail", "Reported again", "Conflict"];
        string[] preflightHeader = ["Preflights run", "Exact", "Cautious", "Wrong", "Broken"];
        var rows = new List<object[]>();
        foreach (var rule in rules)
        {
            var verdicts = results.Real(rule.Id).ToList();
            var fixes = verdicts.Select(verdict => verdict.Fix).OfType<FixOutcome>().ToList();
            var preflights = verdicts.Select(verdict => verdict.Preflight).OfType<PreflightOutcome>().ToList();
            if (fixes.Count > 0 || preflights.Count > 0)
            {
                rows.Add([rule.Id, fixes.Count, .. CountEach(fixes), preflights.Count, .. CountEach(preflights)]);
            }
        }

        return Table.Of(["Rule", .. fixHeader, .. preflightHeader], rows);
    }

    public string SafeFixes()
    {
        var outcomes = rules
            .SelectMany(rule => results.Real(rule.Id))
            .Select(verdict => verdict.SafeFix)
            .OfType<SafeFixOutcome>()
            .ToList();
        List<object[]> rows =
        [
            [outcomes.Count, .. CountEach(outcomes)],
        ];
        return Table.Of(["Safe fixes applied", "Hold", "Fail", "Change the catalog", "Keep the lock"], rows);
    }

    public string NotJudged()
    {
        static object?[] Row(IGrouping<string?, Verdict> reason) =>
            [
                reason.Key,
                reason.Count(verdict => verdict.Mutation is null),
                reason.Count(verdict => verdict.Mutation is not null),
            ];

        var byReason = results
            .Verdicts.Where(verdict => verdict.Outcome == Outcome.NotJudged)
            .GroupBy(verdict => verdict.Reason)
            .OrderBy(reason => reason.Key, StringComparer.Ordinal);
        return Table.Of(["Reason", "Real findings", "Findings on mutants"], byReason.Select(Row));
    }

    public string NotApplied()
    {
        var failures = results.Records.SelectMany(record =>
            record.NotApplied.Select(skipped => (record.Project, skipped.SqlState))
        );
        return BySqlState(countHeading: "Migrations", failures);
    }

    /// <summary>The failures on data that have no finding and are not hidden.</summary>
    public string MissedFailures()
    {
        var failures = results
            .Verdicts.Where(verdict => verdict is { Outcome: Outcome.Missed, Mutation: null })
            .Where(FailuresOnData.IsFailure)
            .Select(verdict => (verdict.Project, verdict.SqlState!));
        return BySqlState(countHeading: "Misses", failures);
    }

    private IEnumerable<object[]> RealRuleRows(RuleEntry rule)
    {
        var verdicts = results.Real(rule.Id).ToList();
        var all = Tally.Of(verdicts);
        yield return [Title(rule), Word(rule.Severity), all.Findings, .. TallyCells(all), BarStatus(rule)];

        // A rule that blocks gives only a warning where it is in doubt, so each severity gets a row too.
        if (rule.Severity == Severity.Error)
        {
            yield return SeverityRow(rule, verdicts, Severity.Error);
            yield return SeverityRow(rule, verdicts, Severity.Warning);
        }
    }

    // A miss has no severity, so the cells for misses and recall stay empty.
    private static object[] SeverityRow(RuleEntry rule, List<Verdict> verdicts, Severity severity)
    {
        var name = $"{rule.Id}, {Word(severity)}s only";
        var tally = OfSeverity(verdicts, severity);
        return [name, "", tally.Findings, tally.Confirmed, tally.Refuted, tally.NotJudged, "", tally.Precision, "", ""];
    }

    private object[] MutatedRuleRow(RuleEntry rule)
    {
        var falseAlarms = Tally.Of(results.Real(rule.Id)).Refuted;
        var onMutants = Tally.Of(results.Mutated(rule.Id));
        return [Title(rule), Word(rule.Severity), falseAlarms, .. TallyCells(onMutants), BarStatus(rule)];
    }

    private static object[] TallyCells(Tally tally) =>
        [tally.Confirmed, tally.Refuted, tally.NotJudged, tally.Missed, tally.Precision, tally.Recall];

    private string BarStatus(RuleEntry rule) => rule.ClearsBar(results.Verdicts) ? "cleared" : "**missed**";

    private static object[] CoverageRow(string name, Results part)
    {
        var notApplied = part.Migrations - part.Applied;
        var partlyFilled = part.Applied - part.FullyJudged;
        var catalog = part.Catalog;
        return
        [
            name,
            part.Migrations,
            notApplied,
            partlyFilled,
            Table.Share(part.FullyJudged, part.Migrations),
            Share(catalog.Columns),
            Share(catalog.Constraints),
            Share(catalog.Indexes),
        ];
    }

    private static object[] NotNullRow(string name, Results part)
    {
        var verdicts = part.Real(RuleIds.NotNull).ToList();
        var all = Tally.Of(verdicts);
        var errors = OfSeverity(verdicts, Severity.Error);
        var warnings = OfSeverity(verdicts, Severity.Warning);
        var proofsUpheld = verdicts.Count(verdict => verdict.Outcome == Outcome.Safe);
        return
        [
            name,
            Fraction(errors),
            errors.Precision,
            Fraction(warnings),
            warnings.Precision,
            all.NotJudged,
            all.Missed,
            all.Recall,
            proofsUpheld,
        ];
    }

    private static string FractionAndMisses(Tally tally) =>
        tally.Missed > 0 ? $"{Fraction(tally)}, {tally.Missed:N0} missed" : Fraction(tally);

    /// <summary>How often each value of the enum occurs, in the order of its declaration.</summary>
    private static IEnumerable<int> CountEach<T>(List<T> outcomes)
        where T : struct, Enum => Enum.GetValues<T>().Select(kind => outcomes.Count(outcome => outcome.Equals(kind)));

    private static string BySqlState(string countHeading, IEnumerable<(string Project, string SqlState)> failures)
    {
        var commonestFirst = failures
            .GroupBy(failure => failure.SqlState, failure => failure.Project)
            .OrderByDescending(projects => projects.Count())
            .ThenBy(projects => projects.Key, StringComparer.Ordinal);
        return Table.Of(["SQLSTATE", "Condition", countHeading, "Where"], commonestFirst.Select(SqlStateRow));
    }

    private static object?[] SqlStateRow(IGrouping<string, string> projects)
    {
        var sqlState = projects.Key;
        var counts = projects.CountBy(project => project).Select(count => $"{count.Key} {count.Value}");
        return [sqlState, ConditionName(sqlState), projects.Count(), string.Join(", ", counts)];
    }

    /// <summary>The name of a SQLSTATE, such as <c>not_null_violation</c> for 23502.</summary>
    private static string? ConditionName(string sqlState)
    {
        var constants = typeof(Npgsql.PostgresErrorCodes).GetFields();
        var constant = constants.FirstOrDefault(field => sqlState.Equals(field.GetValue(obj: null)));
        return constant is null ? null : JsonNamingPolicy.SnakeCaseLower.ConvertName(constant.Name);
    }
}

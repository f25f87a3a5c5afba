using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>The tables of figures, for the terminal and for <c>MEASURED-CLAIMS.md</c>.</summary>
internal sealed class Tables(Results results, IReadOnlyList<RuleEntry> rules)
{
    public string RealRules() =>
        Table.Of(
            [
                "Rule",
                "Default",
                "Findings",
                "Confirmed",
                "Refuted",
                "Not judged",
                "Missed",
                "Precision",
                "Recall",
                "Bar",
            ],
            rules.Where(rule => rule.Bar == Bar.Real).SelectMany(RealRows)
        );

    public string MutatedRules() =>
        Table.Of(
            [
                "Rule",
                "Default",
                "On accepted real migrations",
                "Confirmed",
                "Refuted",
                "Not judged",
                "Missed",
                "Precision",
                "Recall",
                "Bar",
            ],
            from rule in rules
            where rule.Bar == Bar.Mutated
            let tally = Tally.Of(results.Mutated(rule.Id))
            select new object[]
            {
                Title(rule),
                Word(rule.Severity),
                Tally.Of(results.Real(rule.Id)).Refuted,
                tally.Confirmed,
                tally.Refuted,
                tally.NotJudged,
                tally.Missed,
                tally.Precision,
                tally.Recall,
                Clears(rule),
            }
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
            from part in results.Breakdown()
            let own = part.Results
            let catalog = own.Catalog
            select new object[]
            {
                part.Name,
                own.Migrations,
                own.Migrations - own.Applied,
                own.Applied - own.FullyJudged,
                Table.Share(own.FullyJudged, own.Migrations),
                Share(catalog.Columns),
                Share(catalog.Constraints),
                Share(catalog.Indexes),
            }
        );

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
            from part in results.Breakdown()
            let verdicts = part.Results.Real("DM-18").ToList()
            let all = Tally.Of(verdicts)
            let errors = OfSeverity(verdicts, Severity.Error)
            let warnings = OfSeverity(verdicts, Severity.Warning)
            select new object[]
            {
                part.Name,
                Fraction(errors),
                errors.Precision,
                Fraction(warnings),
                warnings.Precision,
                all.NotJudged,
                all.Missed,
                all.Recall,
                verdicts.Count(verdict => verdict.Outcome == Outcome.Safe),
            }
        );

    public string OtherRulesByCorpus()
    {
        var ids = rules.Where(rule => rule.Bar == Bar.Real && rule.Id != "DM-18").Select(rule => rule.Id).ToList();
        static string Cell(Tally tally) => Fraction(tally) + (tally.Missed > 0 ? $", {tally.Missed:N0} missed" : "");
        return Table.Of(
            ["Corpus", .. ids],
            results
                .Breakdown()
                .Select(part =>
                    ids.Select(id => Cell(Tally.Of(part.Results.Real(id)))).Prepend<object>(part.Name).ToArray()
                )
        );
    }

    public string FixesAndPreflights() =>
        Table.Of(
            [
                "Rule",
                "Fixes run",
                "Work",
                "Fail",
                "Reported again",
                "Preflights run",
                "Exact",
                "Cautious",
                "Wrong",
                "Broken",
            ],
            from rule in rules
            let fixes = results.Real(rule.Id).Select(verdict => verdict.Fix).OfType<FixOutcome>().ToList()
            let preflights = results
                .Real(rule.Id)
                .Select(verdict => verdict.Preflight)
                .OfType<PreflightOutcome>()
                .ToList()
            where fixes.Count + preflights.Count > 0
            select (object[])[rule.Id, .. Counts(fixes), .. Counts(preflights)]
        );

    public string NotJudged() =>
        Table.Of(
            ["Reason", "Real findings", "Findings on mutants"],
            results
                .Verdicts.Where(verdict => verdict.Outcome == Outcome.NotJudged)
                .GroupBy(verdict => verdict.Reason)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group =>
                    new object?[]
                    {
                        group.Key,
                        group.Count(verdict => verdict.Mutation is null),
                        group.Count(verdict => verdict.Mutation is not null),
                    }
                )
        );

    public string NotApplied() =>
        BySqlState(
            "Migrations",
            results.Records.SelectMany(record =>
                record.NotApplied.Select(skipped => (record.Project, skipped.SqlState))
            )
        );

    public string Unclaimed() =>
        BySqlState(
            "Statements",
            results.Real(Observation.NoRule).Select(verdict => (verdict.Project, verdict.SqlState!))
        );

    public static Tally OfSeverity(IEnumerable<Verdict> verdicts, Severity severity) =>
        Tally.Of(verdicts.Where(verdict => verdict.Severity == severity));

    public static string Fraction(Tally tally) => $"{tally.Confirmed:N0} of {tally.Judged:N0}";

    public static string Share(Agreement agreement) => Table.Share(agreement.Equal, agreement.Compared);

    public static string Word(Severity? severity) => $"{severity}".ToLowerInvariant();

    public static string Title(RuleEntry rule) => $"{rule.Id} {RuleCatalog.Find(rule.Id)?.Name}";

    private static IEnumerable<object> Counts<T>(List<T> outcomes)
        where T : struct, Enum =>
        Enum.GetValues<T>()
            .Select(kind => (object)outcomes.Count(outcome => outcome.Equals(kind)))
            .Prepend(outcomes.Count);

    private static string BySqlState(string counted, IEnumerable<(string Project, string SqlState)> failures) =>
        Table.Of(
            ["SQLSTATE", "Condition", counted, "Where"],
            failures
                .GroupBy(failure => failure.SqlState)
                .OrderByDescending(group => group.Count())
                .ThenBy(group => group.Key, StringComparer.Ordinal)
                .Select(group =>
                    new object?[]
                    {
                        group.Key,
                        Condition(group.Key),
                        group.Count(),
                        string.Join(
                            ", ",
                            group.CountBy(failure => failure.Project).Select(count => $"{count.Key} {count.Value}")
                        ),
                    }
                )
        );

    private static string? Condition(string sqlState) =>
        typeof(Npgsql.PostgresErrorCodes).GetFields().FirstOrDefault(code => sqlState.Equals(code.GetValue(null)))
            is { } known
            ? System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(known.Name)
            : null;

    private string Clears(RuleEntry rule) => rule.ClearsBar(results.Verdicts) ? "cleared" : "**missed**";

    private IEnumerable<object[]> RealRows(RuleEntry rule)
    {
        var verdicts = results.Real(rule.Id).ToList();
        var all = Tally.Of(verdicts);
        yield return
        [
            Title(rule),
            Word(rule.Severity),
            all.Findings,
            all.Confirmed,
            all.Refuted,
            all.NotJudged,
            all.Missed,
            all.Precision,
            all.Recall,
            Clears(rule),
        ];
        foreach (var severity in rule.Severity == Severity.Error ? new[] { Severity.Error, Severity.Warning } : [])
        {
            var part = OfSeverity(verdicts, severity);
            yield return
            [
                $"{rule.Id}, {Word(severity)}s only",
                "",
                part.Findings,
                part.Confirmed,
                part.Refuted,
                part.NotJudged,
                "",
                part.Precision,
                "",
                "",
            ];
        }
    }
}

using System.Globalization;
using CsCheck;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class SafetyPropertyTests(Court court)
{
    private static readonly int Cases = int.Parse(
        Environment.GetEnvironmentVariable("PROPERTY_CASES") ?? "200",
        CultureInfo.InvariantCulture
    );

    [Fact]
    public void Whenever_the_analyzer_says_safe_PostgreSQL_agrees()
    {
        var random = new PCG(stream: 1, seed: 761);
        var (faults, silent, failing) = (new List<string>(), 0, 0);
        for (var i = 0; i < Cases; i++)
        {
            var (schema, sql) = Changes.WithSchema.Generate(random, null, out _);
            var migration = MigrationScript.FromSql(sql, TransactionMode.Wrapped);
            var findings = new ChangeAnalysis(Court.HistoryOf(MigrationScript.FromSql(schema), migration), 1).Check(
                migration
            );
            var judgement = court.Judge(
                schema,
                migration,
                [.. findings.Select(finding => finding with { Fix = null, Preflight = null })]
            );
            var onData = judgement.Verdicts.Where(verdict => CategoryOf(verdict) == RuleCategory.FailsOnData).ToList();
            silent += judgement.NotApplied is null && onData.Count == 0 ? 1 : 0;
            failing += onData.Exists(verdict => verdict.Outcome == Outcome.Confirmed) ? 1 : 0;

            // The judge carries on with mended rows after a NULL, but no database that holds such rows gets that far.
            var firstNull = onData.Find(verdict => verdict is { Rule: "DM-18", Outcome: Outcome.Confirmed })?.Line
                ?? int.MaxValue;
            faults.AddRange(
                judgement
                    .Verdicts.Where(verdict =>
                        IsFault(verdict) && !(verdict is { Rule: "DM-18" } && verdict.Line > firstNull)
                    )
                    .Take(1)
                    .Select(verdict =>
                        $"{verdict.Outcome} {verdict.Rule} at line {verdict.Line} ({verdict.Detail})\n{schema}\n-- migration\n{sql}"
                    )
            );
        }

        Assert.True(
            faults.Count == 0,
            $"{faults.Count} of {Cases} cases:\n\n{string.Join('\n', faults.OrderBy(fault => fault.Length).Take(40))}"
        );

        // The generator must keep producing both kinds, or the property says little.
        Math.Min(silent, failing).ShouldBeGreaterThan(Cases / 10);
    }

    private static RuleCategory? CategoryOf(Verdict verdict) => RuleCatalog.Find(verdict.Rule)?.Category;

    private static bool IsFault(Verdict verdict) =>
        (CategoryOf(verdict), verdict.Outcome) switch
        {
            (RuleCategory.FailsOnData, Outcome.Missed) => true,
            (RuleCategory.FailsOnData, Outcome.Hidden) => verdict.Reason is null,
            (RuleCategory.AlwaysFails, Outcome.Refuted) => true,
            _ => false,
        };
}

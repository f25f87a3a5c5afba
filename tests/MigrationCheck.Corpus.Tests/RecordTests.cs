using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Holds the product to the verdicts stored in <c>corpus/</c>.</summary>
public sealed class RecordTests
{
    private static readonly Lazy<Results> Recorded = new(() => Measurements.Recorded(Court.Corpus).Main.Results);

    [Fact]
    public void The_registry_lists_every_rule_with_its_default_severity() =>
        Court
            .Corpus.Rules.Select(rule => (rule.Id, rule.Severity))
            .ShouldBe(RuleCatalog.All.Select(rule => (rule.Id.ToString(), rule.Severity)));

    [Fact]
    public void Each_default_severity_is_the_one_that_its_verdicts_allow() =>
        RuleCatalog
            .All.Select(rule => (rule.Id.ToString(), rule.Severity))
            .ShouldBe(Court.Corpus.Rules.Select(rule => (rule.Id, rule.Deserves(Recorded.Value.Verdicts))));

    [Fact]
    public void Each_published_finding_is_reported_or_proved_safe() =>
        new PublishedList(Court.Corpus.Published, Recorded.Value).Unaccounted.ShouldBeEmpty();

    [Fact]
    public void The_generated_files_match_the_record() =>
        GeneratedFiles.Differences(Court.Corpus.Repository, GeneratedFiles.From(Court.Corpus)).ShouldBeEmpty();

    [Fact]
    public void The_program_quotes_the_recorded_figures_and_none_for_an_uncalibrated_rule()
    {
        var (pool, results, _) = Measurements
            .Recorded(Court.Corpus)
            .Pools.First(pool => Tally.Of(pool.Results.Real("DM-18")).Judged >= MeasuredClaims.FewestToQuote);
        var tally = Tally.Of(results.Real("DM-18"));
        MeasuredClaims
            .For("DM-18")
            .ShouldBe(
                new MeasuredClaim(
                    "DM-18",
                    tally.Confirmed,
                    tally.Judged,
                    tally.Missed,
                    results.Applied,
                    OnMutations: false,
                    pool.Name,
                    pool.Description
                )
            );
        MeasuredClaims.For("DM-28").ShouldBeNull();
    }

    [Theory]
    [InlineData(false, 10, 0, true)]
    [InlineData(false, 9, 0, false)]
    [InlineData(false, 49, 1, true)]
    [InlineData(false, 48, 1, false)]
    [InlineData(true, 50, 0, true)]
    [InlineData(true, 49, 0, false)]
    [InlineData(true, 500, 1, false)]
    public void A_rule_blocks_only_once_it_clears_its_bar(bool onMutants, int confirmed, int refuted, bool blocks)
    {
        var verdict = new Verdict("p", "f", 1, "DM-01", "t", Outcome.Confirmed) { Mutation = onMutants ? "m" : null };
        var verdicts = Enumerable
            .Repeat(verdict, confirmed)
            .Concat(Enumerable.Repeat(verdict with { Outcome = Outcome.Refuted, Mutation = null }, refuted))
            .Concat(Enumerable.Repeat(verdict with { Outcome = Outcome.NotJudged }, 100))
            .ToList();
        var rule = new RuleEntry("DM-01", Tier.Earned, onMutants ? Bar.Mutated : Bar.Real, Severity.Warning);

        rule.Deserves(verdicts).ShouldBe(blocks ? Severity.Error : Severity.Warning);
        (rule with { Tier = Tier.Advisory }).Deserves(verdicts).ShouldBe(Severity.Warning);
    }

    [Theory]
    [InlineData(19, 19, "100% (83.1–100)")]
    [InlineData(0, 10, "0% (0–27.8)")]
    [InlineData(50, 100, "50% (40.3–59.7)")]
    [InlineData(9999, 10000, "99.9% (99.9–100)")]
    [InlineData(0, 0, "n/a")]
    public void Shares_are_rounded_down_and_intervals_outwards(int part, int whole, string expected) =>
        Tally.WithInterval(part, whole).ShouldBe(expected);
}

using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Tests;

public sealed class PoolTests
{
    private static readonly Pool Unseen = new("held-out", "unseen projects", ["a"]) { HeldOut = true };
    private static readonly Pool Seen = new("developed-against", "seen projects", ["b", "c"]);
    private static readonly RuleEntry[] Rules = [new("DM-18", Tier.Blocking, Bar.Real, Severity.Error)];

    private static readonly Measurements Three = new([
        Measured(Unseen, errors: 10, warnings: 9),
        Measured(Seen, errors: 30, warnings: 20),
        Measured(new Pool("code", "projects in code", ["d"]), errors: 50, warnings: 40),
    ]);

    [Fact]
    public void The_headline_quotes_the_held_out_figure_where_it_has_enough_cases_and_says_which()
    {
        var headline = new Headline(Three).Text();

        headline.ShouldContain("In unseen projects, PostgreSQL confirmed **10 of 10** NOT NULL errors");
        headline.ShouldContain("In seen projects, PostgreSQL confirmed **0 of 20** NOT NULL warnings");
    }

    [Fact]
    public void The_program_gets_a_row_for_each_pool_and_severity()
    {
        var rows = ProgramFigures.Of(Three, Rules).Split('\n');

        rows.ShouldContain("DM-18 warning\t0\t9\t0\t5\treal\theld-out\tunseen projects");
        rows.ShouldContain("DM-18 error\t30\t30\t0\t5\treal\tdeveloped-against\tseen projects");
        rows.ShouldContain("DM-18\t50\t90\t0\t5\treal\tcode\tprojects in code");
    }

    [Fact]
    public void The_page_has_a_section_for_each_pool_and_admits_what_is_not_recorded()
    {
        var page = new ClaimsPage(Three, Rules, published: []).Page();

        page.ShouldContain("## The held-out projects\n\nThese figures come from 1 of the 2 unseen projects.");
        page.ShouldContain("## The code projects");
        page.ShouldContain("## The developed-against projects");
    }

    [Fact]
    public void Held_out_verdicts_do_not_decide_severities() => Three.Main.Pool.ShouldBe(Seen);

    [Fact]
    public void A_set_that_no_pool_lists_is_kept_apart() =>
        Pool.Covering([PinIn("b"), PinIn("new"), PinIn("new")], [Seen])
            .Select(pool => pool.Name)
            .ShouldBe(["developed-against", "new"]);

    private static Pin PinIn(string set) => new($"project-{set}", set, "url", "0123456789", [], "MIT", "");

    /// <summary>
    /// One recorded project of two, whose errors are all confirmed and whose warnings are all refuted.
    /// </summary>
    private static PoolResults Measured(Pool pool, int errors, int warnings)
    {
        var pin = PinIn(pool.Sets[0]);
        var error = new Verdict(pin.Name, "f", 1, "DM-18", "t", Outcome.Confirmed) { Severity = Severity.Error };
        var warning = error with { Outcome = Outcome.Refuted, Severity = Severity.Warning };
        var record = new ProjectRecord(pin.Name)
        {
            Migrations = 5,
            Verdicts = [.. Enumerable.Repeat(error, errors), .. Enumerable.Repeat(warning, warnings)],
        };
        return new PoolResults(pool, new Results([(pin, record)]), Pinned: 2);
    }
}

using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;
using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Writes <c>MEASURED-CLAIMS.md</c>, with every figure from the record.</summary>
internal sealed class ClaimsPage(
    Measurements measurements,
    IReadOnlyList<RuleEntry> rules,
    IReadOnlyList<PublishedFinding> published
)
{
    // The main pool is described in full. The others get their totals.
    private readonly Results _results = measurements.Main.Results;
    private readonly Tables _tables = new(measurements.Main.Results, rules);

    public RegressionRecord? Regression { get; init; }

    public string Page()
    {
        var page = Paragraphs(
            Introduction(),
            Limits(),
            Pools(),
            Targets(),
            AllFailures(),
            RealRules(),
            MutatedRules(),
            UncalibratedRules(),
            PublishedFindings(),
            ByCorpus(),
            Coverage(),
            FixesAndPreflights(),
            NotJudged(),
            RegressionSection.Of(Regression),
            Provenance()
        );
        return $"{page}\n";
    }

    private static string Lines(params IEnumerable<string> lines) => string.Join('\n', lines);

    private static string Paragraphs(params IEnumerable<string> paragraphs) => string.Join("\n\n", paragraphs);

    private string Introduction() =>
        Paragraphs(
            "# Measured claims",
            "<!-- Generated from corpus/results by scripts/corpus. Do not edit. -->",
            new Headline(measurements).Text(),
            Lines(
                "`scripts/corpus` repeats the measurement, and [docs/corpus.md](docs/corpus.md) gives the method.",
                "A finding is *confirmed* when PostgreSQL shows what it claims, "
                    + "and *refuted* when the table held rows and PostgreSQL did not.",
                "A *miss* is such a case with no finding. Precision is confirmed ÷ (confirmed + refuted), "
                    + "and recall is confirmed ÷ (confirmed + missed).",
                "What was *not judged* is in neither. Brackets hold 95% Wilson intervals."
            )
        );

    private string Limits()
    {
        var files = _results.Where(pin => pin.Set == PublishedList.Set).Migrations;
        return Paragraphs(
            "## Limits",
            Lines(
                "- A confirmed finding shows that the migration can fail, not that it failed in that project. "
                    + "Its real data may have been fine.",
                "- Synthetic rows miss some failures, so true recall may be lower, "
                    + "and a refuted finding may still be right.",
                "- Expect lower figures on your history than on the projects that we developed against. "
                    + "The README and the comment quote those only where the held-out projects have fewer than "
                    + $"{MeasuredClaims.FewestToQuote} cases, and then say so.",
                "- Findings cluster in migrations and projects, so the intervals are narrower than they should be.",
                $"- Our copy of the 761 set has {files} files. [Provenance](#provenance) says where they come from."
            )
        );
    }

    /// <summary>Ends with the main pool's heading, under which the next sections stand.</summary>
    private string Pools()
    {
        var main = measurements.Main;
        var others = measurements.Pools.Where(pool => pool != main).Select(pool => PoolSection.Of(pool, rules));
        return Paragraphs([.. others, PoolSection.Heading(main)]);
    }

    private string Targets() => Paragraphs("### Targets", new TargetTable(_results, rules).Text());

    private string RealRules() =>
        Paragraphs(
            "### Rules judged on real migrations",
            "The bar is at least 10 findings judged and 98% of them confirmed. "
                + $"It decides whether these rules block: {string.Join(", ", RulesThatMustEarnIt())}. "
                + "DM-18 always blocks, and the others warn of risks that teams take on purpose.",
            _tables.RealRules()
        );

    private IEnumerable<string> RulesThatMustEarnIt() =>
        rules.Where(rule => rule is { Bar: Bar.Real, Tier: Tier.Earned }).Select(rule => rule.Id);

    private string MutatedRules()
    {
        var accepted = _results.Records.Sum(record => record.MutantsAccepted);
        var unclaimed = _results.Mutated(Observation.NoRule).Count();
        return Paragraphs(
            "### Rules judged on mutants",
            Lines(
                "Merged histories hold no statement that always fails. "
                    + $"These rules are measured on {_results.Mutants:N0} real migrations changed on purpose "
                    + $"with a fixed seed, of which PostgreSQL still accepts {accepted:N0}.",
                "The bar is no finding on anything that PostgreSQL accepts, and 50 confirmed. "
                    + "A rule that clears it blocks."
            ),
            _tables.MutatedRules(),
            Lines(
                MutantShare.Sentence(_results),
                $"Of the others, {unclaimed:N0} fail in a way that belongs to no rule."
            )
        );
    }

    private string UncalibratedRules()
    {
        var rows = rules.Where(rule => rule.Bar == Bar.None).Select(UncalibratedRow);
        return Paragraphs(
            "### Rules that execution cannot judge",
            Table.Of(["Rule", "Default", "Status", "On the corpus"], rows)
        );
    }

    private object[] UncalibratedRow(RuleEntry rule)
    {
        return [Tables.Title(rule), Tables.Word(rule.Severity), "uncalibrated", OnTheCorpus(rule)];
    }

    private string OnTheCorpus(RuleEntry rule)
    {
        if (RuleCatalog.Find(rule.Id) is { IsOffByDefault: true })
        {
            return "It is off by default, so it is not run.";
        }

        return rule.Id == RuleIds.RevertedNotNull
            ? DescribeReverts()
            : "It looks at a change to the files, and the corpus holds only merged histories.";
    }

    private string DescribeReverts()
    {
        var gaps = _results.Real(RuleIds.RevertedNotNull).Select(verdict => verdict.Gap).OfType<int>().Order().ToList();
        if (gaps.Count == 0)
        {
            return "No finding.";
        }

        var atOnce = gaps.Count(gap => gap == 1);
        var soon = gaps.Count(gap => gap is > 1 and <= 10);
        var later = gaps.Count(gap => gap > 10);
        var median = gaps[gaps.Count / 2];
        return $"{gaps.Count:N0} NOT NULLs were taken back: "
            + $"{atOnce} by the next migration, {soon} within 2 to 10, and {later} later. "
            + $"The median gap is {median} migrations, and the longest {gaps[^1]}.";
    }

    private string PublishedFindings()
    {
        var list = new PublishedList(published, _results);
        return Paragraphs(
            "### The published 19",
            Lines(
                $"[Born14/verify](https://github.com/Born14/verify) published {list.Count} DM-18 findings "
                    + "on the 761 set, all labelled true positives.",
                $"With rows in their tables, {list.Failing} fail and {list.Clean} run cleanly."
            ),
            list.ListedTable(),
            $"PostgreSQL shows {list.UnlistedFailures.Count} more NOT NULL failures in the same set:",
            list.UnlistedTable()
        );
    }

    private string ByCorpus() =>
        Paragraphs(
            "### By corpus",
            "#### DM-18",
            "A proof is upheld when the analyzer calls a statement safe and it runs cleanly on every variant. "
                + "A proof that fails is refuted, and the failure is a miss.",
            _tables.NotNullByCorpus(),
            "#### Other rules",
            "Confirmed findings of those judged.",
            _tables.OtherRulesByCorpus()
        );

    private string Coverage()
    {
        var columns = _results.Catalog.Columns;
        var differing = columns.Compared - columns.Equal;
        var inUnnamedTables = _results.Catalog.ColumnsInUnnamedTables.Compared;
        var shareInNamedTables = Table.Share(columns.Equal, columns.Compared - inUnnamedTables);
        return Paragraphs(
            "#### Coverage and the replayed catalog",
            Lines(
                "After each applied migration, every column is compared with `pg_catalog` "
                    + $"for name, type, nullability and default: {columns.Compared:N0} comparisons.",
                $"Of the {differing:N0} that differ, {inUnnamedTables:N0} are in tables "
                    + "whose names are computed at run time, such as daily partitions.",
                $"Without those tables, {shareInNamedTables} are equal."
            ),
            _tables.Coverage()
        );
    }

    private string FixesAndPreflights() =>
        Paragraphs(
            "### Fixes and preflight queries",
            Lines(
                "A fix works when it runs on the rows that broke the original and the analyzer accepts it.",
                "The fix for a lock must also leave no such lock. "
                    + "One that conflicts works alone, but not with the others.",
                "A preflight query is exact when it tells, for every variant, whether the statement fails. "
                    + "A cautious one also warns of rows that pass; a wrong one clears rows that fail."
            ),
            _tables.FixesAndPreflights(),
            Lines(
                "Each fix that `check --fix` would apply is also made to the file through its edits.",
                "It holds when the migration then runs in its tool's transactions, leaves the same catalog, "
                    + "and has no such lock. Anything else is a fault."
            ),
            _tables.SafeFixes()
        );

    private string NotJudged() =>
        Paragraphs(
            "### What was not judged",
            _tables.NotJudged(),
            "The migrations that could not be applied, by their first error. `corpus/results` lists each one.",
            _tables.NotApplied()
        );

    private string AllFailures()
    {
        var failures = FailuresOnData.Of(_results.Verdicts);
        var withHidden = Table.Share(failures.Reported, failures.Reported + failures.Missed + failures.Hidden);
        return Paragraphs(
            "### Every failure on data",
            Lines(
                "This counts each line and SQLSTATE with which a real migration failed on rows, "
                    + "whether or not a rule looks for it.",
                "A *hidden* failure has no finding, and showed only after the judge had got past an earlier one.",
                $"If those counted as misses, recall would be {withHidden}."
            ),
            _tables.FailuresOnDataByCorpus(),
            "These are the misses by SQLSTATE, where each constraint of a statement counts.",
            _tables.MissedFailures()
        );
    }

    private string Provenance()
    {
        static object[] Row(Pin pin) => [$"[{pin.Name}]({pin.Url})", pin.Set, $"`{pin.ShortCommit()}`", pin.Licence];

        var pins = measurements.Pools.SelectMany(pool => pool.Results.Projects).Select(project => project.Pin).ToList();
        var departures = pins.Where(pin => pin.Provenance is not null)
            .Select(pin => $"- **{pin.Name}**: {pin.Provenance}");
        return Paragraphs(
            "## Provenance",
            Table.Of(["Project", "Set", "Commit", "Licence"], pins.Select(Row)),
            "Migrations in TypeScript, Go, Java or XML are left out, which leaves gaps in some histories.",
            Lines(departures)
        );
    }
}

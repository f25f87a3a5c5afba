using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Writes <c>MEASURED-CLAIMS.md</c> and the README's headline. Every figure in them comes from the record.</summary>
internal sealed class ClaimsPage(
    Results results,
    IReadOnlyList<RuleEntry> rules,
    IReadOnlyList<PublishedFinding> published
)
{
    private readonly Tables _tables = new(results, rules);
    private readonly PublishedList _list = new(published, results);
    private readonly Tally _notNull = Tally.Of(results.Real("DM-18"));
    private readonly Tally _errors = Tables.OfSeverity(results.Real("DM-18"), Severity.Error);
    private readonly Tally _warnings = Tables.OfSeverity(results.Real("DM-18"), Severity.Warning);

    public string Headline() =>
        $"""
            PostgreSQL {string.Join(
                " and ",
                results.Records.Select(record => record.Postgres).Distinct()
            )} ran {results.Applied:N0} of {results.Migrations:N0} real migrations from {results.Projects.Count} projects on synthetic rows.
            It confirmed **{Tables.Fraction(_errors)}** NOT NULL errors and {Tables.Fraction(
                _warnings
            )} warnings (DM-18), and showed {_notNull.Missed:N0} such {(
                _notNull.Missed == 1 ? "failure" : "failures"
            )} that the rule missed:
            precision {_notNull.Precision} and recall {_notNull.Recall}, with 95% intervals. We developed against these projects.
            """;

    public string Page() =>
        $"""
            # Measured claims

            <!-- Generated from corpus/results by scripts/corpus. Do not edit. -->

            {Headline()}

            `scripts/corpus` repeats the measurement, and [docs/corpus.md](docs/corpus.md) gives the method.
            A finding is *confirmed* when PostgreSQL shows what it claims, and *refuted* when the table held rows and PostgreSQL did not.
            A *miss* is such a case with no finding. Precision is confirmed ÷ (confirmed + refuted), and recall is confirmed ÷ (confirmed + missed).
            What was *not judged* is in neither. Brackets hold 95% Wilson intervals.

            ## Limits

            - A confirmed finding shows that the migration can fail, not that it failed in that project. Its real data may have been fine.
            - Synthetic rows miss some failures, so true recall may be lower, and a refuted finding may still be right.
            - We developed against these corpora. Expect lower figures on other histories.
            - Findings cluster in migrations and projects, so the intervals are narrower than they should be.
            - Our copy of the 761 set has {results.Where(pin =>
                pin.Set == PublishedList.Set
            ).Migrations} files. [Provenance](#provenance) says where they come from.

            ## Targets

            {Targets()}

            ## Rules judged on real migrations

            The bar is at least 10 findings judged and 98% of them confirmed. Only for DM-17 does the bar decide whether the rule blocks: DM-18 always blocks, and the others warn of risks that teams take on purpose.

            {_tables.RealRules()}

            ## Rules judged on mutants

            Merged histories hold no statement that always fails. These rules are measured on {results.Mutants:N0} real migrations changed on purpose with a fixed seed, of which PostgreSQL still accepts {results.Records.Sum(
                record => record.MutantsAccepted
            ):N0}.
            The bar is no finding on anything that PostgreSQL accepts, and 50 confirmed. A rule that clears it blocks.

            {_tables.MutatedRules()}

            Another {results.Mutated(
                Observation.NoRule
            ).Count():N0} mutants fail in a way that no rule looks for, such as a missing function or type.

            ## Rules that execution cannot judge

            {Uncalibrated()}

            ## The published 19

            [Born14/verify](https://github.com/Born14/verify) published {_list.Count} DM-18 findings on the 761 set, all labelled true positives.
            With rows in their tables, {_list.Failing} fail and {_list.Clean} run cleanly.

            {_list.Listed()}

            PostgreSQL shows {_list.FailuresOutside.Count} more NOT NULL failures in the same set:

            {_list.Outside()}

            ## By corpus

            ### DM-18

            A proof is upheld when the analyzer calls a statement safe and it runs cleanly on every variant. A proof that fails is a miss.

            {_tables.NotNullByCorpus()}

            ### Other rules

            Confirmed findings of those judged.

            {_tables.OtherRulesByCorpus()}

            ### Coverage and the replayed catalog

            After each applied migration, every column is compared with `pg_catalog` for name, type, nullability and default: {results.Catalog.Columns.Compared:N0} comparisons.
            Of the {results.Catalog.Columns.Compared
                - results.Catalog.Columns.Equal:N0} that differ, {results.Catalog.ColumnsInUnnamedTables.Compared:N0} are in tables whose names are computed at run time, such as daily partitions.
            Without those tables, {Table.Share(
                results.Catalog.Columns.Equal,
                results.Catalog.Columns.Compared - results.Catalog.ColumnsInUnnamedTables.Compared
            )} are equal.

            {_tables.Coverage()}

            ## Fixes and preflight queries

            A fix works when it runs on the rows that broke the original and the analyzer accepts it.
            A preflight query is exact when it tells, for every variant, whether the statement fails. A cautious one also warns of rows that pass; a wrong one clears rows that fail.

            {_tables.FixesAndPreflights()}

            ## What was not judged

            {_tables.NotJudged()}

            The migrations that could not be applied, by their first error. `corpus/results` lists each one.

            {_tables.NotApplied()}

            ## Failures that no rule looks for

            These statements fail on some synthetic rows, and the analyzer says nothing: a backfill casts a value, breaks a key or raises its own error.
            They count against no rule's recall.

            {_tables.Unclaimed()}

            ## Provenance

            {Table.Of(
                ["Project", "Set", "Commit", "Licence"],
                results.Projects.Select(project => project.Pin).Select(pin =>
                    new object[] { $"[{pin.Name}]({pin.Url})", pin.Set, $"`{pin.Commit[..10]}`", pin.Licence }
                )
            )}

            Migrations in TypeScript, Go, Java or XML are left out, which leaves gaps in some histories.

            {string.Join(
                '\n',
                results.Projects.Where(project => project.Pin.Provenance is not null).Select(project =>
                    $"- **{project.Pin.Name}**: {project.Pin.Provenance}"
                )
            )}

            """;

    private static object[] Target(string goal, string measured, bool isMet) =>
        [goal, measured, isMet ? "met" : "**not met**"];

    private string Targets()
    {
        var columns = results.Catalog.Columns;
        var falseAlarms = rules
            .Where(rule => rule.Bar == Bar.Mutated)
            .Sum(rule => Tally.Of(results.Real(rule.Id)).Refuted);
        var below = rules
            .Where(rule =>
                rule.Bar == Bar.Real
                && Tally.Of(results.Real(rule.Id)) is var tally
                && tally.Confirmed * 100 < tally.Judged * 95
            )
            .Select(rule => rule.Id)
            .ToList();
        return Table.Of(
            ["Target", "Measured", "Status"],
            [
                Target(
                    "85% of migrations applied and judged",
                    Table.Share(results.FullyJudged, results.Migrations),
                    results.FullyJudged * 100 >= results.Migrations * 85
                ),
                Target("Every judged DM-18 error confirmed", Tables.Fraction(_errors), _errors.Refuted == 0),
                Target("No DM-18 miss", $"{_notNull.Missed:N0}", _notNull.Missed == 0),
                Target(
                    "99.9% of columns equal to `pg_catalog`",
                    Tables.Share(columns),
                    columns.Equal * 1000 >= columns.Compared * 999
                ),
                Target(
                    "No always-fails finding on a migration that PostgreSQL accepts",
                    $"{falseAlarms:N0}",
                    falseAlarms == 0
                ),
                Target(
                    "Every other rule 95% confirmed",
                    below.Count == 0 ? "all" : $"all but {string.Join(", ", below)}",
                    below.Count == 0
                ),
            ]
        );
    }

    private string Uncalibrated()
    {
        var gaps = results.Real("DM-28").Select(verdict => verdict.Gap).OfType<int>().Order().ToList();
        var reverts =
            gaps.Count == 0
                ? "No finding."
                : $"{gaps.Count:N0} NOT NULLs were taken back: {gaps.Count(gap => gap == 1)} by the next migration, {gaps.Count(gap => gap is > 1 and <= 10)} within 2 to 10, "
                    + $"and {gaps.Count(gap => gap > 10)} later. The median gap is {gaps[gaps.Count / 2]} migrations, and the longest {gaps[^1]}.";
        return Table.Of(
            ["Rule", "Default", "Status", "On the corpus"],
            rules
                .Where(rule => rule.Bar == Bar.None)
                .Select(rule =>
                    new object[]
                    {
                        Tables.Title(rule),
                        Tables.Word(rule.Severity),
                        "uncalibrated",
                        rule.Id == "DM-28"
                            ? reverts
                            : "It looks at a change to the files, and the corpus holds only merged histories.",
                    }
                )
        );
    }
}

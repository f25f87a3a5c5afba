using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

/// <summary>
/// Gives the judge right and wrong findings, fixes and preflight queries, to show that it can tell them apart.
/// </summary>
[Collection(nameof(Court))]
public sealed class VerdictTests(Court court)
{
    private const string Schema = "CREATE TABLE t (a int, b int NOT NULL);";
    private const string RequireA = "ALTER TABLE t ALTER a SET NOT NULL";

    [Fact]
    public void A_true_finding_is_confirmed_and_leaves_no_miss() =>
        Judge(Schema, RequireA, On("a", RequireA))
            .Select(verdict => (verdict.Outcome, verdict.SqlState))
            .ShouldBe([(Outcome.Confirmed, "23502")]);

    [Fact]
    public void A_key_that_fails_on_a_materialized_view_is_a_miss()
    {
        const string Migration = "CREATE MATERIALIZED VIEW m AS SELECT 1 AS one FROM t; CREATE UNIQUE INDEX ON m (one)";

        court
            .Judge(Schema, MigrationScript.FromSql(Migration))
            .Verdicts.ShouldContain(verdict => verdict.Outcome == Outcome.Missed && verdict.SqlState == "23505");
    }

    [Fact]
    public void A_finding_on_the_wrong_column_is_refuted_and_the_failure_is_missed() =>
        Judge(Schema, RequireA, On("b", RequireA))
            .Select(verdict => (verdict.Outcome, verdict.Target))
            .ShouldBe([(Outcome.Refuted, "t.b"), (Outcome.Missed, "t.a")]);

    [Theory]
    [InlineData("CREATE TABLE t (a int, b text NOT NULL CHECK (md5(b) = 'never'));", "rows could not be built")]
    [InlineData("CREATE TABLE other (a int);", "the migration could not be applied")]
    public void What_cannot_be_tried_is_neither_confirmed_nor_refuted(string schema, string reason) =>
        Judge(schema, RequireA, On("a", RequireA))
            .Select(verdict => (verdict.Outcome, verdict.Reason))
            .ShouldBe([(Outcome.NotJudged, reason)]);

    [Theory]
    [InlineData($"UPDATE t SET a = 0 WHERE a IS NULL; {RequireA};", nameof(FixOutcome.Works))]
    [InlineData($"ALTER TABLE t ALTER a SET DEFAULT 0; {RequireA};", nameof(FixOutcome.Fails))]
    [InlineData($"UPDATE t SET a = <value>; {RequireA};", nameof(FixOutcome.Fails))]
    [InlineData($"UPDATE t SET a = 0 WHERE b IS DISTINCT FROM 12345; {RequireA};", nameof(FixOutcome.Reported))]
    public void A_fix_is_run_on_the_rows_that_broke_the_original(string fix, string expected) =>
        Judge(Schema, RequireA, On("a", RequireA) with { Fix = new Fix(fix, [], Applicability.Unsafe) })
            .Single()
            .Fix.ToString()
            .ShouldBe(expected);

    [Theory]
    [InlineData("SELECT EXISTS (SELECT FROM t WHERE a IS NULL) AS would_fail;", nameof(PreflightOutcome.Exact))]
    [InlineData("SELECT EXISTS (SELECT FROM t) AS would_fail", nameof(PreflightOutcome.Cautious))]
    [InlineData("SELECT EXISTS (SELECT FROM t WHERE b IS NULL) AS would_fail", nameof(PreflightOutcome.Wrong))]
    [InlineData("SELECT count(*) FROM t WHERE a IS NULL", nameof(PreflightOutcome.Broken))]
    [InlineData(
        "WITH gone AS (DELETE FROM t RETURNING a) SELECT count(*) > 0 FROM gone",
        nameof(PreflightOutcome.Broken)
    )]
    public void A_preflight_query_is_compared_with_what_happens(string query, string expected) =>
        Judge(Schema, RequireA, On("a", RequireA) with { Preflight = query })
            .Single()
            .Preflight.ToString()
            .ShouldBe(expected);

    private static Finding On(string column, string statement) =>
        new(
            RuleCatalog.Find("DM-18")!,
            Severity.Error,
            new Location("db/2.sql", 1, 15),
            new Target("public", "t", column),
            ""
        )
        {
            SqlState = "23502",
            Statement = new TextSpan(0, statement.Length),
        };

    private List<Verdict> Judge(string schema, string migration, Finding finding) =>
        [
            .. court
                .Judge(schema, MigrationScript.FromSql(migration), finding)
                .Verdicts.Where(verdict => verdict.Rule == "DM-18"),
        ];
}

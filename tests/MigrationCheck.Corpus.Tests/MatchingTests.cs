using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Gives the judge made-up findings, proofs and fixes for migrations that have one statement a line.</summary>
[Collection(nameof(Court))]
public sealed class MatchingTests(Court court)
{
    private const string Schema = """
        CREATE TABLE t (id int PRIMARY KEY, a int, b int, c text);
        CREATE TABLE u (t_id int REFERENCES t ON DELETE RESTRICT);
        """;

    [Theory]
    [InlineData("UPDATE t SET a = c::int", "22003", "Confirmed")]
    [InlineData("DELETE FROM t", "23503", "Confirmed")]
    [InlineData("UPDATE t SET a = 1", "23505", "Refuted")]
    [InlineData("UPDATE t SET id = 1", "23514", "Refuted", "Missed")]
    public void A_finding_of_any_rule_is_matched_by_its_sqlstate(
        string sql,
        string sqlState,
        params string[] expected
    ) =>
        Judge([sql], On([sql], line: 1, "DM-40", sqlState))
            .Select(verdict => $"{verdict.Outcome}")
            .Distinct()
            .ShouldBe(expected);

    [Fact]
    public void A_failure_behind_a_reported_one_is_hidden()
    {
        string[] migration = ["ALTER TABLE t ADD d int NOT NULL", "ALTER TABLE t ALTER a SET NOT NULL"];

        var verdicts = Judge(migration, On(migration, line: 1, "DM-18", "23502", column: "d"));

        FailuresOnData.Of(verdicts).ShouldBe(new FailuresOnData(1, Missed: 0, Hidden: 1, 0, 0));
        FailuresOnData.Of(Judge(migration)).ShouldBe(new FailuresOnData(0, Missed: 2, Hidden: 0, 0, 0));
    }

    [Theory]
    [InlineData("ALTER TABLE t ADD CONSTRAINT k UNIQUE (a)", "DM-30", nameof(Outcome.SafeRefuted))]
    [InlineData("ALTER TABLE t ADD CONSTRAINT k UNIQUE (a, id)", "DM-30", nameof(Outcome.Safe))]
    [InlineData("ALTER TABLE t ADD CONSTRAINT k CHECK (a > 0)", "DM-31", nameof(Outcome.SafeRefuted))]
    [InlineData("ALTER TABLE t ADD UNIQUE (a)", "DM-30", nameof(Outcome.SafeRefuted))]
    [InlineData("UPDATE t SET a = c::int", "DM-38", nameof(Outcome.SafeRefuted))]
    public void A_proof_of_any_rule_is_judged(string sql, string rule, string expected)
    {
        var script = MigrationScript.FromSql(sql);
        var target = new Target("public", "t") { Name = "k" };
        var proof = new Proof(RuleCatalog.Find(rule)!, new Location("db/2.sql", 1, 1), target, "");
        var analysis = new ChangeAnalysis(Court.HistoryOf(MigrationScript.FromSql(Schema), script), 1);

        var judgement = new MigrationJudge(court.Given(Schema), Court.StandIns).Judge(
            new Subject("test", "db/2.sql", script, [], [proof], analysis)
        );

        judgement.Verdicts[0].Outcome.ToString().ShouldBe(expected);
    }

    [Fact]
    public void A_failure_on_a_parent_leaves_its_children_their_rows()
    {
        string[] migration = ["ALTER TABLE t ALTER a SET NOT NULL", "ALTER TABLE child ALTER own SET NOT NULL"];
        var onParent = On(migration, line: 1, "DM-18", "23502", column: "a");
        var onChild = On(migration, line: 2, "DM-18", "23502") with { Target = new Target("public", "child", "own") };

        var verdicts = Judge("CREATE TABLE child (own int) INHERITS (t);", migration, onParent, onChild);

        verdicts
            .Where(verdict => verdict.Rule is "DM-18" or "DM-29")
            .Select(verdict => verdict.Outcome)
            .ShouldBe([Outcome.Confirmed, Outcome.Confirmed]);
    }

    [Theory]
    [InlineData("DM-42", "SELECT 1", nameof(Outcome.NotJudged))]
    [InlineData("DM-42", "UPDATE t SET a = 1", nameof(Outcome.Confirmed))]
    [InlineData("DM-44", "SELECT 1", nameof(Outcome.NotJudged))]
    public void What_only_a_deploy_shows_is_not_refuted(string rule, string next, string expected)
    {
        const string Trigger = """
            CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.c = 1; RETURN NEW; END';
            CREATE TRIGGER f BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION f();
            """;
        string[] migration = ["ALTER TABLE t DROP c", next];

        var verdicts = Judge(Trigger, migration, On(migration, line: 1, rule, sqlState: null, column: "c"));

        verdicts.Single(verdict => verdict.Rule == rule).Outcome.ToString().ShouldBe(expected);
    }

    [Theory]
    [InlineData("SELECT 1", nameof(Outcome.Confirmed))]
    [InlineData("ALTER TABLE t ADD PRIMARY KEY (id); ALTER TABLE u ADD FOREIGN KEY (t_id) REFERENCES t", "Refuted")]
    public void A_constraint_lost_to_CASCADE_confirms_a_finding_unless_it_is_made_again(string next, string expected)
    {
        string[] migration = ["ALTER TABLE t DROP CONSTRAINT t_pkey CASCADE", next];
        var finding = On(migration, line: 1, "DM-35", sqlState: null) with { Target = new Target("public", "u") };

        Judge(migration, finding).Single(verdict => verdict.Rule == "DM-35").Outcome.ToString().ShouldBe(expected);
    }

    [Fact]
    public void A_fix_that_another_one_breaks_conflicts()
    {
        string[] migration = ["ALTER TABLE t ADD CHECK (b > 0)", "ALTER TABLE t ALTER a SET NOT NULL"];
        var check = On(migration, line: 1, "DM-31", "23514", fix: $"{migration[0]} NOT VALID");
        var notNull = On(migration, line: 2, "DM-18", "23502", "a", fix: $"UPDATE t SET a = 0; {migration[1]}");

        Judge(migration, check, notNull)
            .Select(verdict => verdict.Fix)
            .OfType<FixOutcome>()
            .ShouldBe([FixOutcome.Works, FixOutcome.Conflicts]);
    }

    [Theory]
    [InlineData("", nameof(FixOutcome.Fails))]
    [InlineData("COMMIT;", nameof(FixOutcome.Works))]
    public void A_lock_fix_works_only_if_the_lock_is_gone(string between, string expected)
    {
        string[] migration = ["ALTER TABLE t ADD CONSTRAINT k CHECK (id = id)"];
        var fix = $"{migration[0]} NOT VALID; {between} ALTER TABLE t VALIDATE CONSTRAINT k";

        Judge(migration, On(migration, line: 1, "DM-34", sqlState: null, fix: fix))
            .Single(verdict => verdict.Rule == "DM-34")
            .Fix.ToString()
            .ShouldBe(expected);
    }

    private static Finding On(
        string[] migration,
        int line,
        string rule,
        string? sqlState,
        string? column = null,
        string? fix = null
    )
    {
        var start = migration.Take(line - 1).Sum(statement => statement.Length + ";\n".Length);
        var target = new Target("public", "t", column);
        return new Finding(RuleCatalog.Find(rule)!, Severity.Error, new Location("db/2.sql", line, 1), target, "")
        {
            SqlState = sqlState,
            Statement = new TextSpan(start, start + migration[line - 1].Length),
            Fix = fix is null ? null : new Fix(fix, [], Applicability.Unsafe),
        };
    }

    private IReadOnlyList<Verdict> Judge(string[] migration, params Finding[] findings) =>
        Judge("", migration, findings);

    private IReadOnlyList<Verdict> Judge(string moreSchema, string[] migration, params Finding[] findings)
    {
        var script = MigrationScript.FromSql(string.Join(";\n", migration), TransactionMode.Wrapped);
        return court.Judge(Schema + moreSchema, script, findings).Verdicts;
    }
}

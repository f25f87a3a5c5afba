using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Analysis;

public sealed class NotAnalyzedTests
{
    [Theory]
    [InlineData("SELECT 'é';\nCREATE TABLE n (a int,[|)|];\n[|ALTR|] TABLE users;")]
    [InlineData("SELECT 1;\n[|/* never closed|]")]
    [InlineData("SELECT [|'never closed;|]")]
    public void A_syntax_error_points_at_its_token(string change) =>
        GivenBase().Adding(change).ShouldReportAtMarks("DM-00");

    [Theory]
    [InlineData("DO $$ BEGIN EXECUTE 'DROP TABLE ' || current_user; END $$;", "dynamic SQL")]
    [InlineData("SELECT app.migrate();", "call of app.migrate()")]
    [InlineData("DO LANGUAGE plv8 $$ x() $$;", "DO block in plv8")]
    [InlineData("CREATE PROCEDURE p() LANGUAGE sql AS 'DELETE FROM users'; CALL p();", "call of p()")]
    public void What_cannot_be_followed_is_listed(string change, string reason) =>
        GivenBase()
            .Adding($"SELECT 1;\n{change}")
            .Check()
            .NotAnalyzed.ShouldBe([new Gap("db/2.sql", 2, reason, IsChecked: true)]);

    [Fact]
    public void Harmless_calls_are_not_listed() =>
        GivenBase()
            .Adding("SELECT setval('s', 1), pg_advisory_lock(1); UPDATE users SET name = slugify(email);")
            .Check()
            .NotAnalyzed.ShouldBeEmpty();

    [Fact]
    public void A_syntax_error_in_merged_history_is_a_gap_and_hides_nothing()
    {
        var report = GivenBase("SELEC 1;\nALTER TABLE users ALTER email DROP NOT NULL;")
            .Adding("ALTER TABLE users ALTER email SET NOT NULL;")
            .Check();

        report.NotAnalyzed.ShouldBe([new Gap("db/2.sql", 1, "does not parse: syntax error at or near \"SELEC\"")]);
        report.Findings.ShouldContain(finding => finding.Rule.Id.ToString() == "DM-18");
    }

    [Theory]
    [InlineData("ALTER TABLE placeholder_schema.t ADD COLUM c int NOT NULL;", "DM-00")]
    [InlineData("ALTER TABLE placeholder_schema.t placeholder_action;", "")]
    public void A_syntax_error_is_excused_only_by_a_placeholder_that_may_cause_it(string sql, string rules)
    {
        var plain = MigrationScript.FromSql(sql);

        new Scenario([
            new Migration("db/1.sql", () =>
                new MigrationScript(plain.Sql, plain.Sections) { HasUnresolvedPlaceholders = true }
            )
            {
                State = ChangeState.Added,
            },
        ])
            .RuleIds()
            .ShouldBe(rules);
    }

    [Fact]
    public void A_syntax_error_in_a_do_block_is_reported() =>
        GivenBase().Adding("DO $$ BEGIN IF true THEN NULL; END $$;").RuleIds().ShouldBe("DM-00");

    [Theory]
    [InlineData(14, "DM-00")]
    [InlineData(15, "")]
    public void Syntax_newer_than_the_server_is_an_error(int version, string rules) =>
        (
            GivenBase().Adding("CREATE TABLE n (a int UNIQUE NULLS NOT DISTINCT);") with
            {
                Options = new() { PostgresVersion = version },
            }
        )
            .RuleIds()
            .ShouldBe(rules);

    [Fact]
    public void A_thousand_nested_subqueries_are_within_the_limit() =>
        GivenBase()
            .Adding(
                $"UPDATE users SET name = {Repeat("(SELECT ", 1000)}email{Repeat(")", 1000)}; ALTER TABLE users ALTER name SET NOT NULL;"
            )
            .Findings("DM-18")
            .ShouldBeEmpty();

    [Theory]
    [InlineData("1 + ", "")]
    [InlineData("(", ")")]
    public void Past_the_limit_the_file_is_refused_and_the_parser_recovers(string open, string close)
    {
        var tooDeep = GivenBase().Adding($"SELECT 1;\nSELECT {Repeat(open, 200_000)}1{Repeat(close, 200_000)};");

        Should
            .Throw<InputException>(() => tooDeep.Check())
            .Message.ShouldStartWith("db/2.sql:2: the statement is too large or too deeply nested");
        GivenBase().Adding("ALTER TABLE users ADD c int NOT NULL;").RuleIds().ShouldBe("DM-18");
    }

    [Fact]
    public void One_insert_with_very_many_rows_is_read_to_its_last_row() =>
        GivenBase()
            .Adding(
                $"CREATE TABLE n (a int, b text); INSERT INTO n VALUES {Repeat("(1, 'one, (two)'), ", 20_000)}(2, NULL) ON CONFLICT DO NOTHING; ALTER TABLE n ALTER a SET NOT NULL, ALTER b SET NOT NULL;"
            )
            .Targets("DM-18")
            .ShouldBe("n.b");

    private static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));
}

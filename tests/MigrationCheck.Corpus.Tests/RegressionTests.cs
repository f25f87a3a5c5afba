using System.Text;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Regression;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class RegressionTests(Court court)
{
    [Fact]
    public void A_refusal_is_checked_against_what_was_accepted_before_it()
    {
        var counts = Compare(
            """
            CREATE TABLE pets (id int);
            CREATE TABLE pets (id int, name text);
            ALTER TABLE pets DROP name;
            ALTER TABLE shared ADD id int;
            SELECT 1 / 0;
            """
        ).Counts;

        (counts.Accepted, counts.Refused, counts.WithRightSqlState, counts.Blocked).ShouldBe((1, 3, 3, 3));
    }

    [Theory]
    [InlineData("BEGIN; CREATE TABLE pets (); ROLLBACK; CREATE TABLE pets ();")]
    [InlineData("BEGIN; CREATE TABLE pets (); SELECT 1 / 0; COMMIT; CREATE TABLE pets ();")]
    [InlineData("BEGIN; CREATE TABLE pets (); SAVEPOINT a; DROP TABLE pets; SELECT 1 / 0; ROLLBACK TO a; COMMIT;")]
    [InlineData("BEGIN; CREATE TABLE pets ();")]
    [InlineData("CREATE TEMP TABLE pets (id int); SELECT 1; ALTER TABLE pets DROP id;")]
    [InlineData("CREATE SCHEMA zoo; CREATE TABLE zoo.pets (); SET search_path = zoo; CREATE TABLE shared ();")]
    public void The_history_follows_the_session(string before)
    {
        var comparison = Compare($"{before} ALTER TABLE pets DROP nothing;");

        comparison.FalseFindings.ShouldBeEmpty();
        comparison.Refusals.ShouldHaveSingleItem().Findings.ShouldHaveSingleItem().Rule.Id.ToString().ShouldBe("DM-02");
    }

    [Fact]
    public void Refusals_that_are_not_about_the_statement_are_counted_apart()
    {
        var counts = Compare(
            """
            CREATE ROLE keeper;
            GRANT SELECT ON shared TO keeper;
            CREATE FUNCTION feed() RETURNS int AS 'zoo' LANGUAGE C;
            DROP FUNCTION feed();
            DROP TABLE pg_class;
            BEGIN; SELECT 1 / 0; DROP TABLE shared; ROLLBACK;
            """
        ).Counts;

        (counts.NotRun, counts.Refused).ShouldBe((2, 0));
        counts.Excluded.Keys.ShouldBe(Enum.GetValues<Exclusion>());
        counts.Excluded.Values.ShouldAllBe(count => count == 1);
    }

    [Fact]
    public void A_warning_about_rows_does_not_report_another_error()
    {
        var comparison = Compare(
            """
            CREATE FUNCTION forbid() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'closed on day 7'; END $$;
            CREATE EVENT TRIGGER forbid ON ddl_command_start EXECUTE FUNCTION forbid();
            ALTER TABLE shared ADD CHECK (id > 0);
            """
        );

        (comparison.Counts.Refused, comparison.Counts.Reported).ShouldBe((1, 0));
        RegressionFaults.Of([comparison]).ShouldContain("    own.sql:3: ALTER TABLE shared ADD CHECK (id > 0)");
        RegressionFaults.Of([comparison]).ShouldContain("1 x P0001 closed on day _");
    }

    [Theory]
    [InlineData("COMMIT")]
    [InlineData("ROLLBACK")]
    public void A_finding_on_an_accepted_statement_is_false(string end)
    {
        var comparison = Compare($"SELECT 1;\nBEGIN;\nALTER TABLE sharedd ADD name text;\n{end};", unseen: "sharedd");

        comparison.FalseFindings.ShouldHaveSingleItem().Step.Line.ShouldBe(3);
    }

    [Fact]
    public void Psql_commands_and_copy_data_are_no_statements()
    {
        var file = FileOf(
            """
            \d pets
            COPY pets FROM stdin;
            it's	\N
            \.
            COPY nothing FROM stdin;
            SELECT 1 AS one \gset
            SELECT :one;
            SELECT (ARRAY[1])[1:n]::text;
            """
        );

        file.Steps.Select(step => step.Line).ShouldBe([2, 5, 6, 7, 8]);
        file.Steps.Where(StatementKinds.MayRun).Select(step => step.Line).ShouldBe([6, 8]);
    }

    [Fact]
    public void The_stored_counts_are_read_back_and_published()
    {
        var counts = new RegressionCounts("own") { Refused = 8, Reported = 6 };
        counts.Excluded[Exclusion.Permission] = 5;
        var root = Directory.CreateTempSubdirectory("regression-test-").FullName;
        GeneratedFiles.Write(root, CorpusFolder.Files(new RegressionRecord("18.0", [counts])));

        var section = RegressionSection.Of(new CorpusFolder(root).Regression);
        Directory.Delete(root, recursive: true);

        section.ShouldContain("**6** of them (75%)");
        section.ShouldMatch(@"Permission was denied\. +\| 5 ");
    }

    [Fact]
    public void A_folder_without_the_files_is_bad_input() =>
        Should.Throw<InputException>(() => new RegressionSuite("nowhere")).Message.ShouldContain("test_setup.sql");

    private static RegressionFile FileOf(string sql) => new("own", Encoding.UTF8.GetBytes(sql));

    /// <param name="unseen">The name of a table that the database has and the analyzer is not told about.</param>
    private Comparison Compare(string sql, string unseen = "unused")
    {
        using var database = court.Server.CreateDatabase(Database.DefaultSearchPath);
        database.Session.Run($"CREATE TABLE {unseen} ()");
        var file = FileOf(sql);
        return Comparison.Of(file, Transcript.Of(database.Session, FileOf("CREATE TABLE shared (id int);"), file));
    }
}

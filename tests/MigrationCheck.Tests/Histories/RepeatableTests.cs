using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Histories;

public sealed class RepeatableTests
{
    private const string Table = "CREATE TABLE users (id int PRIMARY KEY, name text, age int);";
    private const string OldView = "CREATE OR REPLACE VIEW people AS SELECT id, age FROM users;";
    private const string NewView = "DROP VIEW IF EXISTS people; CREATE VIEW people AS SELECT id FROM users;";
    private const string DropView = "DROP VIEW IF EXISTS people;";
    private const string DropAge = "ALTER TABLE users DROP age;";
    private const string Header = "--liquibase formatted sql\n";
    private const string OnChange = "--changeset a:view runOnChange:true\n";
    private const string Blocked = "Error 2BP01 db/V2__drop.sql";

    [Theory]
    [InlineData("db/R__people.sql", "db/R__people.sql")]
    [InlineData("db/R__people.sql", "db/R__persons.sql")]
    [InlineData("db/R__people.sql", "db/views/R__people.sql")]
    [InlineData("db/R__people.sql", null)]
    [InlineData("db/afterMigrate.sql", "db/afterMigrate.sql")]
    [InlineData("db/callbacks/afterMigrate__views.sql", null)]
    [InlineData("db/afterEachMigrate.sql", "db/afterEachMigrate.sql")]
    public void The_old_version_of_a_script_is_in_the_way(string oldPath, string? newPath)
    {
        List<(string, string?)> edits = [("db/V2__drop.sql", DropAge)];
        if (newPath != oldPath)
        {
            edits.Add((oldPath, null));
        }

        if (newPath is not null)
        {
            edits.Add((newPath, NewView));
        }

        var found = Flyway((oldPath, OldView)).Changing([.. edits]);

        Failures(found).ShouldBe(Blocked);
        FailuresIn(found)[0].Help.ShouldNotBeNull().ShouldStartWith($"The deployed version of {oldPath} is in the way");
    }

    [Fact]
    public void Dropping_the_view_first_is_safe_and_it_comes_back()
    {
        var found = Flyway(("db/R__people.sql", OldView))
            .Changing(("db/V2__drop.sql", DropView + DropAge), ("db/R__people.sql", NewView));

        Check(found).Findings.ShouldHaveSingleItem().Target.Column.ShouldBe("age");
    }

    [Theory]
    [InlineData("db/beforeMigrate.sql")]
    [InlineData("db/beforeEachMigrate__views.sql")]
    public void A_callback_may_drop_the_views_first(string callback) =>
        Failures(
                Flyway((callback, DropView), ("db/afterMigrate.sql", OldView))
                    .Changing(("db/V2__drop.sql", DropAge), ("db/afterMigrate.sql", NewView))
            )
            .ShouldBe("");

    [Theory]
    [InlineData("db/afterMigrate.sql", OldView, "Error 42703 db/afterMigrate.sql")]
    [InlineData("db/R__people.sql", "-- ${flyway:timestamp}\n" + OldView, "Error 42703 db/R__people.sql")]
    [InlineData("db/R__people.sql", OldView, "")]
    public void Only_some_unchanged_scripts_run_again(string path, string text, string expected) =>
        Failures(Flyway((path, text)).Changing(("db/V2__drop.sql", DropView + DropAge))).ShouldBe(expected);

    [Fact]
    public void An_unchanged_callback_gets_no_finding_that_the_change_does_not_cause()
    {
        var found = Flyway(("db/afterMigrate.sql", "ALTER TABLE users ALTER name SET NOT NULL;"))
            .Changing(("db/V2__teams.sql", "CREATE TABLE teams (id int);"));

        Check(found).Findings.ShouldBeEmpty();
        Check(found).Histories[0].Checked.ShouldBe(1);
    }

    [Fact]
    public void Callbacks_run_where_Flyway_calls_them()
    {
        var tree = new MemoryTree(
            "db/V1__a.sql",
            "db/afterMigrate.sql",
            "db/beforeMigrate.sql",
            "db/afterVersioned.sql"
        );

        tree.Changing(("db/V2__b.sql", ""), ("db/R__c.sql", ""))
            .Outline()
            .ShouldEndWith("@beforeMigrate.sql +V2__b.sql @afterVersioned.sql +@R__c.sql @afterMigrate.sql");
    }

    [Theory]
    [InlineData(Header + OnChange + NewView)]
    [InlineData(null)]
    public void The_old_version_of_a_changeset_is_in_the_way(string? edited)
    {
        var found = Liquibase(OnChange + OldView).Changing(DroppingChangeSet(DropAge), ("db/views.sql", edited));

        Failures(found).ShouldBe("Error 2BP01 db/2.sql");
        FailuresIn(found)[0].Help.ShouldNotBeNull().ShouldContain("db/views.sql");
        found.Histories[0].Removed.ShouldBeEmpty();
    }

    [Fact]
    public void A_changeset_that_always_runs_fails_on_what_the_change_drops() =>
        Failures(
                Liquibase("--changeset a:view runAlways:true\n" + OldView)
                    .Changing(DroppingChangeSet(DropView + DropAge))
            )
            .ShouldBe("Error 42703 db/views.sql");

    [Theory]
    [InlineData(OldView, DropAge, false, Blocked)]
    [InlineData(OldView, DropAge, true, "Warning 2BP01 db/V2__drop.sql; Error 42703 db/R__people.sql")]
    [InlineData(NewView, DropAge, true, "")]
    [InlineData(
        "CREATE OR REPLACE VIEW people AS SELECT age, nick FROM users;",
        "ALTER TABLE users ADD nick text; ALTER TABLE users ALTER age TYPE bigint;",
        false,
        "Warning 0A000 db/V2__drop.sql"
    )]
    [InlineData("INSERT INTO teams (id) VALUES (1) ON CONFLICT DO NOTHING;", "CREATE TABLE teams (id int);", false, "")]
    public void Without_git_the_present_text_stands_in(string script, string change, bool namesScript, string expected)
    {
        var tree = Flyway(("db/R__people.sql", script), ("db/V2__drop.sql", change));
        string[] named = namesScript ? ["db/V2__drop.sql", "db/R__people.sql"] : ["db/V2__drop.sql"];

        Failures(tree.Named(named)).ShouldBe(expected);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Git_gives_the_old_version_for_named_files(bool isCommitted)
    {
        using var project = new TemporaryProject();
        project.Write("db/V1__users.sql", Table);
        project.Write("db/R__people.sql", OldView);
        project.Commit();
        project.Write("db/V2__drop.sql", DropAge);
        project.Write("db/R__people.sql", NewView);
        if (isCommitted)
        {
            project.Commit();
        }

        Failures(project.From().InFiles(["db/V2__drop.sql"], () => Stream.Null)).ShouldBe(Blocked);
        Failures(project.From().InFiles(["db/V2__drop.sql", "db/R__people.sql"], () => Stream.Null)).ShouldBe(Blocked);
    }

    [Fact]
    public void An_audit_runs_the_scripts_after_every_version()
    {
        var found = Flyway(
                ("db/V2__type.sql", "ALTER TABLE users ALTER age TYPE bigint;"),
                ("db/R__people.sql", OldView),
                ("db/afterMigrate.sql", NewView)
            )
            .All();

        Analyzer
            .Check(found.Histories, new AnalysisOptions { Audit = true })
            .Findings.ShouldAllBe(finding => finding.SqlState == null);
    }

    private static MemoryTree Flyway(params (string Path, string? Text)[] files) =>
        new MemoryTree { ["db/V1__users.sql"] = Table }.With(files);

    private static MemoryTree Liquibase(string views) =>
        new() { ["db/1.sql"] = Header + "--changeset a:1\n" + Table, ["db/views.sql"] = Header + views };

    private static (string, string?) DroppingChangeSet(string sql) => ("db/2.sql", Header + "--changeset a:2\n" + sql);

    private static Report Check(Discovery found) => Analyzer.Check(found.Histories, new AnalysisOptions());

    private static List<Finding> FailuresIn(Discovery found) =>
        [.. Check(found).Findings.Where(finding => finding.SqlState is not null)];

    private static string Failures(Discovery found) =>
        string.Join(
            "; ",
            FailuresIn(found).Select(finding => $"{finding.Severity} {finding.SqlState} {finding.Location.File}")
        );
}

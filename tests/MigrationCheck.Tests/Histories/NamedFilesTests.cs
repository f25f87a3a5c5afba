using System.Text;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Histories;

public sealed class NamedFilesTests
{
    [Fact]
    public void Earlier_migrations_are_the_history_and_later_ones_only_count()
    {
        var history = new MemoryTree("m/1.sql", "m/2.sql", "m/3.sql", "m/4.sql", "m/5.sql")
            .Named("m/4.sql", "m/2.sql")
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("1.sql +2.sql 3.sql +4.sql");
        history.MigrationCount.ShouldBe(5);
    }

    [Theory]
    [InlineData("m/1_a.down.sql")]
    [InlineData("m/seed.sql")]
    [InlineData("db/seeds/1_users.sql")]
    [InlineData("revert/a.sql")]
    public void A_down_or_seed_file_is_skipped_with_a_notice(string path)
    {
        var found = new MemoryTree("m/1_a.up.sql", path).Named(path);

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().File.ShouldBe(path);
    }

    [Theory]
    [InlineData("tests/migrations/1.sql tests/migrations/2.sql", "1.sql +2.sql")]
    [InlineData("m/committed/000001.sql m/current.sql", "committed/000001.sql +current.sql")]
    [InlineData("m/1.sql m/next.sql", "1.sql +next.sql")]
    [InlineData("out/other.sql out/script.sql", "+script.sql")]
    [InlineData("out/script.txt", "+script.txt")]
    public void Any_other_named_file_is_checked(string files, string expected) =>
        new MemoryTree(files.Split(' ')).Named(files.Split(' ')[^1]).Outline().ShouldBe(expected);

    [Theory]
    [InlineData("", "m/2_b/migration.sql", "m", "m/1_a/migration.sql m/2_b/migration.sql")]
    [InlineData("m", "./2_b/migration.sql", ".", "1_a/migration.sql 2_b/migration.sql")]
    [InlineData("m/2_b", "migration.sql", "..", "../1_a/migration.sql migration.sql")]
    [InlineData("été 2", null, "../m", "../m/1_a/migration.sql ../m/2_b/migration.sql")]
    public void Paths_are_relative_to_the_working_directory(
        string workingFolder,
        string? typed,
        string root,
        string paths
    )
    {
        using var project = new TemporaryProject("m/1_a/migration.sql", "m/2_b/migration.sql", "été 2/notes.txt");

        var history = project
            .From(workingFolder)
            .InFiles([typed ?? project.PathOf("m/2_b/migration.sql")], () => Stream.Null)
            .Histories.ShouldHaveSingleItem();

        history.Root.ShouldBe(root);
        history.Migrations.Select(migration => migration.Path).ShouldBe(paths.Split(' '));
        history.Migrations.ShouldAllBe(migration => migration.Load().Sql.Length == 0);
    }

    [Fact]
    public void Standard_input_is_one_new_migration_on_top_of_the_schema()
    {
        using var project = new TemporaryProject();
        project.Write("dump.sql", "\\connect app\nA;");
        var finder = new LocalHistoryFinder(ProjectConfiguration.Empty, project.PathOf("")) { SchemaFile = "dump.sql" };

        var history = finder
            .InFiles(["-"], () => new MemoryStream([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("B;")]))
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("+<stdin>");
        history.Migrations[0].Load().Statements().ShouldBe(["B"]);
        history.Baseline!.Load().Statements().ShouldBe(["A"]);
        history.Baseline.Load().OpaqueSteps.ShouldBeEmpty();
    }

    [Fact]
    public void Empty_standard_input_gets_a_notice()
    {
        using var project = new TemporaryProject();

        project.From().InFiles(["-"], () => Stream.Null).Notices.ShouldHaveSingleItem().Message.ShouldContain("empty");
    }

    [Theory]
    [InlineData("m/9.sql", "m/9.sql: no such file.")]
    [InlineData("m", "m: a folder, not a file.")]
    public void A_wrong_name_is_refused(string typed, string message)
    {
        using var project = new TemporaryProject("m/1.sql");

        Should
            .Throw<InputException>(() => project.From().InFiles([typed], () => Stream.Null))
            .Message.ShouldStartWith(message);
    }

    [Fact]
    public void Names_above_the_audited_folder_tell_its_layout_but_skip_nothing()
    {
        using var project = new TemporaryProject("tests/mysql/supabase/migrations/1_a.sql");

        var history = project.From().InFolder("tests/mysql/supabase/migrations").Histories.ShouldHaveSingleItem();

        (history.Root, history.Tool.Layout).ShouldBe(("tests/mysql/supabase/migrations", "supabase"));
    }
}

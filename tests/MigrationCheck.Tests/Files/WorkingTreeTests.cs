using MigrationCheck.Files;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Files;

public sealed class WorkingTreeTests : IDisposable
{
    private readonly TemporaryProject _project = new("migrations/1_a.sql", "../outside/2_b.sql");

    private WorkingTree Tree => new(_project.PathOf(""));

    public void Dispose() => _project.Dispose();

    [Theory]
    [InlineData("migrations/2_b.sql", "../../outside/2_b.sql", "migrations/2_b.sql", "leaves the repository")]
    [InlineData("linked", "../outside", "linked/2_b.sql", "leaves the repository")]
    [InlineData("migrations/2_b.sql", "2_b.sql", "migrations/2_b.sql", "in a circle")]
    [InlineData("migrations/2_b.sql", "gone.sql", "migrations/2_b.sql", "no such file")]
    public void A_link_that_leads_out_or_nowhere_is_refused(string link, string target, string path, string cause)
    {
        File.CreateSymbolicLink(_project.PathOf(link), target);

        var message = Should.Throw<InputException>(() => Tree.Read(path)).Message;

        message.ShouldStartWith(path);
        message.ShouldContain(cause);
    }

    [Theory]
    [InlineData("{0}_a.sql", "99_b.sql", "../../outside/migration.sql")]
    [InlineData("{0}_a/migration.sql", "99_b", "../../outside")]
    public void One_link_among_many_migrations_is_found(string pattern, string link, string target)
    {
        for (var i = 10; i < 30; i++)
        {
            _project.Write("m/" + string.Format(null, pattern, i), "");
        }

        _project.Write("../outside/migration.sql", "");
        File.CreateSymbolicLink(_project.PathOf("m/" + link), target);
        var migrations = _project.From().InFolder("m").Histories.ShouldHaveSingleItem().Migrations;

        migrations[0].Load().Sql.ShouldBeEmpty();
        Should.Throw<InputException>(migrations[^1].Load).Message.ShouldContain("leaves the repository");
    }

    [Fact]
    public void A_path_that_climbs_out_is_refused() =>
        Should
            .Throw<InputException>(() => Tree.Read("../outside/2_b.sql"))
            .Message.ShouldContain("leaves the repository");

    [Fact]
    public void Links_inside_the_repository_are_read_and_lead_no_search_in_circles()
    {
        _project.Write("shared.txt", "B;");
        File.CreateSymbolicLink(_project.PathOf("migrations/2_b.sql"), "../shared.txt");
        Directory.CreateSymbolicLink(_project.PathOf("migrations/again"), "..");

        var history = _project.From().InFolder(".").Histories.ShouldHaveSingleItem();

        history.Migrations[1].Load().Statements().ShouldBe(["B"]);
        Tree.Paths.ShouldBe(["shared.txt", "migrations/1_a.sql", "migrations/2_b.sql"], ignoreOrder: true);
    }

    [Fact]
    public void A_migrations_folder_that_is_a_link_to_the_outside_stops_an_audit()
    {
        Directory.CreateSymbolicLink(_project.PathOf("more-migrations"), "../outside");

        Should
            .Throw<InputException>(() => _project.From().InFolder("."))
            .Message.ShouldStartWith("more-migrations: a link that leaves");
    }

    [Fact]
    public void A_file_past_the_limit_is_refused()
    {
        using (var file = File.OpenWrite(_project.PathOf("migrations/1_a.sql")))
        {
            file.SetLength(FileLimits.MaxBytes + 1L);
        }

        Should
            .Throw<InputException>(() => Tree.Read("migrations/1_a.sql"))
            .Message.ShouldStartWith("migrations/1_a.sql: larger than the limit of 64 MiB");
        using var stream = File.OpenRead(_project.PathOf("migrations/1_a.sql"));
        Should.Throw<InputException>(() => FileLimits.ReadToEnd(stream, "<stdin>")).Message.ShouldContain("64 MiB");
    }
}

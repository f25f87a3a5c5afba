using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Files;

public sealed class GitChangeTests : IDisposable
{
    private readonly TemporaryProject _project = new();

    public GitChangeTests()
    {
        _project.Write("db é/1_a.sql", "A;");
        _project.Write("db é/2_b.sql", "B;");
        _project.Write(".gitignore", "9_ignored.sql");
    }

    public void Dispose() => _project.Dispose();

    [Fact]
    public void The_change_is_everything_since_the_merge_base()
    {
        StartBranch();
        _project.Git("switch", "--quiet", "main");
        _project.Write("db é/7_merged_since.sql", "");
        _project.Commit();
        _project.Git("switch", "--quiet", "feature");
        _project.Write("db é/4_staged.sql", "");
        _project.Git("add", "--all");
        _project.Write("db é/5_untracked.sql", "");
        _project.Write("db é/9_ignored.sql", "");
        _project.Write("db é/1_a.sql", "edited;");

        var history = _project.From("db é").SinceBase(null).Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("*1_a.sql 2_b.sql +3_c.sql +4_staged.sql +5_untracked.sql");
        history.Migrations[0].LoadMerged!().Statements().ShouldBe(["A"]);
        history.Migrations[1].Load().Statements().ShouldBe(["B"]);
        _project.From().SinceBase("HEAD").Outline().ShouldBe("*1_a.sql 2_b.sql 3_c.sql +4_staged.sql +5_untracked.sql");
    }

    [Fact]
    public void A_moved_folder_is_followed()
    {
        StartBranch();
        _project.Git("mv", "db é", "moved");

        _project.From().SinceBase("main").Outline().ShouldBe("1_a.sql 2_b.sql +3_c.sql");
    }

    [Fact]
    public void Before_the_first_commit_everything_is_new()
    {
        _project.Git("init", "--quiet");

        _project.From().SinceBase(null).Outline().ShouldBe("+1_a.sql +2_b.sql");
    }

    [Fact]
    public void Without_a_repository_the_advice_is_to_name_files() =>
        Should.Throw<InputException>(() => _project.From().SinceBase(null)).Message.ShouldContain("check FILE...");

    [Theory]
    [InlineData("nowhere")]
    [InlineData("--output=file")]
    public void An_unknown_base_is_refused(string name)
    {
        _project.Commit();

        Should
            .Throw<InputException>(() => _project.From().SinceBase(name))
            .Message.ShouldStartWith($"The base '{name}' is not in this clone.");
    }

    [Theory]
    [InlineData("--single-branch")]
    [InlineData("--no-single-branch")]
    public void A_shallow_clone_without_the_base_says_how_to_fetch_it(string branches)
    {
        StartBranch();
        _project.Git("clone", "--quiet", "--depth=1", branches, new Uri(_project.PathOf("")).AbsoluteUri, "../clone");

        Should
            .Throw<InputException>(() => _project.From("../clone").SinceBase(null))
            .Message.ShouldContain("git fetch --unshallow");
    }

    private void StartBranch()
    {
        _project.Commit();
        _project.Git("switch", "--quiet", "--create", "feature");
        _project.Write("db é/3_c.sql", "C;");
        _project.Commit();
    }
}

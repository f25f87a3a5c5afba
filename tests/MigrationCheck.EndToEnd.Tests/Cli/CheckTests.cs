namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class CheckTests
{
    [Fact]
    public void A_failing_migration_is_shown_like_a_compiler_error()
    {
        using var shop = Shop.With(Shop.Failing);
        var run = shop.Run("check", Shop.Second).ShouldExit(1);

        run.Output.ShouldStartWith("error[DM-18]: ");
        run.Output.ShouldContain($" --> {Shop.Second}:1:19\n  |\n1 | {Shop.Failing}  | {new string(' ', 18)}^");
        run.Output.ShouldContain("= fix:");
        run.Output.ShouldContain("= preflight:");
        run.Output.ShouldEndWith("1 error, 0 warnings.\n");
        run.Error.ShouldBeEmpty();
    }

    [Fact]
    public void Json_has_the_documented_fields()
    {
        using var shop = Shop.With(Shop.Failing);
        var report = shop.Run("check", Shop.Second, "--format", "json").ShouldExit(1).Json;
        var (history, finding) = (report.Single("histories"), report.Single("findings"));

        report.At("version").ShouldBe("1");
        "root migrations checked".Split(' ').Select(history.At).ShouldBe(["migrations", "2", "1"]);
        "rule name severity file line column"
            .Split(' ')
            .Select(finding.At)
            .ShouldBe(["DM-18", "not-null-fails", "error", Shop.Second, "1", "19"]);
        "target.schema target.table target.column"
            .Split(' ')
            .Select(finding.At)
            .ShouldBe(["public", "users", "company"]);
        "message fix preflight".Split(' ').Select(finding.At).ShouldAllBe(text => text!.Contains("users"));
        finding.AsObject().ContainsKey("acknowledged").ShouldBeTrue();
        finding["acknowledged"].ShouldBeNull();
        report["notAnalyzed"]!.AsArray().ShouldBeEmpty();
    }

    [Theory]
    [InlineData(Shop.Safe, "warning", 0)]
    [InlineData(Shop.Risky, "error", 0)]
    [InlineData(Shop.Risky, "warning", 1)]
    [InlineData(Shop.Failing, "warning", 1)]
    [InlineData(Shop.Failing, "none", 0)]
    [InlineData(Shop.Acknowledged, "warning", 0)]
    public void The_exit_code_follows_fail_on(string change, string failOn, int exitCode)
    {
        using var shop = Shop.With(change);
        shop.Run("check", Shop.Second, "--rules", "not-null-fails", "--fail-on", failOn).ShouldExit(exitCode);
    }

    [Fact]
    public void Only_the_chosen_rules_run()
    {
        using var shop = Shop.With(Shop.Failing);

        shop.Run("check", Shop.Second, "--rules", "DM-00,DM-28").ShouldExit(0);
        shop.Run("--rules", "dm-00", "check", Shop.Second, "--rules", "dm-18").ShouldExit(1);
    }

    [Fact]
    public void An_acknowledged_finding_stays_in_the_log()
    {
        using var shop = Shop.With(Shop.Acknowledged);

        shop.Run("check", Shop.Second).ShouldExit(0).Output.ShouldContain("= reason: the table is empty");
        shop.Run("check", Shop.Second, "--format", "json")
            .Json.At("findings.0.acknowledged.reason")
            .ShouldBe("the table is empty");
    }

    [Fact]
    public void Verbose_shows_why_a_statement_is_safe()
    {
        using var shop = Shop.With(Shop.Safe);

        shop.Run("check", Shop.Second).Output.ShouldNotContain("safe[");
        shop.Run("check", Shop.Second, "--verbose").ShouldExit(0).Output.ShouldContain("safe[DM-18]");
        shop.Run("check", Shop.Second, "--verbose", "--rules", "DM-18", "--format", "json")
            .Json.At("proofs.0.target.column")
            .ShouldBe("company");
    }

    [Fact]
    public void What_was_not_analyzed_is_admitted()
    {
        using var shop = Shop.With("DO $$ BEGIN EXECUTE 'ALTER TABLE ' || current_user || ' ADD a int'; END $$;");

        shop.Run("check", Shop.Second).ShouldExit(0).Output.ShouldContain($"Not analyzed\n  - {Shop.Second}:1: ");
        shop.Run("check", Shop.Second, "--format", "json").Json.At("notAnalyzed.0.file").ShouldBe(Shop.Second);
        shop.Run("check", Shop.Second, "--format", "gitlab").Json.At("0.check_name").ShouldBe("not-analyzed");
    }

    [Fact]
    public void Standard_input_is_checked_against_a_schema_dump()
    {
        using var folder = new Sandbox().Write("dump.sql", "CREATE TABLE public.users (a int NOT NULL, b int);");
        var check = folder.Program("check", "-", "--schema", "dump.sql", "--rules", "DM-18");

        (check with { Input = "ALTER TABLE users ALTER a SET NOT NULL;" }).Run().ShouldExit(0);
        (check with { Input = "ALTER TABLE users ALTER b SET NOT NULL;" }).Run().ShouldExit(1);
    }

    [Fact]
    public void Paths_are_relative_to_the_working_directory()
    {
        using var shop = Shop.With(Shop.Failing).Write("app/readme.txt", "");
        var run = PublishedProgram.In(shop.PathOf("app"), "check", $"../{Shop.Second}", "--format", "json").Run();

        run.ShouldExit(1).Json.At("findings.0.file").ShouldBe($"../{Shop.Second}");
    }

    [Fact]
    public void The_configuration_is_found_or_named()
    {
        using var shop = Shop.With(Shop.Failing)
            .Write(".migration-check.toml", "no-such-key = 1")
            .Write("empty.toml", "");

        shop.Run("check", Shop.Second).ShouldExit(2).Error.ShouldContain("no-such-key");
        shop.Run("check", Shop.Second, "--config", "empty.toml").ShouldExit(1);
    }

    [Fact]
    public void Without_files_the_change_is_what_differs_from_the_default_branch()
    {
        using var shop = Committed();
        shop.Run("check").ShouldExit(0).Output.ShouldEndWith("No migrations to check.\n");

        shop.Git("switch", "--create", "feature");
        shop.Write("migrations/0003_more.sql", "ALTER TABLE users ADD plan text NOT NULL;");
        shop.Run("check", "--format", "json")
            .ShouldExit(1)
            .Json.Single("findings")
            .At("target.column")
            .ShouldBe("plan");

        shop.Git("add", ".");
        shop.Git("commit", "--message", "More");
        shop.Run("check").ShouldExit(1);
        shop.Run("check", "--base", "HEAD").ShouldExit(0);
    }

    [Fact]
    public void A_shallow_clone_without_the_base_says_what_to_do()
    {
        using var shop = Committed();
        shop.Git("switch", "--create", "feature");
        shop.Git("commit", "--allow-empty", "--message", "Later");
        shop.Git("clone", "--depth", "1", $"file://{shop.Root}", "shallow");

        PublishedProgram
            .In(shop.PathOf("shallow"), "check", "--base", "main")
            .Run()
            .ShouldExit(2)
            .Error.ShouldContain("git fetch --unshallow");
    }

    [Fact]
    public void Without_git_it_says_what_to_do()
    {
        using var shop = Shop.With(Shop.Failing);

        shop.Run("check").ShouldExit(2).Error.ShouldContain("check FILE");
        shop.Program("check").With("PATH", shop.Root).Run().ShouldExit(2).Error.ShouldContain("check FILE");
        shop.Program("audit").With("PATH", shop.Root).Run().ShouldExit(1);
    }

    private static Sandbox Committed()
    {
        var shop = Shop.With(Shop.Failing);
        shop.Git("init", "--initial-branch", "main");
        shop.Git("add", ".");
        shop.Git("commit", "--message", "Start");
        return shop;
    }
}

namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class InstallTests
{
    private const string Copy = """cp -R "$(dirname "$PROGRAM")" install""";

    [LinuxFact]
    public void It_runs_from_a_read_only_folder_with_no_home()
    {
        using var shop = Shop.With(Shop.Failing);

        // Permissions do not bind root, so root runs it as nobody.
        var asUser = Environment.IsPrivilegedProcess ? "setpriv --reuid=65534 --regid=65534 --clear-groups" : "";
        shop.Shell($"{Copy} && chmod -R a+rX . && chmod -R a-w install").Run().ShouldExit(0);
        var run = shop.Shell($"{asUser} install/migration-check check {Shop.Second}").Run();
        shop.Shell("chmod -R u+w install").Run().ShouldExit(0);

        run.ShouldExit(1).Output.ShouldStartWith("error[DM-18]");
        run.Error.ShouldBeEmpty();
    }

    [Fact]
    public void It_runs_through_a_link()
    {
        using var shop = Shop.With(Shop.Failing);
        shop.Shell($"ln -s \"$PROGRAM\" link && ./link check {Shop.Second}")
            .Run()
            .ShouldExit(1)
            .Output.ShouldStartWith("error[DM-18]");
    }

    [Fact]
    public void A_precompiled_parser_that_does_not_load_is_compiled_instead()
    {
        using var shop = Shop.With(Shop.Failing);
        shop.Shell($"{Copy} && test -s install/libpg-query.cwasm && echo damaged > install/libpg-query.cwasm")
            .Run()
            .ShouldExit(0);

        shop.Shell($"install/migration-check check {Shop.Second}")
            .Run()
            .ShouldExit(1)
            .Output.ShouldStartWith("error[DM-18]");
    }

    [Fact]
    public void A_copy_without_its_library_says_so()
    {
        using var shop = Shop.With(Shop.Failing);
        var run = shop.Shell($"{Copy} && rm install/libwasmtime.* && install/migration-check check {Shop.Second}")
            .Run();

        run.ShouldExit(2).Error.ShouldContain("needs the files that were published with it");
    }

    [Fact]
    public void The_example_shows_an_error_and_a_revert()
    {
        var example = new Command("bash", Repository.Root, "scripts/example").With(
            "MIGRATION_CHECK_PROGRAM",
            PublishedProgram.Path
        );
        var run = example.Run().ShouldExit(0);

        run.Output.ShouldContain("error[DM-18]");
        run.Output.ShouldContain("Historical context (uncalibrated");
        run.Error.ShouldContain("broken on purpose");
    }
}

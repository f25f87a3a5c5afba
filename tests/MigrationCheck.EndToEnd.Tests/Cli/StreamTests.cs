namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class StreamTests
{
    [LinuxFact]
    public void Colour_is_for_terminals_that_want_it()
    {
        const string Red = "\e[1;31m";
        using var shop = Shop.With(Shop.Failing);
        var onTerminal = shop.Shell("""script --quiet --return --command '"$PROGRAM" audit' /dev/null""")
            .With("TERM", "xterm");

        onTerminal.Run().ShouldExit(1).Output.ShouldContain($"{Red}error[DM-18]");
        onTerminal.With("NO_COLOR", "").Run().Output.ShouldContain(Red);
        onTerminal.With("NO_COLOR", "1").Run().ShouldExit(1).Output.ShouldNotContain(Red);
        onTerminal.With("TERM", "dumb").Run().ShouldExit(1).Output.ShouldNotContain(Red);
        shop.Program("audit").With("TERM", "xterm").Run().ShouldExit(1).Output.ShouldNotContain('\e');
    }

    [Fact]
    public void A_closed_pipe_leaves_the_verdict_alone()
    {
        // Far more output than a pipe holds.
        using var shop = Shop.With(
            string.Concat(Enumerable.Range(0, 2000).Select(i => $"ALTER TABLE users ADD c{i} int NOT NULL;\n"))
        );
        var run = shop.Shell("\"$PROGRAM\" audit | head -c 5").Run().ShouldExit(1);

        run.Output.ShouldBe("error");
        run.Error.ShouldBeEmpty();
    }

    [LinuxFact]
    public void A_report_that_cannot_be_written_is_no_success()
    {
        using var shop = Shop.With(Shop.Safe);

        shop.Shell("\"$PROGRAM\" audit >/dev/full")
            .Run()
            .ShouldExit(2)
            .Error.ShouldContain("Cannot write to standard output");
        shop.Shell("\"$PROGRAM\" audit >/dev/full 2>&1").Run().ShouldExit(2);
    }
}

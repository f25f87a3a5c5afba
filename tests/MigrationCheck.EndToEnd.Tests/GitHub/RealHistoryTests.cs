using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;
using Xunit.Abstractions;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>Runs only when MIGRATION_CHECK_CORPUS names a folder that holds the corpus.</summary>
internal sealed class CorpusFactAttribute : FactAttribute
{
    public CorpusFactAttribute() => Skip = Folder is null ? "Set MIGRATION_CHECK_CORPUS to the corpus folder." : null;

    public static string? Folder =>
        Environment.GetEnvironmentVariable("MIGRATION_CHECK_CORPUS") is { Length: > 0 } folder
            ? Repository.PathOf(folder)
            : null;
}

/// <summary>Replays two of cal.com's migrations as pull requests.</summary>
public sealed class RealHistoryTests(ITestOutputHelper output) : ActionTest
{
    private const string Migrations = "packages/prisma/migrations";
    private const string Guests = "20240404092234_add_guest_company_and_email";

    private static string Checkout => Path.Combine(CorpusFactAttribute.Folder!, "cal.com");

    [CorpusFact]
    public async Task The_guest_columns_are_reported()
    {
        var run = await RunPullRequestAsync(Guests, exitCode: 1);

        run.Outputs["errors"].ShouldBe("2");
        var errors = run.Commands.FindAll(line =>
            line.StartsWith($"::error file={Migrations}/{Guests}/migration.sql,", StringComparison.Ordinal)
        );
        errors.Count.ShouldBe(2);
        errors[0].ShouldContain("guestCompany");
        errors[1].ShouldContain("guestEmail");
        Comment.ShouldContain("guestCompany");
        Comment.ShouldContain("guestEmail");
    }

    [CorpusFact]
    public async Task The_last_pull_request_shows_their_revert()
    {
        await RunPullRequestAsync(
            Directory
                .GetDirectories(Path.Combine(Checkout, Migrations))
                .Select(Path.GetFileName)
                .Max(StringComparer.Ordinal)!,
            exitCode: 0
        );

        var history = Comment[Comment.IndexOf("Historical context", StringComparison.Ordinal)..];
        history.ShouldContain("DM-28, uncalibrated");

        // The change does not touch their table, so one line names them, with links to the revert.
        var line = history.Split('\n')[0];
        line.ShouldContain("guestCompany");
        line.ShouldContain("guestEmail");
        line.ShouldContain("make_guest_company_and_email_optional");
    }

    private static Snapshot With(Snapshot snapshot, string migration) =>
        snapshot.With(
            $"{Migrations}/{migration}/migration.sql",
            File.ReadAllBytes(Path.Combine(Checkout, Migrations, migration, "migration.sql"))
        );

    private async Task<ActionRun> RunPullRequestAsync(string migration, int exitCode)
    {
        Base = Directory
            .GetDirectories(Path.Combine(Checkout, Migrations))
            .Select(folder => Path.GetFileName(folder))
            .Where(name => string.CompareOrdinal(name, migration) < 0)
            .Aggregate(Snapshot.Empty, With);

        var run = await RunAsync(With(Base, migration), exitCode);

        output.WriteLine(
            $"{Base.Files.Count} merged migrations, no checkout: {GitHub.Exchanges.Count} requests.\n{Comment}"
        );
        GitHub.Exchanges.Count.ShouldBeLessThanOrEqualTo(15);
        return run;
    }
}

namespace MigrationCheck.EndToEnd.Tests.Harness;

/// <summary>
/// The program under test: the one that MIGRATION_CHECK_PROGRAM names, or else a fresh run of scripts/publish.
/// </summary>
internal static class PublishedProgram
{
    private static readonly Lazy<string> Location = new(() =>
        Environment.GetEnvironmentVariable("MIGRATION_CHECK_PROGRAM") is { Length: > 0 } path
            ? Repository.PathOf(path)
            : Publish()
    );

    public static string Path => Location.Value;

    public static Command In(string workingDirectory, params IReadOnlyList<string> arguments) =>
        new(Path, workingDirectory, arguments);

    private static string Publish()
    {
        var publish = new Command("bash", Repository.Root, "scripts/publish", "artifacts/program");
        (publish with { InheritsEnvironment = true, Timeout = TimeSpan.FromMinutes(15) }).Run().ShouldExit(0);
        return Repository.PathOf("artifacts/program/migration-check");
    }
}

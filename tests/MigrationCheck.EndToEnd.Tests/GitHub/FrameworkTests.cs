using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.GitHub;

/// <summary>
/// The action on the sample projects in <c>tests/frameworks</c>, with no checkout and no configuration.
/// </summary>
public sealed class FrameworkTests : ActionTest
{
    private const string Marker = "-- migration: ";
    private static readonly string Folder = Repository.PathOf("tests/frameworks");

    /// <summary>A changelog lists its files, so a new one is not a change of one file.</summary>
    public static TheoryData<string> Samples =>
        [
            .. Directory
                .EnumerateFiles(Folder, "sent.sql", SearchOption.AllDirectories)
                .Select(recording => Path.GetRelativePath(Folder, Path.GetDirectoryName(recording)!))
                .Where(sample => !sample.StartsWith("liquibase", StringComparison.Ordinal))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task The_newest_migration_gets_the_verdict_of_the_command_line(string sample)
    {
        var project = Path.Join(Folder, sample, "project");
        var recording = await File.ReadAllLinesAsync(Path.Join(Folder, sample, "sent.sql"));
        var newest = recording.Last(line => line.StartsWith(Marker, StringComparison.Ordinal))[Marker.Length..];
        var head = Directory
            .EnumerateFiles(project, "*", SearchOption.AllDirectories)
            .Aggregate(Snapshot.Empty, (files, path) =>
                files.With(Path.GetRelativePath(project, path), File.ReadAllBytes(path))
            );
        Base = head.Without(newest);
        var local = await PublishedProgram.In(project, "check", "--format", "json", newest).RunAsync();
        var severities = local.Json["findings"]!.AsArray().Select(SeverityOf).ToList();

        var run = await RunAsync(head, local.ExitCode);

        local.Json["histories"]![0]!["checked"]!.GetValue<int>().ShouldBe(1);
        run.Outputs["errors"].ShouldBe($"{severities.Count(severity => severity == "error")}");
        run.Outputs["warnings"].ShouldBe($"{severities.Count(severity => severity == "warning")}");
        GitHub.Comments.ShouldHaveSingleItem();
        GitHub.Exchanges.Count.ShouldBeLessThanOrEqualTo(15);
    }

    private static string SeverityOf(JsonNode? finding) => finding!["severity"]!.GetValue<string>();
}

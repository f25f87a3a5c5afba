using System.Text.Json.Nodes;

namespace MigrationCheck.EndToEnd.Tests.Data;

/// <summary>A project with one merged migration, and the published program to check a second one with.</summary>
public abstract class DataTest(TestServer server) : IDisposable
{
    internal TestServer Server { get; } = server;

    internal Sandbox Project { get; } = new Sandbox().Write("migrations/001_start.sql", TestServer.Shop);

    public void Dispose()
    {
        Project.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Each finding of a rule as its target, its severity and its <c>preflightResult</c>.</summary>
    internal static List<string> Verdicts(Outcome run, string rule) =>
        [
            .. Findings(run, rule)
                .Select(finding =>
                    $"{finding["target"]!["table"]} {finding["severity"]} {finding["preflightResult"]}".Trim()
                ),
        ];

    internal static List<JsonNode> Findings(Outcome run, string rule) =>
        [.. run.Json["findings"]!.AsArray().OfType<JsonNode>().Where(finding => (string?)finding["rule"] == rule)];

    internal static string Notices(Outcome run) =>
        string.Join('\n', run.Json["notices"]!.AsArray().Select(notice => (string?)notice!["message"]));

    /// <summary>
    /// Gives the project and the database <c>scratch</c> another history, and the database more besides.
    /// </summary>
    internal void Given(string history, string inDatabaseOnly)
    {
        Project.Write("migrations/001_start.sql", history);
        Server.Scratch(history + inDatabaseOnly);
    }

    internal Command Checking(string change, params string[] options) =>
        Project.Write("migrations/009_change.sql", change).Program(["check", "migrations/009_change.sql", .. options]);

    internal Outcome Check(string change, params string[] options) =>
        Checking(change, ["--format", "json", .. options]).Run();

    /// <summary>Whatever else comes of it, neither a value from a row nor the URL may be in the output.</summary>
    internal Outcome CheckLive(string change, string database = "shop", string role = "checker")
    {
        var run = Check(change, "--database", Server.Url(database, role));
        ShouldKeepSecrets(run);
        return run;
    }

    internal void ShouldKeepSecrets(Outcome run)
    {
        foreach (var secret in new[] { "private", "s3cret", "127.0.0.1", $":{Server.Port}" })
        {
            (run.Output + run.Error).ShouldNotContain(secret);
        }
    }
}

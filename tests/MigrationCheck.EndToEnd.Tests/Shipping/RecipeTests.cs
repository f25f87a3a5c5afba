using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.Cli;
using MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

/// <summary>Holds the recipes in the docs to what GitHub and GitLab need, and runs those that can run here.</summary>
public sealed class RecipeTests
{
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/action.md")]
    public void The_first_workflow_uses_the_release_and_cancels_older_runs(string page)
    {
        var workflow = Yaml.Recipe(page, "jobs:");
        var job = workflow["jobs"]!.AsObject().ShouldHaveSingleItem().Value!;

        job.Single("steps").At("uses").ShouldBe("OWNER/migration-check/native@v1");
        workflow.At("concurrency.cancel-in-progress").ShouldBe("true");
        workflow.ToString().ShouldNotContain("pull_request_target");
    }

    [Fact]
    public void The_Dockerfile_installs_no_system_package_and_compiles_nothing_ahead_of_time()
    {
        var dockerfile = File.ReadAllText(Repository.PathOf("Dockerfile"));

        dockerfile.ShouldNotContain("apt-get");
        dockerfile.ShouldNotContain("scripts/publish");
        dockerfile.ShouldContain("RestoreLockedMode=true");
    }

    [Fact]
    public void The_code_scanning_recipe_works_in_a_private_repository()
    {
        var job = Yaml.Recipe("docs/action.md", "upload-sarif");

        job.At("permissions.actions").ShouldBe("read");
        job.At("permissions.security-events").ShouldBe("write");
        job["steps"]!.AsArray()[^1].At("uses").ShouldBe("github/codeql-action/upload-sarif@v4");
    }

    [LinuxFact]
    public void The_GitLab_recipe_reports_on_the_merge_request_and_on_its_target()
    {
        var pipeline = Yaml.Recipe("docs/install.md", "codequality");
        using var shop = new Sandbox().Write(Shop.First, Shop.Users);
        shop.Git("init");
        shop.Git("add", ".");
        shop.Git("commit", "--message", "Start");
        var target = shop.Git("rev-parse", "HEAD").Output.Trim();

        pipeline.At("migration-check-target.rules.0.if")!.ShouldContain("$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH");
        ReportOf("migration-check-target", exitCode: 0).ShouldBeEmpty();

        shop.Write(Shop.Second, Shop.Failing).Git("add", Shop.Second);
        shop.Git("commit", "--message", "Add a column");
        ReportOf("migration-check", exitCode: 1).ShouldHaveSingleItem().At("location.path").ShouldBe(Shop.Second);

        JsonArray ReportOf(string job, int exitCode)
        {
            var script = string.Join('\n', pipeline[job]!["script"].Strings());
            shop.Shell($"set -e; PATH=$(dirname \"$PROGRAM\"):$PATH\n{script}")
                .With("CI_MERGE_REQUEST_DIFF_BASE_SHA", target)
                .Run()
                .ShouldExit(exitCode);
            var report = shop.PathOf(pipeline.At($"{job}.artifacts.reports.codequality")!);
            return JsonNode.Parse(File.ReadAllText(report))!.AsArray();
        }
    }

    [LinuxFact]
    public void The_variable_that_the_docs_name_makes_the_action_trust_a_private_authority()
    {
        var variable = Yaml.Recipe("docs/action.md", "authority.pem")["steps"]![1]!["env"].Keys().Single();
        using var certificate = SelfSignedForLoopback();
        using var server = new FileServer(_ => new FileReply(401, []), certificate);
        using var runner = new Sandbox()
            .Write("authority.pem", certificate.ExportCertificatePem())
            .Write("event.json", Published.Event("pull_request").ToJsonString());

        var run = runner
            .Program("action")
            .With("GITHUB_API_URL", server.Url)
            .With("GITHUB_EVENT_NAME", "pull_request")
            .With("GITHUB_EVENT_PATH", "event.json")
            .With("INPUT_TOKEN", "token")
            .With("INPUT_COMMENT", "false")
            .With(variable, runner.PathOf("authority.pem"))
            .Run();

        run.ShouldExit(2).Output.ShouldContain("GitHub answered 401");
    }

    private static X509Certificate2 SelfSignedForLoopback()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Private authority", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }
}

using System.Security.Cryptography;
using System.Text.Json.Nodes;
using MigrationCheck.EndToEnd.Tests.Cli;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

/// <summary>Plays the runner for <c>native/action.yml</c>, with the release on a loopback server.</summary>
public sealed class CompositeActionTests : IDisposable
{
    private const string Token = "the-workflow-token";
    private const string LinuxArchive = "migration-check-linux-x64.tar.gz";

    // Stands in for the program, so that the archives are small.
    private const string Echo = """
        #!/bin/sh
        [ "$1" = action ] || exit 0
        echo "ran ${0#*/temp/*/} with $INPUT_FAIL_ON in $PWD"
        exit 1
        """;

    private static readonly JsonNode Docker = Yaml.File("action.yml");
    private static readonly JsonNode Composite = Yaml.File("native/action.yml");

    private readonly Sandbox _runner = new();
    private readonly FileServer _server;
    private int _outages;

    public CompositeActionTests()
    {
        _server = new FileServer(Answer);
        _runner.Write("the action/run", File.ReadAllText(Repository.PathOf("native/run")));
        _runner.Shell("mkdir temp workspace release").Run().ShouldExit(0);
    }

    public void Dispose()
    {
        _server.Dispose();
        _runner.Dispose();
    }

    [Fact]
    public void It_has_the_inputs_and_outputs_of_the_Docker_action_and_passes_them_all_on()
    {
        var step = Composite["runs"]!.Single("steps");

        Composite["inputs"]!.ToString().ShouldBe(Docker["inputs"]!.ToString());
        Composite["outputs"].Keys().ShouldBe(Docker["outputs"].Keys());
        step["env"].Keys().ShouldBe(Docker["inputs"].Keys().Select(VariableOf), ignoreOrder: true);
        foreach (var input in Docker["inputs"].Keys())
        {
            step.At($"env.{VariableOf(input)}").ShouldBe($"${{{{ inputs.{input} }}}}");
        }

        foreach (var output in Docker["outputs"].Keys())
        {
            Composite.At($"outputs.{output}.description").ShouldBe(Docker.At($"outputs.{output}.description"));
            Composite.At($"outputs.{output}.value").ShouldBe($"${{{{ steps.{step["id"]}.outputs.{output} }}}}");
        }
    }

    [LinuxFact]
    public void Each_runner_gets_an_archive_that_the_release_workflow_builds()
    {
        var builds = Yaml.File(".github/workflows/release.yml")["jobs"]!["native"]!["strategy"]!["matrix"]!["include"]!;
        foreach (var build in builds.AsArray())
        {
            Release(build.At("platform")!, Echo);
        }

        (string System, string Processor, string Program)[] runners =
        [
            ("Linux", "X64", "linux-x64/migration-check"),
            ("Linux", "ARM64", "linux-arm64/migration-check"),
            ("macOS", "X64", "osx-x64/migration-check"),
            ("macOS", "ARM64", "osx-arm64/migration-check"),
            ("Windows", "X64", "win-x64/migration-check.exe"),
            ("Windows", "ARM64", "win-x64/migration-check.exe"),
        ];
        foreach (var (system, processor, program) in runners)
        {
            var run = Step().With("RUNNER_OS", system).With("RUNNER_ARCH", processor).Run().ShouldExit(1);
            run.Output.ShouldBe($"ran migration-check-{program} with warning in {_runner.PathOf("workspace")}\n");
        }

        _server.Requests.ShouldAllBe(request => !request.Contains(Token));
        Directory.GetFileSystemEntries(_runner.PathOf("temp")).ShouldBeEmpty();
    }

    [LinuxFact]
    public void The_real_program_reads_the_inputs_and_writes_the_outputs()
    {
        Release("linux-x64", $"#!/bin/sh\nexec '{PublishedProgram.Path}' \"$@\"");

        var run = Step().With("INPUT_FAIL_ON", "sometimes").Run().ShouldExit(2);

        run.Output.ShouldContain("The input 'fail-on' cannot be 'sometimes'.");
        File.ReadAllText(_runner.PathOf("output")).ShouldStartWith("success=false\n");
    }

    [LinuxFact]
    public void Without_a_pinned_release_it_says_what_to_use()
    {
        ShouldFail(Step(), "pins no release", "OWNER/migration-check/native@v1", "OWNER/migration-check@main");
        _server.Requests.ShouldBeEmpty();
    }

    [LinuxFact]
    public void An_archive_with_another_checksum_is_not_run()
    {
        Release("linux-x64", Echo);
        File.AppendAllText(_runner.PathOf($"release/{LinuxArchive}"), "\0");

        ShouldFail(Step(), "not the pinned");
    }

    [LinuxFact]
    public void An_archive_without_a_checksum_is_not_downloaded()
    {
        Release("osx-arm64", Echo);

        ShouldFail(Step(), $"no checksum for {LinuxArchive}");
        _server.Requests.ShouldBeEmpty();
    }

    [LinuxFact]
    public void A_missing_archive_is_named()
    {
        Release("linux-x64", Echo);
        File.Delete(_runner.PathOf($"release/{LinuxArchive}"));

        ShouldFail(Step(), $"Could not download {_server.Url}/download/{LinuxArchive}");
    }

    [LinuxFact]
    public void An_outage_is_tried_again()
    {
        Release("linux-x64", Echo);
        _outages = 1;

        Step().Run().ShouldExit(1).Output.ShouldStartWith("ran ");
    }

    [LinuxFact]
    public void A_mirror_replaces_the_pinned_address()
    {
        Release("linux-x64", Echo);

        Step().With("MIGRATION_CHECK_DOWNLOAD_URL", $"{_server.Url}/mirror/").Run().ShouldExit(1);

        _server.Requests.ShouldHaveSingleItem().ShouldStartWith($"GET /mirror/{LinuxArchive} ");
    }

    [LinuxFact]
    public void A_runner_that_cannot_run_the_program_gets_no_verdict()
    {
        Release("linux-x64", "#!/bin/sh\nexit 1");

        ShouldFail(Step(), "does not start on this runner");
        ShouldFail(Step().With("RUNNER_ARCH", "ARM"), "No program is released for Linux on ARM");
    }

    private static string VariableOf(string input) => $"INPUT_{input.ToUpperInvariant().Replace('-', '_')}";

    /// <summary>Like GitHub, the server redirects a download to where the file is stored.</summary>
    private FileReply Answer(string path)
    {
        var name = Path.GetFileName(path);
        if (_outages > 0)
        {
            _outages--;
            return new FileReply(503, []);
        }

        if (path.StartsWith("/download/", StringComparison.Ordinal))
        {
            return new FileReply(302, [], Location: $"/storage/{name}");
        }

        var file = _runner.PathOf($"release/{name}");
        return File.Exists(file) ? new FileReply(200, File.ReadAllBytes(file)) : new FileReply(404, []);
    }

    /// <summary>Puts an archive on the server and pins it.</summary>
    private void Release(string platform, string program)
    {
        var isWindows = platform.StartsWith("win", StringComparison.Ordinal);
        var folder = $"migration-check-{platform}";
        var archive = isWindows ? $"{folder}.zip" : $"{folder}.tar.gz";
        var archiver = isWindows ? "zip -qr" : "tar -czf";
        _runner.Write($"{folder}/migration-check{(isWindows ? ".exe" : "")}", program);
        _runner.Shell($"chmod +x {folder}/* && {archiver} release/{archive} {folder}").Run().ShouldExit(0);

        var checksum = SHA256.HashData(File.ReadAllBytes(_runner.PathOf($"release/{archive}")));
        File.AppendAllText(
            _runner.PathOf("the action/SHA256SUMS"),
            $"{Convert.ToHexStringLower(checksum)}  {archive}\n"
        );
        _runner.Write("the action/RELEASE_URL", $"{_server.Url}/download\n");
    }

    private Command Step()
    {
        _runner.Write("output", "");
        return new Command("bash", _runner.PathOf("workspace"), "-c", Composite.At("runs.steps.0.run")!)
            .With("GITHUB_ACTION_PATH", _runner.PathOf("the action"))
            .With("GITHUB_OUTPUT", _runner.PathOf("output"))
            .With("RUNNER_TEMP", _runner.PathOf("temp"))
            .With("RUNNER_OS", "Linux")
            .With("RUNNER_ARCH", "X64")
            .With("INPUT_TOKEN", Token)
            .With("INPUT_FAIL_ON", "warning");
    }

    private void ShouldFail(Command step, params string[] partsOfMessage)
    {
        var log = step.Run().ShouldExit(2).Output;
        log.ShouldStartWith("::error::");
        partsOfMessage.ShouldAllBe(part => log.Contains(part), log);

        var outputs = File.ReadAllLines(_runner.PathOf("output"));
        outputs.Select(line => line.Split('=')[0]).ShouldBe(Docker["outputs"].Keys());
        outputs.ShouldContain("success=false");
    }
}

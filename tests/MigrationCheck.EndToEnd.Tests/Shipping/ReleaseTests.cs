using MigrationCheck.EndToEnd.Tests.Cli;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

/// <summary>
/// Runs the release scripts with a bare repository as GitHub, and stand-ins for the tools that upload.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    // Notes where v1 stood when a release was made.
    private const string Gh = """
        #!/bin/sh
        case $2 in
          view) test -e "published-$3" && echo false ;;
          create) git ls-remote origin refs/tags/v1 > "published-$3" ;;
        esac
        """;

    // The registry has version 2.0.0 of the launcher, and already has this release's package for macOS.
    private const string Npm = """
        #!/bin/bash
        case "$1 $2" in
          'config get') echo https://registry.example/ ;;
          'view migration-check') echo 2.0.0 ;;
          'view @migration-check/darwin-x64@1.2.3') echo 1.2.3 ;;
          view*) exit 1 ;;
          *) echo "npm $* with $(printenv npm_config_//registry.example/:_authToken)" ;;
        esac
        """;

    private readonly Sandbox _project = new();

    public ReleaseTests()
    {
        _project.Write("action.yml", File.ReadAllText(Repository.PathOf("action.yml"))).Write("native/run", "");
        _project.Write("tools/gh", Gh).Write("tools/npm", Npm);
        _project.Write("tools/pipx", "#!/bin/sh\necho \"pipx $* with $TWINE_PASSWORD\"");
        _project.Write("tools/dotnet", "#!/bin/sh\necho \"dotnet $*\"");
    }

    public void Dispose() => _project.Dispose();

    [LinuxFact]
    public void A_release_points_the_action_at_its_image_and_only_the_newest_moves_the_major_tag()
    {
        StartRepository("1.10.0", "1.9.1");
        Release("1.10.0").ShouldExit(0);
        Release("1.9.1").ShouldExit(0);

        OnGitHub("v1:action.yml").ShouldContain("  image: docker://registry.example/check:1.10.0\n");
        OnGitHub("v1.9.1:action.yml").ShouldContain("  image: docker://registry.example/check:1.9.1\n");
        OnGitHub("main:action.yml").ShouldContain("  image: Dockerfile\n");
    }

    [LinuxFact]
    public void A_release_pins_its_archives_and_publishes_them_before_the_major_tag_moves()
    {
        StartRepository("1.0.0");
        Release("1.0.0", checksum: "abc").ShouldExit(0);

        OnGitHub("v1:native/RELEASE_URL").ShouldBe("https://github.example/o/r/releases/download/v1.0.0\n");
        OnGitHub("v1:native/SHA256SUMS").ShouldBe("abc  a.tar.gz\nabc  b.zip\n");
        OnGitHub("v1").ShouldContain("[skip ci]");
        File.ReadAllText(_project.PathOf("published-v1.0.0")).ShouldBeEmpty();
    }

    [LinuxFact]
    public void A_refused_tag_asks_for_a_token_and_the_second_attempt_keeps_the_published_checksums()
    {
        StartRepository("1.0.0");
        _project.Write("origin.git/hooks/update", "#!/bin/sh\ntest \"$1\" != refs/tags/v1");
        Run("chmod +x origin.git/hooks/update").ShouldExit(0);

        Release("1.0.0", checksum: "first").ShouldExit(1).Error.ShouldContain("Set the secret RELEASE_TOKEN");
        File.Delete(_project.PathOf("origin.git/hooks/update"));
        Release("1.0.0", checksum: "rebuilt").ShouldExit(0);

        OnGitHub("v1:native/SHA256SUMS").ShouldStartWith("first ");
    }

    [LinuxFact]
    public void A_release_that_was_made_by_hand_moves_no_tag()
    {
        StartRepository("1.0.0");
        _project.Write("published-v1.0.0", "");

        Release("1.0.0").ShouldExit(1).Error.ShouldContain("this workflow did not make it");
        _project.Git("ls-remote", "origin", "refs/tags/v1").Output.ShouldBeEmpty();
    }

    [Fact]
    public void The_workflow_pushes_with_the_release_token_and_passes_each_registry_its_secret()
    {
        var jobs = Yaml.File(".github/workflows/release.yml")["jobs"]!;

        jobs.At("publish.steps.0.with.token").ShouldBe("${{ secrets.RELEASE_TOKEN || github.token }}");
        foreach (var secret in new[] { "NUGET_API_KEY", "NPM_TOKEN", "PYPI_TOKEN" })
        {
            jobs.At($"registries.steps.1.env.{secret}").ShouldBe($"${{{{ secrets.{secret} }}}}");
        }
    }

    [LinuxFact]
    public void Only_a_registry_with_a_secret_gets_packages_and_only_those_that_it_lacks()
    {
        const string Upload = "\"$SCRIPTS/release-packages\" v1.2.3 files";
        Run(
                """
                mkdir files package && touch files/a.whl files/a.nupkg
                pack() { echo "{\"name\": \"$1\"}" > package/package.json && tar -czf "files/$2-1.2.3.tgz" package; }
                pack migration-check migration-check
                pack @migration-check/linux-x64 migration-check-linux-x64
                pack @migration-check/darwin-x64 migration-check-darwin-x64
                """
            )
            .ShouldExit(0);

        Lines(Run(Upload)).ShouldAllBe(line => line.Contains("is not set"));
        Lines(Run($"NUGET_API_KEY=k NPM_TOKEN=n PYPI_TOKEN=p {Upload}"))
            .ShouldBe([
                "dotnet nuget push ./a.nupkg --api-key k --source nuget.org --skip-duplicate",
                "npm publish ./migration-check-linux-x64-1.2.3.tgz --access public --tag latest with n",
                "npm publish ./migration-check-1.2.3.tgz --access public --tag previous with n",
                "pipx run twine upload --non-interactive --skip-existing ./a.whl with p",
            ]);

        static string[] Lines(Outcome run) => run.ShouldExit(0).Output.TrimEnd().Split('\n');
    }

    private void StartRepository(params string[] versions) =>
        Run(
                $"""
                git init --bare origin.git && git init --initial-branch main && git remote add origin origin.git
                git config user.name test && git config user.email test@example.com
                git add action.yml native && git commit --message Start
                for version in {string.Join(' ', versions)}; do
                  git tag "v$version" && git push origin main "v$version"
                done
                """
            )
            .ShouldExit(0);

    private Outcome Release(string version, string checksum = "0")
    {
        _project.Write("files/SHA256SUMS", $"{checksum}  a.tar.gz\n{checksum}  b.zip\n{checksum}  c.whl\n");
        return Run($"git switch main; \"$SCRIPTS/release-action\" v{version} registry.example/check:{version} files");
    }

    private Outcome Run(string script) =>
        _project
            .Shell($"set -e; chmod +x tools/*; PATH=$PWD/tools:$PATH\n{script}")
            .With("SCRIPTS", Repository.PathOf("scripts"))
            .With("GITHUB_SERVER_URL", "https://github.example")
            .With("GITHUB_REPOSITORY", "o/r")
            .Run();

    private string OnGitHub(string name) => _project.Git("--git-dir", "origin.git", "show", name).Output;
}

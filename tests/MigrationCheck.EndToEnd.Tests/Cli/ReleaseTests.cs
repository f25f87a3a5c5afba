namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class ReleaseTests
{
    [LinuxFact]
    public void A_release_points_the_action_at_its_image_and_only_the_newest_moves_the_major_tag()
    {
        using var project = new Sandbox().Write("action.yml", File.ReadAllText(Repository.PathOf("action.yml")));
        project
            .Shell(
                """
                set -e
                git init --bare origin.git && git init --initial-branch main && git remote add origin origin.git
                git config user.name test && git config user.email test@example.com
                git add action.yml && git commit --message Start
                for version in 1.10.0 1.9.1; do
                  git switch main && git tag "v$version" && git push origin main "v$version"
                  "$SCRIPT" "v$version" "registry.example/check:$version"
                done
                """
            )
            .With("SCRIPT", Repository.PathOf("scripts/release-action"))
            .Run()
            .ShouldExit(0);

        string ActionAt(string name) => project.Git("--git-dir", "origin.git", "show", $"{name}:action.yml").Output;
        ActionAt("v1").ShouldContain("  image: docker://registry.example/check:1.10.0\n");
        ActionAt("v1.9.1").ShouldContain("  image: docker://registry.example/check:1.9.1\n");
        ActionAt("main").ShouldContain("  image: Dockerfile\n");
    }
}

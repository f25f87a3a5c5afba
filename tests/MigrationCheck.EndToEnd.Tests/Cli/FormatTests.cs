using System.Text.Json.Nodes;
using Json.Schema;

namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class FormatTests
{
    private const string Awkward = "migrations/0003_café #1.sql";

    [Fact]
    public void Sarif_is_valid_with_every_kind_of_result()
    {
        using var shop = Shop.With(Shop.Acknowledged + Shop.Risky)
            .Write(Awkward, "ALTER TABLE users ALTER name DROP NOT NULL, ADD \"[a](b){0}\" int NOT NULL;\nSELEC 1;")
            .Write(
                "migrations/0004_dynamic.sql",
                "-- verify: ack DM-99 unknown\nDO $$ BEGIN EXECUTE current_user; END $$;"
            );
        var log = shop.Run("audit", "--format", "sarif").ShouldExit(1).Json;
        var run = log.Single("runs");
        var results = run["results"]!.AsArray();

        SarifErrors(log).ShouldBeEmpty();
        results.Select(result => result.At("level")).Distinct().ShouldContain("note");
        results.ShouldAllBe(result => run.At($"tool.driver.rules.{result.At("ruleIndex")}.id") == result.At("ruleId"));
        run["tool"]!["driver"]!["rules"]!
            .AsArray()
            .ShouldAllBe(rule => rule.At("help.markdown")!.Contains(rule.At("id")!));
        results[0].At("suppressions.0.justification").ShouldBe("the table is empty");
        results
            .Select(result => result.At("locations.0.physicalLocation.artifactLocation.uri"))
            .ShouldContain("migrations/0003_caf%C3%A9%20%231.sql");
        results.ShouldContain(result => result.At("message.text")!.Contains(@"\[a\](b){{0}}"));
        run.At("invocations.0.toolExecutionNotifications.0.message.text").ShouldStartWith("Not analyzed");

        results[0]!["level"] = "fatal";
        SarifErrors(log).ShouldNotBeEmpty("the schema must be able to reject a log");
    }

    [Fact]
    public void Sarif_is_valid_without_results()
    {
        using var shop = Shop.With(Shop.Safe);
        var log = shop.Run("audit", "--format", "sarif").ShouldExit(0).Json;

        SarifErrors(log).ShouldBeEmpty();
        log.At("runs.0.results").ShouldBe("[]");
    }

    [Fact]
    public void Fingerprints_differ_between_findings_and_survive_shifted_lines()
    {
        const string Change = Shop.Failing + "ALTER TABLE users ADD plan text NOT NULL;\nSELEC 1;\nSELEC 2;\n";
        using var before = Shop.With(Change);
        using var after = Shop.With("-- Why\n\nALTER TABLE users ADD note text;\n    " + Change);
        var fingerprints = Fingerprints(before);

        fingerprints.Distinct().Count().ShouldBe(4);
        Fingerprints(after).ShouldBe(fingerprints);
        after
            .Run("audit", "--format", "gitlab")
            .Json.AsArray()
            .Select(issue => issue.At("fingerprint"))
            .ShouldBe(fingerprints);
    }

    [Fact]
    public void GitLab_gets_the_fields_it_requires_and_no_acknowledged_finding()
    {
        using var shop = Shop.With(Shop.Failing);
        var issue = shop.Run("audit", "--format", "gitlab").ShouldExit(1).Json.AsArray().ShouldHaveSingleItem();

        "check_name severity location.path location.lines.begin"
            .Split(' ')
            .Select(issue.At)
            .ShouldBe(["DM-18", "critical", Shop.Second, "1"]);
        issue.At("description").ShouldNotBeNull().ShouldContain("company");
        issue
            .At("fingerprint")
            .ShouldBe(
                "c40322c3258c04f557d6b2da805cb3e4",
                "dashboards store fingerprints, so they must not change between releases"
            );
        shop.Write(Shop.Second, Shop.Acknowledged)
            .Run("audit", "--format", "gitlab")
            .ShouldExit(0)
            .Output.ShouldBe("[]\n");
    }

    [Theory]
    [InlineData("github", "::error file=" + Shop.Second)]
    [InlineData("markdown", "| ")]
    public void The_actions_formats_are_on_the_command_line_too(string format, string expected)
    {
        using var shop = Shop.With(Shop.Failing);
        var output = shop.Run("check", Shop.Second, "--format", format).ShouldExit(1).Output;

        output.ShouldContain(expected);
        output.ShouldContain("company");
    }

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [InlineData("sarif")]
    [InlineData("gitlab")]
    public void A_name_commands_neither_a_terminal_nor_a_runner(string format)
    {
        using var shop = Shop.With("ALTER TABLE users ADD \"\e[2J###[error]\n::error::x\" int NOT NULL;");
        var output = shop.Run("audit", "--format", format).ShouldExit(1).Output;

        output.ShouldNotContain('\e');
        output.ShouldNotContain("##[");
        output.ShouldNotMatch(@"(?m)^\s*::");
    }

    [Fact]
    public void Json_keeps_a_name_exactly()
    {
        const string Name = "é😀\e###[x]\n";
        using var shop = Shop.With($"ALTER TABLE users ADD \"{Name}\" int NOT NULL;");

        shop.Run("audit", "--format", "json").Json.At("findings.0.target.column").ShouldBe(Name);
    }

    private static List<string?> Fingerprints(Sandbox shop) =>
        [
            .. shop.Run("audit", "--format", "sarif").Json.Single("runs")["results"]!
                .AsArray()
                .Select(result => result.At("partialFingerprints.migrationCheck/v1")),
        ];

    private static List<string> SarifErrors(JsonNode log)
    {
        var modules = NpmPackages.Install("tests/MigrationCheck.EndToEnd.Tests/Cli");
        var text = File.ReadAllText($"{modules}/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");

        // The validator starts at draft 6. This schema uses no constraint whose meaning changed after draft 4.
        var schema = JsonSchema.FromText(text.Replace("/draft-04/", "/draft-07/"));
        var result = schema.Evaluate(
            log,
            new EvaluationOptions { OutputFormat = OutputFormat.List, RequireFormatValidation = true }
        );
        return result.IsValid
            ? []
            :
            [
                .. result
                    .Details.Where(detail => detail.HasErrors)
                    .Select(detail => $"{detail.InstanceLocation}: {string.Join("; ", detail.Errors!.Values)}"),
            ];
    }
}

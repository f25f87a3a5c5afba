using System.Runtime.CompilerServices;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Rules;

public sealed class RuleTableTests
{
    private const string Start = "<!-- rules:start -->\n";
    private const string End = "<!-- rules:end -->";

    [Fact]
    public void The_table_in_the_docs_is_generated_from_the_rules()
    {
        var path = DocsPath();
        var page = File.ReadAllText(path);
        var rows = RuleCatalog.All.Select(rule =>
            $"| [{rule.Id}](rules/{rule.Id}.md) | {rule.Name} | {DefaultSeverity(rule)} | {rule.Summary} |\n"
        );
        var generated =
            $"{page.Split(Start)[0]}{Start}| Id | Name | Severity | Reports |\n| --- | --- | --- | --- |\n{string.Concat(rows)}{End}{page.Split(End)[1]}";
        if (Environment.GetEnvironmentVariable("UPDATE_DOCS") is not null)
        {
            File.WriteAllText(path, generated);
        }

        File.ReadAllText(path).ShouldBe(generated, "Run the tests with UPDATE_DOCS=1 to write it again.");
    }

    private static string DefaultSeverity(RuleDescriptor rule) =>
        rule.IsOffByDefault ? "off" : rule.Severity.ToString().ToLowerInvariant();

    private static string DocsPath([CallerFilePath] string thisFile = "") =>
        Path.GetFullPath("../../../../docs/rules.md", thisFile);
}

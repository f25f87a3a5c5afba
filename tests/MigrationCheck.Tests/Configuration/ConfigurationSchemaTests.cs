using System.Runtime.CompilerServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Configuration;

public sealed class ConfigurationSchemaTests
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    [Fact]
    public void The_schema_is_generated_from_the_reader_and_the_manual()
    {
        var path = DocsPath("configuration.schema.json");
        var schema = new ConfigurationSchema(manual: File.ReadAllText(DocsPath("configuration.md")));
        var generated = schema.Build().ToJsonString(Readable) + "\n";
        if (Environment.GetEnvironmentVariable("UPDATE_DOCS") is not null)
        {
            File.WriteAllText(path, generated);
        }

        File.ReadAllText(path).ShouldBe(generated, "Run the tests with UPDATE_DOCS=1 to write it again.");
    }

    [Fact]
    public void Values_take_any_letter_case()
    {
        var configuration = Discover.Configured(
            """
            rules = { DM-18 = "Warning", DM-30 = "ERROR", DM-31 = "iNFO", DM-34 = "Off" }
            history = [{ root = "db", layout = "Flyway" }]
            acknowledge = [{ rule = "Not-Null-Fails", file = "db/V1__a.sql", reason = "It is empty." }]
            """
        );

        configuration.Analysis.Severities.ShouldBe(
            new Dictionary<RuleId, Severity?>
            {
                [new RuleId(18)] = Severity.Warning,
                [new RuleId(30)] = Severity.Error,
                [new RuleId(31)] = Severity.Info,
                [new RuleId(34)] = null,
            }
        );
        configuration.Histories.ShouldHaveSingleItem().Layout.ShouldBe("flyway");
        configuration.Analysis.Acknowledgements.ShouldHaveSingleItem().Rule.Id.ShouldBe(new RuleId(18));
    }

    private static string DocsPath(string name, [CallerFilePath] string thisFile = "") =>
        Path.GetFullPath($"../../../../docs/{name}", thisFile);
}

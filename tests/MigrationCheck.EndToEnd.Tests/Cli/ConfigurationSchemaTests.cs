using System.Text.Json.Nodes;
using Json.Schema;

namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class ConfigurationSchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(
        Repository.PathOf("docs/configuration.schema.json")
    );

    [Theory]
    [InlineData(
        true,
        """
            {
              "pg-version": 12, "include": ["migrations"], "exclude": [], "placeholders": { "a": 1, "b": "c" },
              "rules": { "dm-34": "OFF", "unique-fails": "error" },
              "history": [{ "root": "migrations", "layout": "Numbered", "transaction": true }],
              "acknowledge": [{ "rule": "Not-Null-Fails", "file": "a.sql", "target": "a.b", "reason": "Empty." }]
            }
            """
    )]
    [InlineData(false, """{ "exlude": [] }""")]
    [InlineData(false, """{ "include": "db" }""")]
    [InlineData(false, """{ "pg-version": 11 }""")]
    [InlineData(false, """{ "baseline": " " }""")]
    [InlineData(false, """{ "rules": { "DM-99": "off" } }""")]
    [InlineData(false, """{ "rules": { "dm-18": "fatal" } }""")]
    [InlineData(false, """{ "history": [{ "layout": "goose" }] }""")]
    [InlineData(false, """{ "history": [{ "root": "db", "layout": "geese" }] }""")]
    [InlineData(false, """{ "acknowledge": [{ "rule": "DM-18", "file": "a.sql" }] }""")]
    public void The_schema_and_the_program_agree(bool isValid, string json)
    {
        var configuration = JsonNode.Parse(json)!.AsObject();
        using var shop = Shop.With(Shop.Safe);
        shop.Write(".migration-check.toml", string.Join('\n', configuration.Select(ToToml)));

        Schema.Evaluate(configuration).IsValid.ShouldBe(isValid);
        shop.Run("audit").ShouldExit(isValid ? 0 : 2);
    }

    private static string ToToml(KeyValuePair<string, JsonNode?> pair) => $"{pair.Key} = {ToToml(pair.Value)}";

    private static string ToToml(JsonNode? value) =>
        value switch
        {
            JsonObject table => $"{{ {string.Join(", ", table.Select(ToToml))} }}",
            JsonArray items => $"[{string.Join(", ", items.Select(ToToml))}]",
            _ => value!.ToJsonString(),
        };
}

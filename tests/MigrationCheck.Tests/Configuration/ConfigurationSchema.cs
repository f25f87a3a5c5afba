using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Configuration;

/// <summary>
/// Builds the JSON schema of the configuration file. The keys come from the reader and their descriptions from the
/// manual. A key that holds a plain string, number or flag needs no code here, because the reader is asked for its
/// type.
/// </summary>
internal sealed partial class ConfigurationSchema(string manual)
{
    private static readonly Table File = new("## Top-level keys", ConfigurationReader.FileKeys, Required: []);
    private static readonly Table History = new("## `[[history]]`", ConfigurationReader.HistoryKeys, ["root"]);
    private static readonly Table Acknowledge = new(
        "## `[[acknowledge]]`",
        ConfigurationReader.AcknowledgeKeys,
        ["rule", "file", "reason"]
    );

    private static IEnumerable<string> RuleSpellings =>
        RuleCatalog.All.SelectMany(rule => new[] { rule.Id.ToString(), rule.Name });

    public JsonObject Build()
    {
        var schema = Describe(File);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", ProjectConfiguration.DefaultFileName);
        schema["definitions"] = new JsonObject { ["severity"] = OneOf(["error", "warning", "info", "off"]) };
        return schema;
    }

    private static JsonObject ValueOf(Table table, string key)
    {
        if (Accepts(table, key, "'some text'"))
        {
            return Text();
        }

        if (Accepts(table, key, "true"))
        {
            return new JsonObject { ["type"] = "boolean" };
        }

        if (Accepts(table, key, "['some text']"))
        {
            return ListOf(Text());
        }

        if (Accepts(table, key, "1000"))
        {
            return new JsonObject { ["type"] = "integer", ["minimum"] = Accepts(table, key, "0") ? 0 : 1 };
        }

        throw new InvalidOperationException($"Describe the value of '{key}' in {nameof(ConfigurationSchema)}.");
    }

    /// <summary>Whether the reader accepts a file that has this value, and what else its table requires.</summary>
    private static bool Accepts(Table table, string key, string value)
    {
        // A rule's id is a valid value for every required key.
        var otherPairs = table.Required.Where(other => other != key).Select(other => $"{other} = 'DM-18'");
        var header = table == File ? "" : table.Heading.Trim('#', ' ', '`');
        try
        {
            Discover.Configured(string.Join('\n', [header, .. otherPairs, $"{key} = {value}"]));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static JsonObject Text() => new() { ["type"] = "string", ["pattern"] = @"\S" };

    private static JsonObject ListOf(JsonObject item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonArray Strings(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];

    private static JsonObject Severity() => new() { ["$ref"] = "#/definitions/severity" };

    /// <summary>Editors offer the listed spellings, and the pattern accepts them in any letter case.</summary>
    private static JsonObject OneOf(IReadOnlyList<string> words) =>
        new()
        {
            ["type"] = "string",
            ["anyOf"] = new JsonArray(
                new JsonObject { ["enum"] = Strings(words) },
                new JsonObject { ["pattern"] = AnyCasePattern(words) }
            ),
        };

    /// <summary>JSON Schema has no flag for letter case, so "off" becomes <c>[oO][fF][fF]</c>.</summary>
    private static string AnyCasePattern(IEnumerable<string> words)
    {
        var alternatives = words.Select(word => string.Concat(word.ToLowerInvariant().Select(AnyCase)));
        return $"^({string.Join('|', alternatives)})$";

        static string AnyCase(char character) =>
            char.IsAsciiLetter(character) ? $"[{character}{char.ToUpperInvariant(character)}]" : $"{character}";
    }

    private static JsonObject PostgresVersion() =>
        new()
        {
            ["type"] = "integer",
            ["minimum"] = AnalysisOptions.OldestPostgres,
            ["maximum"] = AnalysisOptions.NewestPostgres,
        };

    private static JsonObject Placeholders() =>
        new()
        {
            ["type"] = "object",
            ["additionalProperties"] = new JsonObject { ["type"] = Strings(["string", "integer", "boolean"]) },
        };

    private static JsonObject Rules()
    {
        var spellings = RuleSpellings.Select(spelling => KeyValuePair.Create(spelling, (JsonNode?)Severity()));
        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(spellings),
            ["patternProperties"] = new JsonObject { [AnyCasePattern(RuleSpellings)] = Severity() },
            ["additionalProperties"] = false,
        };
    }

    [GeneratedRegex(@"\[([^\[\]]+)\]\([^)]+\)")]
    private static partial Regex MarkdownLink();

    private JsonObject Describe(Table table)
    {
        var properties = new JsonObject();
        foreach (var key in table.Keys)
        {
            var value = key switch
            {
                "pg-version" => PostgresVersion(),
                "placeholders" => Placeholders(),
                "rules" => Rules(),
                "history" => ListOf(Describe(History)),
                "acknowledge" => ListOf(Describe(Acknowledge)),
                "layout" => OneOf([.. LayoutList.All.Select(known => known.Tool.Layout).Order(StringComparer.Ordinal)]),
                "rule" => OneOf([.. RuleSpellings]),
                _ => ValueOf(table, key),
            };
            value.Insert(0, "description", MarkdownLink().Replace(FindDescription(table, key), "$1"));
            properties[key] = value;
        }

        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = Strings(table.Required),
            ["additionalProperties"] = false,
        };
    }

    /// <summary>The key's row in the manual, or else the first paragraph of the key's own section.</summary>
    private string FindDescription(Table table, string key)
    {
        var rows = Section(table.Heading).Split('\n');
        if (rows.FirstOrDefault(row => row.StartsWith($"| `{key}` |", StringComparison.Ordinal)) is { } keyRow)
        {
            return keyRow.Split('|')[2].Trim();
        }

        var section = Section($"## `[{key}]`") + Section($"## `[[{key}]]`");
        section.ShouldNotBeEmpty($"docs/configuration.md does not describe '{key}' under {table.Heading}.");
        return section.Split("\n\n")[0].Replace('\n', ' ');
    }

    /// <summary>The text under a heading; empty when there is no such heading.</summary>
    private string Section(string heading) =>
        manual.Split($"{heading}\n\n") is [_, var rest] ? rest.Split("\n## ")[0] : "";

    private sealed record Table(string Heading, IReadOnlyList<string> Keys, IReadOnlyList<string> Required);
}

using System.Text.Json.Nodes;
using Json.Schema;

namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

/// <summary>What GitHub publishes about itself: its OpenAPI description and recorded webhook payloads.</summary>
internal static class Published
{
    private static readonly Lazy<JsonNode> Description = new(() => Load("openapi/generated/api.github.com.json"));
    private static readonly Lazy<JsonNode> Webhooks = new(() => Load("webhooks-examples/api.github.com/index.json"));

    // A JsonNode builds its children on first use, so even reading one needs a lock.
    private static readonly Lock Reading = new();

    /// <summary>
    /// A copy of one of the description's example replies, or of its first item, with some fields replaced.
    /// </summary>
    public static JsonObject Example(string name, params (string Field, JsonNode? Value)[] fields)
    {
        lock (Reading)
        {
            var value = Description.Value["components"]!["examples"]![name]!["value"]!;
            var example = (value is JsonArray items ? items[0]! : value).DeepClone().AsObject();
            foreach (var field in fields)
            {
                example[field.Field] = field.Value;
            }

            return example;
        }
    }

    /// <summary>A copy of the first recorded payload of an event.</summary>
    public static JsonNode Event(string name)
    {
        lock (Reading)
        {
            return Webhooks.Value.AsArray().Single(hook => (string?)hook!["name"] == name)!["examples"]![
                0
            ]!.DeepClone();
        }
    }

    /// <summary>Where a reply departs from the description of its route; empty when it does not.</summary>
    public static List<string> Violations(string method, string route, int status, JsonNode? body)
    {
        lock (Reading)
        {
            var response = Description.Value["paths"]![route]?[method.ToLowerInvariant()]?["responses"]![$"{status}"];
            if (response is null)
            {
                return [$"{method} {route} has no documented reply {status}"];
            }

            var schema = JsonSchema.FromText(
                ToJsonSchema(Resolve(response)["content"]!["application/json"]!["schema"])!.ToJsonString()
            );
            var result = schema.Evaluate(body, new EvaluationOptions { OutputFormat = OutputFormat.List });
            return result.IsValid
                ? []
                :
                [
                    .. result
                        .Details.Where(detail => detail.HasErrors)
                        .Select(detail => $"{route}: {detail.InstanceLocation}: {detail.Errors!.First().Value}"),
                ];
        }
    }

    private static JsonNode Load(string path) =>
        JsonNode.Parse(
            File.ReadAllBytes($"{NpmPackages.Install("tests/MigrationCheck.EndToEnd.Tests/GitHub")}/@octokit/{path}")
        )!;

    private static JsonNode Resolve(JsonNode node) =>
        node["$ref"] is JsonValue reference
            ? ((string)reference!).Split('/').Skip(1).Aggregate(Description.Value, (parent, name) => parent[name]!)
            : node;

    /// <summary>Inlines references, and writes OpenAPI 3.0's <c>nullable</c> as JSON Schema does.</summary>
    private static JsonNode? ToJsonSchema(JsonNode? node)
    {
        if (node is not JsonObject)
        {
            return node is JsonArray items ? new JsonArray([.. items.Select(ToJsonSchema)]) : node?.DeepClone();
        }

        var source = Resolve(node).AsObject();
        var schema = new JsonObject(source.Select(field => KeyValuePair.Create(field.Key, ToJsonSchema(field.Value))));
        return source["nullable"] is JsonValue nullable && (bool)nullable
            ? new JsonObject { ["anyOf"] = new JsonArray(new JsonObject { ["type"] = "null" }, schema) }
            : schema;
    }
}

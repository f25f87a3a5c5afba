using System.Text.Json.Nodes;
using YamlDotNet.RepresentationModel;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

/// <summary>
/// Reads the repository's YAML, in files and in the docs' code blocks. Every scalar becomes a string.
/// </summary>
internal static class Yaml
{
    public static JsonNode File(string path) => Parse(System.IO.File.ReadAllText(Repository.PathOf(path)));

    /// <summary>The first YAML block of a page that holds the given text.</summary>
    public static JsonNode Recipe(string page, string text) =>
        Parse(BlocksIn(page).First(block => block.Contains(text, StringComparison.Ordinal)));

    public static IEnumerable<string> BlocksIn(string page) =>
        System
            .IO.File.ReadAllText(Repository.PathOf(page))
            .Split("```yaml\n")
            .Skip(1)
            .Select(rest => rest.Split("```")[0]);

    public static List<string> Keys(this JsonNode? mapping) => [.. mapping!.AsObject().Select(pair => pair.Key)];

    public static List<string> Strings(this JsonNode? list) => [.. list!.AsArray().Select(item => item!.ToString())];

    private static JsonNode Parse(string text)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(text));
        return ToJson(stream.Documents[0].RootNode);
    }

    private static JsonNode ToJson(YamlNode node) =>
        node switch
        {
            YamlMappingNode mapping => new JsonObject(mapping.Children.Select(ToJson)),
            YamlSequenceNode list => new JsonArray([.. list.Children.Select(ToJson)]),
            _ => JsonValue.Create(node.ToString()),
        };

    private static KeyValuePair<string, JsonNode?> ToJson(KeyValuePair<YamlNode, YamlNode> pair) =>
        new(pair.Key.ToString(), ToJson(pair.Value));
}

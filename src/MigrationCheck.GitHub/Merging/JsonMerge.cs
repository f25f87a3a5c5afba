using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MigrationCheck.GitHub.Merging;

/// <summary>
/// Merges a JSON journal or changelog by its entries. Keeping both sides' lines could leave a comma missing.
/// </summary>
internal sealed class JsonMerge
{
    private bool _hasConflict;

    /// <param name="ancestor">Empty when both sides add the file.</param>
    /// <returns>Null when a side is not JSON, or when both change the same value.</returns>
    public static byte[]? TryMerge(byte[] ancestor, byte[] ofBase, byte[] ofHead)
    {
        try
        {
            var merge = new JsonMerge();
            var merged = merge.Merge(Parse(ancestor), Parse(ofBase), Parse(ofHead));
            if (merged is null || merge._hasConflict)
            {
                return null;
            }

            return Encoding.UTF8.GetBytes(merged.ToString());
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException or InvalidOperationException)
        {
            // Besides bad syntax, a repeated key and a string that is not UTF-8 end up here.
            return null;
        }
    }

    private static JsonNode? Parse(byte[] json) => json.Length == 0 ? null : JsonNode.Parse(new MemoryStream(json));

    private static string[] Entries(JsonArray? array) =>
        array is null ? [] : [.. array.Select(entry => entry?.ToJsonString() ?? "null")];

    private JsonNode? Merge(JsonNode? ancestor, JsonNode? ofBase, JsonNode? ofHead)
    {
        if (JsonNode.DeepEquals(ofHead, ancestor) || JsonNode.DeepEquals(ofHead, ofBase))
        {
            return ofBase?.DeepClone();
        }

        if (JsonNode.DeepEquals(ofBase, ancestor))
        {
            return ofHead?.DeepClone();
        }

        switch (ofBase, ofHead)
        {
            case (JsonObject baseObject, JsonObject headObject):
                return MergeObjects(ancestor as JsonObject, baseObject, headObject);
            case (JsonArray baseArray, JsonArray headArray):
                return MergeArrays(ancestor as JsonArray, baseArray, headArray);
            default:
                _hasConflict = true;
                return null;
        }
    }

    private JsonObject MergeObjects(JsonObject? ancestor, JsonObject ofBase, JsonObject ofHead)
    {
        var merged = new JsonObject();
        foreach (var key in ofBase.Concat(ofHead).Select(property => property.Key).Distinct())
        {
            if (Merge(ancestor?[key], ofBase[key], ofHead[key]) is { } value)
            {
                merged[key] = value;
            }
        }

        return merged;
    }

    private JsonArray MergeArrays(JsonArray? ancestor, JsonArray ofBase, JsonArray ofHead)
    {
        var merge = SequenceMerge.Of(Entries(ancestor), Entries(ofBase), Entries(ofHead), Insertions.JoinEntries);
        _hasConflict |= merge.Outcome == MergeOutcome.Conflict;
        return new JsonArray([.. merge.Items.Select(entry => JsonNode.Parse(entry))]);
    }
}

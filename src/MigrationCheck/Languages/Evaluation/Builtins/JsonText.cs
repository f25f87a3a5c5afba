using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>Writes a value as compact JSON.</summary>
internal static class JsonText
{
    private const int MaxDepth = 32;
    private const int MaxBytes = 1024 * 1024;

    /// <summary>Unknown when any part of the value is.</summary>
    public static Value Of(Value value)
    {
        using var buffer = new MemoryStream();
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using var json = new Utf8JsonWriter(buffer, options);
        if (!TryWrite(json, value.Resolved))
        {
            return Value.Unknown;
        }

        json.Flush();
        return Value.Of(Encoding.UTF8.GetString(buffer.ToArray()));
    }

    private static bool TryWrite(Utf8JsonWriter json, Value value)
    {
        // A list may hold itself.
        if (json.CurrentDepth > MaxDepth || json.BytesCommitted + json.BytesPending > MaxBytes)
        {
            return false;
        }

        switch (value)
        {
            case NullValue:
                json.WriteNullValue();
                return true;
            case BoolValue truth:
                json.WriteBooleanValue(truth.IsTrue);
                return true;
            case NumberValue number:
                json.WriteNumberValue(number.Number);
                return true;
            case TextValue { IsWhole: true } text:
                json.WriteStringValue(text.ToString());
                return true;
            case ListValue list:
                return TryWriteList(json, list);
            case MapValue { IsPartial: false } map:
                return TryWriteMap(json, map);
            default:
                return false;
        }
    }

    private static bool TryWriteList(Utf8JsonWriter json, ListValue list)
    {
        json.WriteStartArray();
        if (!list.Items.TrueForAll(item => TryWrite(json, item.Resolved)))
        {
            return false;
        }

        json.WriteEndArray();
        return true;
    }

    private static bool TryWriteMap(Utf8JsonWriter json, MapValue map)
    {
        json.WriteStartObject();
        foreach (var (key, entry) in map.Entries.Where(entry => entry.Value != Value.Undefined))
        {
            json.WritePropertyName(key);
            if (!TryWrite(json, entry.Resolved))
            {
                return false;
            }
        }

        json.WriteEndObject();
        return true;
    }
}

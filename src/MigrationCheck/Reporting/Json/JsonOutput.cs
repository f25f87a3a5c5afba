using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace MigrationCheck.Reporting.Json;

/// <summary>What the JSON formats share: one layout, and short ways to write objects and lists.</summary>
internal static class JsonOutput
{
    public static void Write(Stream output, Action<Utf8JsonWriter> writeValue)
    {
        var buffer = new ArrayBufferWriter<byte>(16 * 1024);

        // The default encoder is for HTML pages; it would spell every quote in SQL as a code.
        using (
            var json = new Utf8JsonWriter(
                buffer,
                new()
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            writeValue(json);
        }

        WriteWithoutRunnerCommands(output, buffer.WrittenSpan);
        output.WriteByte((byte)'\n');
    }

    /// <summary>A document of ours: an object that starts with the version of its format.</summary>
    public static void WriteVersioned(Stream output, Action<Utf8JsonWriter> writeFields) => Write(output, json =>
        {
            json.WriteStartObject();
            json.WriteNumber("version", 1);
            writeFields(json);
            json.WriteEndObject();
        });

    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> writeFields
    )
    {
        json.WritePropertyName(name);
        json.WriteObjects(items, writeFields);
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> writeFields
    )
    {
        json.WriteStartArray();
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>An object, or null for no item.</summary>
    public static void WriteObject<T>(
        this Utf8JsonWriter json,
        string name,
        T? item,
        Action<Utf8JsonWriter, T> writeFields
    )
        where T : class
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeFields(json, item);
        json.WriteEndObject();
    }

    /// <summary>An object with a single field: <c>"name": { "field": "value" }</c>.</summary>
    public static void WriteWrapped(this Utf8JsonWriter json, string name, string field, string value)
    {
        json.WriteStartObject(name);
        json.WriteString(field, value);
        json.WriteEndObject();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    // CI runners obey "##[" and "##vso[" anywhere in a log. These can only be inside strings, where an escape keeps the value.
    private static void WriteWithoutRunnerCommands(Stream output, ReadOnlySpan<byte> json)
    {
        while (json.IndexOf("##"u8) is >= 0 and var at)
        {
            output.Write(json[..(at + 1)]);
            output.Write(json[at + 2] == ' ' ? "#"u8 : "\\u0023"u8);
            json = json[(at + 2)..];
        }

        output.Write(json);
    }
}

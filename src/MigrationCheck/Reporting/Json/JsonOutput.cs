using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace MigrationCheck.Reporting.Json;

/// <summary>What the JSON formats share: one layout, and short ways to write objects and lists.</summary>
internal static class JsonOutput
{
    private const int FormatVersion = 1;
    private const int InitialBufferSize = 16 * 1024;

    private static readonly JsonWriterOptions Layout = new()
    {
        Indented = true,
        NewLine = "\n",

        // The default encoder is meant for HTML pages, and would write every quote in SQL as an escape sequence.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(Stream output, Action<Utf8JsonWriter> writeValue)
    {
        var buffer = new ArrayBufferWriter<byte>(InitialBufferSize);
        using (var json = new Utf8JsonWriter(buffer, Layout))
        {
            writeValue(json);
        }

        WriteWithoutRunnerCommands(output, buffer.WrittenSpan);
        output.WriteByte((byte)'\n');
    }

    /// <summary>Writes a document that is one object.</summary>
    public static void WriteRootObject(Stream output, Action<Utf8JsonWriter> writeFields)
    {
        Write(output, json =>
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        });
    }

    /// <summary>Writes a document in one of our own formats: an object that starts with the format's version.</summary>
    public static void WriteVersioned(Stream output, Action<Utf8JsonWriter> writeFields)
    {
        WriteRootObject(output, json =>
        {
            json.WriteNumber("version", FormatVersion);
            writeFields(json);
        });
    }

    /// <summary>Writes a field that holds an array, with one object for each item.</summary>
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

    /// <summary>Writes an array with one object for each item.</summary>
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

    /// <summary>Writes a field that holds an object, or null when there is no item.</summary>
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

    /// <summary>Writes an object that has a single field: <c>"name": { "field": "value" }</c>.</summary>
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

    /// <summary>
    /// CI runners obey <c>##[</c> and <c>##vso[</c> anywhere in a log. In JSON these can only stand inside a string,
    /// so writing the second <c>#</c> as an escape sequence disarms them without changing the value.
    /// </summary>
    private static void WriteWithoutRunnerCommands(Stream output, ReadOnlySpan<byte> json)
    {
        var firstHash = json.IndexOf("##"u8);
        while (firstHash >= 0)
        {
            var secondHash = firstHash + 1;
            var rest = json[(secondHash + 1)..];
            var isMarkdownHeading = rest[0] == ' ';
            output.Write(json[..secondHash]);
            output.Write(isMarkdownHeading ? "#"u8 : "\\u0023"u8);

            json = rest;
            firstHash = json.IndexOf("##"u8);
        }

        output.Write(json);
    }
}

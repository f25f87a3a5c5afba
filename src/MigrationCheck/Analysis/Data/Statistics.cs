using System.Globalization;
using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;

namespace MigrationCheck.Analysis.Data;

/// <summary>What PostgreSQL's sample says about a column.</summary>
/// <param name="Distinct">How many different values it has, NULL aside.</param>
internal sealed record ColumnStatistics(double? NullShare, long? Distinct);

/// <param name="Rows">Null for a table that was never analyzed.</param>
internal sealed record TableStatistics(long? Rows, long? Bytes, IReadOnlyDictionary<string, ColumnStatistics> Columns);

/// <summary>The contents of a statistics file.</summary>
/// <param name="Path">The file's path as shown in reports.</param>
internal sealed record Statistics(string Path, DateOnly Date, IReadOnlyDictionary<DeployedName, TableStatistics> Tables)
{
    private const int Format = 1;

    /// <exception cref="InputException">The file is not a statistics file.</exception>
    public static Statistics Read(byte[] file, string path) => Read(TextDecoder.ToText(file, path), path);

    /// <inheritdoc cref="Read(byte[], string)"/>
    public static Statistics Read(string json, string path)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return Read(document.RootElement, path);
        }
        catch (JsonException failure)
        {
            throw Invalid($"{path}:{failure.LineNumber + 1}", "it is not valid JSON");
        }
        catch (FormatException failure)
        {
            throw Invalid(path, failure.Message);
        }
    }

    private static InputException Invalid(string place, string cause) =>
        new($"{place}: This is not a statistics file: {cause}. Write it again with 'migration-check statistics'.");

    private static Statistics Read(JsonElement root, string path)
    {
        if (Number(root, "format") != Format)
        {
            throw new FormatException($"its \"format\" is not {Format}, the one that this release reads");
        }

        var invariant = CultureInfo.InvariantCulture;
        if (!DateTimeOffset.TryParse(Text(root, "date"), invariant, DateTimeStyles.AssumeUniversal, out var taken))
        {
            throw new FormatException("its \"date\" is not a date such as 2025-01-31");
        }

        var tables = new Dictionary<DeployedName, TableStatistics>();
        foreach (var table in Field(root, "tables", JsonValueKind.Array, "a list").EnumerateArray())
        {
            var name = new DeployedName(Text(table, "schema"), Text(table, "name"));
            if (!tables.TryAdd(name, ReadTable(table)))
            {
                throw new FormatException($"it lists {name} twice");
            }
        }

        return new Statistics(path, DateOnly.FromDateTime(taken.UtcDateTime), tables);
    }

    private static TableStatistics ReadTable(JsonElement table)
    {
        var columns = new Dictionary<string, ColumnStatistics>();
        if (table.TryGetProperty("columns", out _))
        {
            foreach (var column in Field(table, "columns", JsonValueKind.Array, "a list").EnumerateArray())
            {
                var nullShare = Number(column, "nullShare");
                columns[Text(column, "name")] =
                    nullShare > 1
                        ? throw new FormatException("a \"nullShare\" is greater than 1")
                        : new ColumnStatistics(nullShare, (long?)Number(column, "distinct"));
            }
        }

        return new TableStatistics((long?)Number(table, "rows"), (long?)Number(table, "bytes"), columns);
    }

    private static string Text(JsonElement parent, string name) =>
        Field(parent, name, JsonValueKind.String, "a text").GetString() ?? "";

    private static double? Number(JsonElement parent, string name)
    {
        var isThere = parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out _);
        if (!isThere || parent.GetProperty(name).ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        var number = Field(parent, name, JsonValueKind.Number, "a number").GetDouble();
        return number >= 0 ? number : throw new FormatException($"a \"{name}\" is negative");
    }

    private static JsonElement Field(JsonElement parent, string name, JsonValueKind kind, string description)
    {
        if (
            parent.ValueKind == JsonValueKind.Object
            && parent.TryGetProperty(name, out var field)
            && field.ValueKind == kind
        )
        {
            return field;
        }

        throw new FormatException($"a \"{name}\" is missing or is not {description}");
    }
}

using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus.Record;

/// <summary>A finding on the list that Born14/verify published, with the label it has there.</summary>
internal sealed record PublishedFinding(string Project, string File, string Table, string Column, string Label);

/// <summary>Reads and writes a repository's <c>corpus/</c>.</summary>
internal sealed class CorpusFolder(string repository)
{
    private static readonly JsonSerializerOptions Line = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    private static readonly JsonSerializerOptions Document = new(Line) { WriteIndented = true, NewLine = "\n" };

    public string Repository { get; } = repository;

    public string PostgresPackage => PathOf("postgres");

    public string StandIns => PathOf("stand-ins");

    public IReadOnlyList<Pin> Pins => Read<Listing<Pin>>("pins.json").Items;

    public IReadOnlyList<RuleEntry> Rules => Read<Listing<RuleEntry>>("rules.json").Items;

    public IReadOnlyList<PublishedFinding> Published => Read<Listing<PublishedFinding>>("published-dm18.json").Items;

    /// <summary>The repository that this program was built in.</summary>
    public static CorpusFolder Find()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "corpus", "pins.json")))
        {
            folder = folder.Parent
                ?? throw new InputException(
                    "corpus/pins.json was not found. Run scripts/corpus in a clone of the repository."
                );
        }

        return new CorpusFolder(folder.FullName);
    }

    /// <summary>The files that hold a project's record, by path from the repository's root.</summary>
    public static Dictionary<string, string> Files(ProjectRecord record) =>
        new()
        {
            [$"corpus/results/{record.Project}.json"] = JsonSerializer.Serialize(record, Document) + "\n",
            [$"corpus/results/{record.Project}.jsonl"] = string.Concat(
                record.Verdicts.Select(verdict => JsonSerializer.Serialize(verdict, Line) + "\n")
            ),
        };

    public ProjectRecord ReadRecord(string project)
    {
        var record = Read<ProjectRecord>($"results/{project}.json");
        record.Verdicts.AddRange(
            Parse($"results/{project}.jsonl", text =>
                text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => JsonSerializer.Deserialize<Verdict>(line, Line)!)
                    .ToList()
            )
        );
        return record;
    }

    private string PathOf(string name) => Path.Combine(Repository, "corpus", name);

    private T Read<T>(string name) => Parse(name, text =>
        {
            using var json = JsonDocument.Parse(text);
            return
                json.RootElement.TryGetProperty("format", out var format)
                && format.ToString() == $"{ProjectRecord.CurrentFormat}"
                ? json.Deserialize<T>(Line)!
                : throw new JsonException(
                    $"its \"format\" is not {ProjectRecord.CurrentFormat}, the one this version reads."
                );
        });

    private T Parse<T>(string name, Func<string, T> parse)
    {
        try
        {
            return parse(File.ReadAllText(PathOf(name)));
        }
        catch (Exception error) when (error is JsonException or IOException or InvalidOperationException)
        {
            throw new InputException($"Cannot read corpus/{name}: {error.Message}", error);
        }
    }

    private sealed record Listing<T>(IReadOnlyList<T> Items);
}

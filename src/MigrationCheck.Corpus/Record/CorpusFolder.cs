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
    private const string RegressionName = "regression.json";

    private static readonly JsonSerializerOptions OneLine = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    private static readonly JsonSerializerOptions Indented = new(OneLine) { WriteIndented = true, NewLine = "\n" };

    public string Repository { get; } = repository;

    public string PostgresPackage => PathOf("postgres");

    public string StandIns => PathOf("stand-ins");

    public IReadOnlyList<Pin> Pins => ReadJson<PinFile>("pins.json").Items;

    /// <summary>The pools, in the order in which they are quoted.</summary>
    public IReadOnlyList<Pool> Pools
    {
        get
        {
            var file = ReadJson<PinFile>("pins.json");
            return Pool.Covering(file.Items, file.Pools);
        }
    }

    public IReadOnlyList<RuleEntry> Rules => ReadJson<Listing<RuleEntry>>("rules.json").Items;

    public IReadOnlyList<PublishedFinding> Published =>
        ReadJson<Listing<PublishedFinding>>("published-dm18.json").Items;

    /// <summary>The counts from PostgreSQL's regression SQL; null when none are recorded.</summary>
    public RegressionRecord? Regression =>
        File.Exists(PathOf(RegressionName)) ? ReadJson<RegressionRecord>(RegressionName) : null;

    /// <summary>The repository that this program was built in.</summary>
    public static CorpusFolder Find()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null)
        {
            if (File.Exists(Path.Combine(folder.FullName, "corpus", "pins.json")))
            {
                return new CorpusFolder(folder.FullName);
            }

            folder = folder.Parent;
        }

        throw new InputException("corpus/pins.json was not found. Run scripts/corpus in a clone of the repository.");
    }

    /// <summary>The files that hold a project's record, by path from the repository's root.</summary>
    public static Dictionary<string, string> Files(ProjectRecord record)
    {
        var verdictLines = record.Verdicts.Select(verdict => JsonSerializer.Serialize(verdict, OneLine) + "\n");
        return new()
        {
            [$"corpus/results/{record.Project}.json"] = JsonSerializer.Serialize(record, Indented) + "\n",
            [$"corpus/results/{record.Project}.jsonl"] = string.Concat(verdictLines),
        };
    }

    public static Dictionary<string, string> Files(RegressionRecord record) =>
        new() { [$"corpus/{RegressionName}"] = JsonSerializer.Serialize(record, Indented) + "\n" };

    public bool IsHeldOut(Pin pin) => Pools.Any(pool => pool.HeldOut && pool.Holds(pin));

    public bool HasRecord(string project) => File.Exists(PathOf($"results/{project}.json"));

    public ProjectRecord ReadRecord(string project)
    {
        var record = ReadJson<ProjectRecord>($"results/{project}.json");
        record.Verdicts.AddRange(ReadFile($"results/{project}.jsonl", ParseVerdicts));
        return record;
    }

    private static List<Verdict> ParseVerdicts(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => JsonSerializer.Deserialize<Verdict>(line, OneLine)!)];
    }

    private static T ParseCurrentFormat<T>(string text)
    {
        using var json = JsonDocument.Parse(text);
        var hasFormat = json.RootElement.TryGetProperty("format", out var format);
        if (!hasFormat || format.ToString() != $"{ProjectRecord.CurrentFormat}")
        {
            throw new JsonException(
                $"its \"format\" is not {ProjectRecord.CurrentFormat}, the one this version reads."
            );
        }

        return json.Deserialize<T>(OneLine)!;
    }

    private string PathOf(string name) => Path.Combine(Repository, "corpus", name);

    private T ReadJson<T>(string name) => ReadFile(name, ParseCurrentFormat<T>);

    private T ReadFile<T>(string name, Func<string, T> parse)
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

    private sealed record PinFile(IReadOnlyList<Pin> Items)
    {
        public IReadOnlyList<Pool> Pools { get; init; } = [];
    }
}

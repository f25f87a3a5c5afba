using System.Collections.ObjectModel;

namespace MigrationCheck.Options;

/// <summary>What the configuration says about one folder of migrations.</summary>
/// <param name="Line">The line of the configuration file that names the root.</param>
internal sealed record HistoryConfiguration(string Root, int Line)
{
    public string? Layout { get; init; }

    /// <summary>Whether the tool is set up to wrap each migration in a transaction; null for its default.</summary>
    public bool? Transaction { get; init; }

    public string? Baseline { get; init; }

    public IReadOnlyDictionary<string, string> Placeholders { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}

/// <summary>
/// The contents of <c>.migration-check.toml</c>. Paths are as in reports; globs are relative to the file's folder.
/// </summary>
internal sealed record ProjectConfiguration
{
    public const string DefaultFileName = ".migration-check.toml";

    public static ProjectConfiguration Empty { get; } = new();

    public string Path { get; init; } = DefaultFileName;

    public Globs Include { get; init; } = Globs.None;

    /// <summary>The line of the <c>include</c> key, or 0 when there is none.</summary>
    public int IncludeLine { get; init; }

    public Globs Exclude { get; init; } = Globs.None;

    public string? Baseline { get; init; }

    public IReadOnlyDictionary<string, string> Placeholders { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The path of the statistics file.</summary>
    public string? Statistics { get; init; }

    public IReadOnlyList<HistoryConfiguration> Histories { get; init; } = [];

    public AnalysisOptions Analysis { get; init; } = new();
}

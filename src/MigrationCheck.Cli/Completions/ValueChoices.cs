using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Cli.Completions;

/// <summary>Where a shell finds the candidates for a value.</summary>
internal enum ValueSource
{
    Nothing,
    Words,
    CommaSeparatedWords,
    Files,
    Folders,
    GitRefs,
}

/// <summary>What a shell offers for an argument, or for the value of an option.</summary>
internal sealed record ValueChoices(ValueSource Source, params IReadOnlyList<string> Words)
{
    public string SpacedWords => string.Join(' ', Words);

    /// <param name="valueName">The name that <c>--help</c> shows for the value.</param>
    public static ValueChoices For(string? valueName) =>
        valueName switch
        {
            "FILE" => new(ValueSource.Files),
            "DIR" => new(ValueSource.Folders),
            "REF" => new(ValueSource.GitRefs),
            "FORMAT" => new(ValueSource.Words, Formats()),
            "LEVEL" => new(ValueSource.Words, "error", "warning", "none"),
            "N" => new(ValueSource.Words, PostgresVersions()),
            "RULE" => new(ValueSource.Words, Rules()),
            "RULES" => new(ValueSource.CommaSeparatedWords, Rules()),
            "SHELL" => new(ValueSource.Words, CompletionsCommand.Shells),
            _ => new(ValueSource.Nothing),
        };

    private static List<string> Formats() => [.. Enum.GetNames<OutputFormat>().Select(name => name.ToLowerInvariant())];

    private static List<string> Rules() =>
        [.. RuleCatalog.All.Select(rule => rule.Id.ToString()), .. RuleCatalog.All.Select(rule => rule.Name)];

    private static List<string> PostgresVersions()
    {
        const int Count = AnalysisOptions.NewestPostgres - AnalysisOptions.OldestPostgres + 1;
        var versions = Enumerable.Range(AnalysisOptions.OldestPostgres, Count);
        return [.. versions.Select(version => version.ToString(CultureInfo.InvariantCulture))];
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Cli;

/// <summary>The validated values of the options that all commands share.</summary>
/// <param name="FailOn">The lowest severity that gives exit code 1; null for none.</param>
/// <param name="Rules">Rule ids; null for all.</param>
internal sealed record Settings(
    OutputFormat Format,
    Severity? FailOn,
    IReadOnlySet<RuleId>? Rules,
    string? ConfigFile,
    int? PostgresVersion,
    bool Verbose
)
{
    /// <summary>Chooses between text and JSON, for a command that has only those two formats.</summary>
    /// <exception cref="InputException">Another format was asked for.</exception>
    public bool WantsJson(string command) =>
        Format switch
        {
            OutputFormat.Text => false,
            OutputFormat.Json => true,
            _ => throw new InputException($"{command} has no such format. Valid values of --format here: text, json."),
        };

    /// <summary>Replaces the configured options with those that the command line gives.</summary>
    public AnalysisOptions Override(AnalysisOptions configured) =>
        configured with
        {
            Rules = Rules ?? configured.Rules,
            PostgresVersion = PostgresVersion ?? configured.PostgresVersion,
            KeepProofs = Verbose,
        };
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Cli;

/// <summary>The shared options of one run, checked.</summary>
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
    /// <summary>For the commands that have no findings to report.</summary>
    public bool WantsJson(string command) =>
        Format switch
        {
            OutputFormat.Text => false,
            OutputFormat.Json => true,
            _ => throw new InputException($"{command} has no such format. Valid values of --format here: text, json."),
        };

    /// <summary>The command line wins over the configuration.</summary>
    public AnalysisOptions Override(AnalysisOptions configured) =>
        configured with
        {
            Rules = Rules ?? configured.Rules,
            PostgresVersion = PostgresVersion ?? configured.PostgresVersion,
            KeepProofs = Verbose,
        };
}

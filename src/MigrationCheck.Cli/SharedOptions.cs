using System.CommandLine;
using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Cli;

/// <summary>The options that may stand before or after any command.</summary>
internal sealed class SharedOptions
{
    private readonly Option<string> _format = Define<string>(
        "--format",
        "FORMAT",
        "text (default), json, markdown, github, sarif or gitlab"
    );
    private readonly Option<string> _failOn = Define<string>(
        "--fail-on",
        "LEVEL",
        "Exit with 1 at this severity: error (default), warning or none"
    );
    private readonly Option<string[]> _rules = Define<string[]>(
        "--rules",
        "RULES",
        "Only these rules: ids or names, separated by commas"
    );
    private readonly Option<string> _config = Define<string>(
        "--config",
        "FILE",
        $"The configuration (default: {ProjectConfiguration.DefaultFileName})"
    );
    private readonly Option<string> _postgres = Define<string>(
        "--pg-version",
        "N",
        $"Your PostgreSQL major version, {AnalysisOptions.OldestPostgres} to {AnalysisOptions.NewestPostgres} (default)"
    );

    private readonly Option<bool> _verbose = new("--verbose")
    {
        Description = "Also show why statements are safe",
        Recursive = true,
        Arity = ArgumentArity.Zero,
    };

    public IReadOnlyList<Option> All => [_format, _failOn, _rules, _config, _postgres, _verbose];

    public static RuleDescriptor FindRule(string idOrName) =>
        RuleCatalog.Find(idOrName) ?? throw new InputException($"There is no rule '{idOrName}'. {ValidRules()}");

    /// <exception cref="InputException">A value is not valid.</exception>
    public Settings Read(ParseResult parsed) =>
        new(
            ParseFormat(parsed.GetValue(_format)),
            ParseFailOn(parsed.GetValue(_failOn)),
            parsed.GetValue(_rules) is { Length: > 0 } lists ? ParseRules(lists) : null,
            parsed.GetValue(_config),
            parsed.GetValue(_postgres) is { } version ? ParsePostgresVersion(version) : null,
            parsed.GetValue(_verbose)
        );

    private static Option<T> Define<T>(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Recursive = true,
        };

    private static OutputFormat ParseFormat(string? value) =>
        value?.ToLowerInvariant() switch
        {
            null or "text" => OutputFormat.Text,
            "json" => OutputFormat.Json,
            "markdown" => OutputFormat.Markdown,
            "github" => OutputFormat.GitHub,
            "sarif" => OutputFormat.Sarif,
            "gitlab" => OutputFormat.GitLab,
            _ => throw Invalid("--format", value, "text, json, markdown, github, sarif, gitlab"),
        };

    private static Severity? ParseFailOn(string? value) =>
        value?.ToLowerInvariant() switch
        {
            null or "error" => Severity.Error,
            "warning" => Severity.Warning,
            "none" => null,
            _ => throw Invalid("--fail-on", value, "error, warning, none"),
        };

    // An empty list is most likely an unset variable; running no rule would pass everything.
    private static HashSet<RuleId> ParseRules(string[] lists)
    {
        var names = string.Join(',', lists)
            .Split([',', ' '], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return names.Length > 0
            ? [.. names.Select(name => FindRule(name).Id)]
            : throw new InputException($"--rules names no rule. {ValidRules()}");
    }

    private static int ParsePostgresVersion(string value) =>
        int.TryParse(value, CultureInfo.InvariantCulture, out var major)
        && major is >= AnalysisOptions.OldestPostgres and <= AnalysisOptions.NewestPostgres
            ? major
            : throw Invalid(
                "--pg-version",
                value,
                $"the major versions {AnalysisOptions.OldestPostgres} to {AnalysisOptions.NewestPostgres}"
            );

    private static string ValidRules() =>
        $"Valid values, by id or name:\n{string.Join('\n', RuleCatalog.All.Select(rule => $"{rule.Id}  {rule.Name}"))}";

    private static InputException Invalid(string option, string value, string valid) =>
        new($"'{value}' is not a value of {option}. Valid values: {valid}.");
}

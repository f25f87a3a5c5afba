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
        $"Your PostgreSQL major version, {PostgresVersionRange} (default)"
    );

    private readonly Option<bool> _verbose = new("--verbose")
    {
        Description = "Also show why statements are safe",
        Recursive = true,
        Arity = ArgumentArity.Zero,
    };

    public IReadOnlyList<Option> All => [_format, _failOn, _rules, _config, _postgres, _verbose];

    private static string PostgresVersionRange =>
        $"{AnalysisOptions.OldestPostgres} to {AnalysisOptions.NewestPostgres}";

    public static RuleDescriptor FindRule(string idOrName) =>
        RuleCatalog.Find(idOrName) ?? throw new InputException($"There is no rule '{idOrName}'. {ValidRules()}");

    /// <exception cref="InputException">A value is not valid.</exception>
    public Settings Read(ParseResult parsed) =>
        new(
            Format: ParseFormat(parsed.GetValue(_format)),
            FailOn: ParseFailOn(parsed.GetValue(_failOn)),
            Rules: ParseRules(parsed.GetValue(_rules)),
            ConfigFile: parsed.GetValue(_config),
            PostgresVersion: ParsePostgresVersion(parsed.GetValue(_postgres)),
            Verbose: parsed.GetValue(_verbose)
        );

    private static Option<T> Define<T>(string name, string valueName, string description) =>
        new(name)
        {
            HelpName = valueName,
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

    /// <param name="lists">The value of each <c>--rules</c>, which may be repeated.</param>
    private static HashSet<RuleId>? ParseRules(string[]? lists)
    {
        if (lists is null or [])
        {
            return null;
        }

        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var names = lists.SelectMany(list => list.Split([',', ' '], Tidy)).ToList();
        if (names.Count == 0)
        {
            // An empty value most likely comes from an unset variable, and running no rule would pass everything.
            throw new InputException($"--rules names no rule. {ValidRules()}");
        }

        return [.. names.Select(name => FindRule(name).Id)];
    }

    private static int? ParsePostgresVersion(string? value)
    {
        if (value is null)
        {
            return null;
        }

        var isNumber = int.TryParse(value, CultureInfo.InvariantCulture, out var major);
        if (!isNumber || major is < AnalysisOptions.OldestPostgres or > AnalysisOptions.NewestPostgres)
        {
            throw Invalid("--pg-version", value, $"the major versions {PostgresVersionRange}");
        }

        return major;
    }

    private static string ValidRules()
    {
        var lines = RuleCatalog.All.Select(rule => $"{rule.Id}  {rule.Name}");
        return $"Valid values, by id or name:\n{string.Join('\n', lines)}";
    }

    private static InputException Invalid(string option, string value, string valid) =>
        new($"'{value}' is not a value of {option}. Valid values: {valid}.");
}

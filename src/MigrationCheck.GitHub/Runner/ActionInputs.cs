using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Live;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The inputs of <c>action.yml</c>. As a record, its <c>ToString</c> would print the secrets.</summary>
internal sealed class ActionInputs(RunnerEnvironment environment)
{
    private const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    /// <summary>The lowest severity that fails the check; null for none.</summary>
    public Severity? FailOn { get; } = ParseFailOn(environment.Input("fail-on"));

    public bool Comment { get; } = ParseComment(environment.Input("comment"));

    /// <summary>Rule ids; null for all.</summary>
    public IReadOnlySet<RuleId>? Rules { get; } = ParseRules(environment.Input("rules"));

    public PathFilter Paths { get; } = ParsePaths(environment.Input("paths"));

    /// <summary>A path from the top of the repository, even when the input is an absolute path.</summary>
    public string ConfigurationFile { get; } =
        Resolve(environment.Input("config"), environment.Workspace) ?? ProjectConfiguration.DefaultFileName;

    /// <inheritdoc cref="ConfigurationFile"/>
    public string? StatisticsFile { get; } = Resolve(environment.Input("statistics"), environment.Workspace);

    public string? DatabaseUrl { get; } = environment.Input("database") ?? environment[UserData.UrlVariable];

    public string? SarifFile { get; } = environment.Input("sarif-file");

    public string Token { get; } = ReadToken(environment);

    private static Severity? ParseFailOn(string? value) =>
        value?.ToLowerInvariant() switch
        {
            null or "error" => Severity.Error,
            "warning" => Severity.Warning,
            "none" => null,
            _ => throw Invalid("fail-on", value, "error, warning, none"),
        };

    private static bool ParseComment(string? value) =>
        value?.ToLowerInvariant() switch
        {
            null or "true" => true,
            "false" => false,
            _ => throw Invalid("comment", value, "true, false"),
        };

    private static HashSet<RuleId>? ParseRules(string? value)
    {
        var names = value?.Split([',', ' ', '\n'], Tidy) ?? [];
        return names.Length == 0 ? null : names.Select(FindRule).ToHashSet();
    }

    private static RuleId FindRule(string idOrName)
    {
        if (RuleCatalog.Find(idOrName) is { } rule)
        {
            return rule.Id;
        }

        var validRules = RuleCatalog.All.Select(known => $"{known.Id} ({known.Name})");
        throw Invalid("rules", idOrName, string.Join(", ", validRules));
    }

    private static PathFilter ParsePaths(string? value) => new(value?.Split([',', '\n'], Tidy) ?? []);

    private static string? Resolve(string? path, string? workspace)
    {
        if (path is null)
        {
            return null;
        }

        if (Path.IsPathRooted(path) && workspace is not null)
        {
            return TreePath.Between(workspace, path);
        }

        return TreePath.Resolve("", path);
    }

    private static string ReadToken(RunnerEnvironment environment)
    {
        var token = environment.Input("token") ?? environment["GITHUB_TOKEN"];
        if (token is null)
        {
            throw new InputException("There is no token. Leave the input 'token' at its default, or set GITHUB_TOKEN.");
        }

        var isVisibleAscii = token.All(character => char.IsBetween(character, '!', '~'));
        if (!isVisibleAscii)
        {
            throw new InputException("The token holds white space or other characters that no GitHub token has.");
        }

        return token;
    }

    private static InputException Invalid(string input, string? value, string valid) =>
        new($"The input '{input}' cannot be '{value}'. Valid values: {valid}.");
}

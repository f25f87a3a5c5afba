using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The inputs of <c>action.yml</c>. Not a record, whose <c>ToString</c> would print the token.</summary>
internal sealed class ActionInputs(RunnerEnvironment environment)
{
    private const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    /// <summary>The lowest severity that fails the check; null for none.</summary>
    public Severity? FailOn { get; } =
        environment.Input("fail-on")?.ToLowerInvariant() switch
        {
            null or "error" => Severity.Error,
            "warning" => Severity.Warning,
            "none" => null,
            _ => throw Invalid("fail-on", environment.Input("fail-on"), "error, warning, none"),
        };

    public bool Comment { get; } =
        environment.Input("comment")?.ToLowerInvariant() switch
        {
            null or "true" => true,
            "false" => false,
            _ => throw Invalid("comment", environment.Input("comment"), "true, false"),
        };

    /// <summary>Rule ids; null for all.</summary>
    public IReadOnlySet<RuleId>? Rules { get; } =
        environment.Input("rules")?.Split([',', ' ', '\n'], Tidy) is { Length: > 0 } rules
            ? rules.Select(ReadRule).ToHashSet()
            : null;

    public PathFilter Paths { get; } = new(environment.Input("paths")?.Split([',', '\n'], Tidy) ?? []);

    /// <summary>From the top of the repository, even when given as a path in the workspace.</summary>
    public string ConfigurationFile { get; } =
        environment.Input("config") switch
        {
            null => ProjectConfiguration.DefaultFileName,
            var path when Path.IsPathRooted(path) && environment.Workspace is { } workspace => TreePath.Between(
                workspace,
                path
            ),
            var path => TreePath.Resolve("", path),
        };

    public string? SarifFile { get; } = environment.Input("sarif-file");

    public string Token { get; } =
        (environment.Input("token") ?? environment["GITHUB_TOKEN"]) switch
        {
            null => throw new InputException(
                "There is no token. Leave the input 'token' at its default, or set GITHUB_TOKEN."
            ),
            var token when token.Any(c => c is <= ' ' or > '~') => throw new InputException(
                "The token holds white space or other characters that no GitHub token has."
            ),
            var token => token,
        };

    private static RuleId ReadRule(string rule) =>
        RuleCatalog.Find(rule)?.Id
        ?? throw Invalid(
            "rules",
            rule,
            string.Join(", ", RuleCatalog.All.Select(known => $"{known.Id} ({known.Name})"))
        );

    private static InputException Invalid(string input, string? value, string valid) =>
        new($"The input '{input}' cannot be '{value}'. Valid values: {valid}.");
}

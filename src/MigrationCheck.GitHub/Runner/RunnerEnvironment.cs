namespace MigrationCheck.GitHub.Runner;

/// <summary>The variables through which the runner describes a job.</summary>
internal sealed class RunnerEnvironment(Func<string, string?> variables)
{
    public string? Workspace => this["GITHUB_WORKSPACE"];

    public string ServerUrl => Url("GITHUB_SERVER_URL", "https://github.com");

    /// <summary>Ends in a slash, so that an Enterprise server's <c>/api/v3</c> stays in front of relative paths.</summary>
    public Uri ApiUrl => new(Url("GITHUB_API_URL", "https://api.github.com") + "/");

    /// <summary>The default follows the API's address: an Enterprise token must not go to github.com.</summary>
    public Uri GraphQlUrl =>
        new(
            Url(
                "GITHUB_GRAPHQL_URL",
                new Uri(
                    ApiUrl,
                    ApiUrl.AbsolutePath.EndsWith("/v3/", StringComparison.Ordinal) ? "../graphql" : "graphql"
                ).AbsoluteUri
            )
        );

    /// <summary>The trimmed value; null when it is missing or blank, as the runner passes an input that is not given.</summary>
    public string? this[string name] => variables(name)?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>The runner keeps an input's hyphens. A shell cannot set such a name, so underscores work too.</summary>
    public string? Input(string name) =>
        this[$"INPUT_{name.ToUpperInvariant()}"] ?? this[$"INPUT_{name.ToUpperInvariant().Replace('-', '_')}"];

    private string Url(string name, string fallback) =>
        Uri.TryCreate(this[name] ?? fallback, UriKind.Absolute, out var url) && url.Scheme is "https" or "http"
            ? url.AbsoluteUri.TrimEnd('/')
            : throw new InputException($"{name} must be an http or https address.");
}

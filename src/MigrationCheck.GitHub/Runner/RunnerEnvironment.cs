using System.Globalization;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The variables through which the runner describes a job.</summary>
internal sealed class RunnerEnvironment(Func<string, string?> variables)
{
    public string? Workspace => this["GITHUB_WORKSPACE"];

    /// <summary>A later event has a higher id, and a re-run keeps the id of the run that it repeats.</summary>
    public long? RunId => long.TryParse(this["GITHUB_RUN_ID"], CultureInfo.InvariantCulture, out var id) ? id : null;

    public string ServerUrl => Url("GITHUB_SERVER_URL", "https://github.com");

    /// <summary>Ends in a slash, so that relative paths keep the <c>/api/v3</c> of an Enterprise server.</summary>
    public Uri ApiUrl => new(Url("GITHUB_API_URL", "https://api.github.com") + "/");

    public Uri GraphQlUrl => new(Url("GITHUB_GRAPHQL_URL", DefaultGraphQlUrl()));

    /// <summary>
    /// The trimmed value of a variable, or null when it is missing or blank. The runner passes an input that is not
    /// given as a blank variable.
    /// </summary>
    public string? this[string name]
    {
        get
        {
            var value = variables(name);
            return string.IsNullOrWhiteSpace(value) ? null : value.Trim();
        }
    }

    /// <summary>
    /// The value of an input. The runner keeps the hyphens in its name, as in <c>INPUT_FAIL-ON</c>. A shell cannot
    /// set such a variable, so <c>INPUT_FAIL_ON</c> works too.
    /// </summary>
    public string? Input(string name)
    {
        var variable = $"INPUT_{name.ToUpperInvariant()}";
        return this[variable] ?? this[variable.Replace('-', '_')];
    }

    /// <summary>Follows the API's address, because an Enterprise token must not be sent to github.com.</summary>
    private string DefaultGraphQlUrl()
    {
        var isEnterpriseServer = ApiUrl.AbsolutePath.EndsWith("/v3/", StringComparison.Ordinal);
        var relativePath = isEnterpriseServer ? "../graphql" : "graphql";
        return new Uri(ApiUrl, relativePath).AbsoluteUri;
    }

    private string Url(string variable, string fallback)
    {
        var address = this[variable] ?? fallback;
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("https" or "http"))
        {
            throw new InputException($"{variable} must be an http or https address.");
        }

        return url.AbsoluteUri.TrimEnd('/');
    }
}

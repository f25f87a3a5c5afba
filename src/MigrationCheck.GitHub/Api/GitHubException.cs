using System.Net;

namespace MigrationCheck.GitHub.Api;

/// <summary>A request failed. The message says which and why, and never holds the token.</summary>
internal sealed class GitHubException(string message) : Exception(message)
{
    /// <summary>Null when no usable reply arrived.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>Whether the same request may succeed later.</summary>
    public bool IsTransient { get; init; }

    /// <summary>How long GitHub asked us to wait.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Whether the token may lack a permission, to which GitHub answers with 403 or 404.</summary>
    public bool IsRefusal => !AsksToWait && Status is HttpStatusCode.Forbidden or HttpStatusCode.NotFound;

    /// <summary>Whether GitHub says that it does not have the commit or the branch that was asked for.</summary>
    public bool IsMissing => Status is HttpStatusCode.NotFound or HttpStatusCode.UnprocessableEntity;

    public bool AsksToWait => RetryAfter is not null;

    /// <summary>Whether another endpoint may answer. A bad token or a used-up quota fails there too.</summary>
    public bool AllowsFallback
    {
        get
        {
            var isRateLimit = AsksToWait && Status is HttpStatusCode.Forbidden or HttpStatusCode.TooManyRequests;
            return !isRateLimit && Status != HttpStatusCode.Unauthorized;
        }
    }

    /// <summary>The same failure, for when no further attempt is to be made.</summary>
    public GitHubException AsFinal(string explanation) =>
        new($"{Message} {explanation}") { Status = Status, RetryAfter = RetryAfter };
}

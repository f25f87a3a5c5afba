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
    public bool IsRefusal => !IsTransient && Status is HttpStatusCode.Forbidden or HttpStatusCode.NotFound;
}

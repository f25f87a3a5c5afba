using System.Globalization;
using System.Net;
using System.Text.Json;
using Octokit;
using Octokit.Internal;

namespace MigrationCheck.GitHub.Api;

/// <summary>Makes one attempt at a request, and turns every failure into a <see cref="GitHubException"/>.</summary>
internal sealed class Transport : IDisposable
{
    /// <summary>Covers the reply's body too, which Octokit's own timeout does not.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);

    /// <summary>What GitHub's documentation asks for when a rate limit names no time.</summary>
    private static readonly TimeSpan RateLimitPause = TimeSpan.FromMinutes(1);

    private readonly HttpClientAdapter _http = new(HttpMessageHandlerFactory.CreateDefault);
    private readonly Connection _connection;
    private readonly string _token;

    public Transport(Uri apiUrl, string token)
    {
        _token = token;

        // This uses a bare Connection, because Octokit's GitHubClient would append /api/v3 to any host but github.com.
        var credentials = new InMemoryCredentialStore(new Credentials(token, AuthenticationType.Bearer));
        _connection = new Connection(
            new ProductHeaderValue("migration-check"),
            apiUrl,
            credentials,
            _http,
            new GeneratedSerializer()
        );
    }

    /// <param name="purpose">The words after "Could not" in an error message, such as "post the comment".</param>
    public async Task<IApiResponse<T>> SendAsync<T>(string purpose, Func<IConnection, Task<IApiResponse<T>>> request)
    {
        try
        {
            var response = await request(_connection).WaitAsync(Timeout);
            if (response.Body is null)
            {
                throw new JsonException("it is empty or not JSON");
            }

            if (response.Body is GraphReply reply && FatalErrorOf(reply) is { } error)
            {
                throw GraphFailure(purpose, error, response.HttpResponse);
            }

            return response;
        }
        catch (ApiException failure)
        {
            throw StatusFailure(purpose, failure.StatusCode, failure.HttpResponse);
        }
        catch (Exception failure) when (IsConnectionFailure(failure))
        {
            throw TransientFailure(purpose, $"GitHub did not answer ({failure.GetBaseException().Message})");
        }
        catch (JsonException failure)
        {
            throw TransientFailure(purpose, $"GitHub's reply is not as documented ({failure.Message})");
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool IsConnectionFailure(Exception failure) =>
        failure is HttpRequestException or IOException or TimeoutException or OperationCanceledException;

    /// <summary>A reply that has data is usable in spite of its errors, unless one of them is a rate limit.</summary>
    private static ErrorReply? FatalErrorOf(GraphReply reply)
    {
        if (reply.Errors is not [var firstError, ..])
        {
            return null;
        }

        if (reply.Errors.Find(IsRateLimit) is { } rateLimit)
        {
            return rateLimit;
        }

        var hasData = reply.Data is { Repository: not null } or { Viewer: not null };
        return hasData ? null : firstError;
    }

    private static bool IsRateLimit(ErrorReply error) => error.Type is "RATE_LIMITED" or "RATE_LIMIT";

    private static string? Header(IResponse? response, string name) =>
        response?.Headers.FirstOrDefault(header => header.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    private static TimeSpan? RequestedWait(IResponse? response)
    {
        if (System.Net.Http.Headers.RetryConditionHeaderValue.TryParse(Header(response, "Retry-After"), out var retry))
        {
            return retry.Delta ?? retry.Date - DateTimeOffset.UtcNow;
        }

        var isQuotaUsedUp = Header(response, "X-RateLimit-Remaining") == "0";
        var resetHeader = Header(response, "X-RateLimit-Reset");
        if (!isQuotaUsedUp || !uint.TryParse(resetHeader, CultureInfo.InvariantCulture, out var resetSeconds))
        {
            return null;
        }

        // The header has only whole seconds, so the wait lasts one second longer.
        return DateTimeOffset.FromUnixTimeSeconds(resetSeconds + 1L) - DateTimeOffset.UtcNow;
    }

    private static string? ReadMessage(IResponse? response)
    {
        if (response?.Body is not string body)
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize(body, GitHubJson.Default.ErrorReply)?.Message;
        }
        catch (JsonException)
        {
            // A gateway in front of the API answers in HTML.
            return null;
        }
    }

    private GitHubException TransientFailure(string purpose, string cause) =>
        new(Describe(purpose, cause)) { IsTransient = true };

    /// <summary>GraphQL reports its failures in the body of a reply with status 200.</summary>
    private GitHubException GraphFailure(string purpose, ErrorReply error, IResponse response)
    {
        var message = Describe(purpose, $"GitHub answered \"{error.Message}\"");
        if (IsRateLimit(error))
        {
            var wait = RequestedWait(response) ?? RateLimitPause;
            return new GitHubException(message) { IsTransient = true, RetryAfter = wait };
        }

        return new GitHubException(message) { IsTransient = error.MeansTooMuchWork() };
    }

    private GitHubException StatusFailure(string purpose, HttpStatusCode status, IResponse? response)
    {
        var message = ReadMessage(response);
        var wait = RequestedWait(response);
        var mentionsRateLimit =
            message is not null && message.Contains("rate limit", StringComparison.OrdinalIgnoreCase);
        var isRateLimit = status switch
        {
            HttpStatusCode.TooManyRequests => true,
            HttpStatusCode.Forbidden => wait is not null || mentionsRateLimit,
            _ => false,
        };
        if (isRateLimit)
        {
            wait ??= RateLimitPause;
        }

        var detail = message is null ? "" : $" ({message})";
        return new GitHubException(Describe(purpose, $"GitHub answered {(int)status}{detail}"))
        {
            Status = status,
            IsTransient = isRateLimit || status >= HttpStatusCode.InternalServerError,
            RetryAfter = wait,
        };
    }

    /// <summary>Hides the token, because a proxy's error text may quote the request's headers.</summary>
    private string Describe(string purpose, string cause) => $"Could not {purpose}: {cause.Replace(_token, "***")}.";
}

using System.Globalization;
using System.Net;
using System.Text.Json;
using Octokit;
using Octokit.Internal;

namespace MigrationCheck.GitHub.Api;

/// <summary>Makes one attempt at a request through Octokit, and turns every way it can fail into a <see cref="GitHubException"/>.</summary>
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

        // GitHubClient would append /api/v3 to any host but github.com.
        var credentials = new InMemoryCredentialStore(new Credentials(token, AuthenticationType.Bearer));
        _connection = new Connection(
            new ProductHeaderValue("migration-check"),
            apiUrl,
            credentials,
            _http,
            new GeneratedSerializer()
        );
    }

    /// <param name="purpose">Completes "Could not ...".</param>
    public async Task<IApiResponse<T>> SendAsync<T>(string purpose, Func<IConnection, Task<IApiResponse<T>>> request)
    {
        try
        {
            var response = await request(_connection).WaitAsync(Timeout);
            return response.Body switch
            {
                null => throw new JsonException("it is empty or not JSON"),
                GraphReply { Errors: [var error, ..] errors } graph
                    when !HasData(graph) || errors.Exists(IsRateLimit) => throw GraphFailure(
                    purpose,
                    errors.Find(IsRateLimit) ?? error,
                    response.HttpResponse
                ),
                _ => response,
            };
        }
        catch (ApiException failure)
        {
            throw StatusFailure(purpose, failure.StatusCode, failure.HttpResponse);
        }
        catch (Exception failure)
            when (failure is HttpRequestException or IOException or TimeoutException or OperationCanceledException)
        {
            throw new GitHubException(
                Describe(purpose, $"GitHub did not answer ({failure.GetBaseException().Message})")
            )
            {
                IsTransient = true,
            };
        }
        catch (JsonException failure)
        {
            throw new GitHubException(Describe(purpose, $"GitHub's reply is not as documented ({failure.Message})"))
            {
                IsTransient = true,
            };
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool HasData(GraphReply reply) => reply.Data is { Repository: not null } or { Viewer: not null };

    private static bool IsRateLimit(ErrorReply error) => error.Type is "RATE_LIMITED" or "RATE_LIMIT";

    private static string? Header(IResponse? response, string name) =>
        response?.Headers.FirstOrDefault(header => header.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    private static TimeSpan? RequestedWait(IResponse? response)
    {
        if (System.Net.Http.Headers.RetryConditionHeaderValue.TryParse(Header(response, "Retry-After"), out var retry))
        {
            return retry.Delta ?? retry.Date - DateTimeOffset.UtcNow;
        }

        return
            Header(response, "X-RateLimit-Remaining") == "0"
            && uint.TryParse(Header(response, "X-RateLimit-Reset"), CultureInfo.InvariantCulture, out var reset)
            ? DateTimeOffset.FromUnixTimeSeconds(reset + 1L) - DateTimeOffset.UtcNow
            : null;
    }

    private static string? ReadMessage(IResponse? response)
    {
        try
        {
            return response?.Body is string body
                ? JsonSerializer.Deserialize(body, GitHubJson.Default.ErrorReply)?.Message
                : null;
        }
        catch (JsonException)
        {
            // A gateway in front of the API answers in HTML.
            return null;
        }
    }

    /// <summary>GraphQL reports failures with status 200. One without a type is a query that timed out.</summary>
    private GitHubException GraphFailure(string purpose, ErrorReply error, IResponse response) =>
        new(Describe(purpose, $"GitHub answered \"{error.Message}\""))
        {
            IsTransient = IsRateLimit(error) || error.Type is null,
            RetryAfter = IsRateLimit(error) ? RequestedWait(response) ?? RateLimitPause : null,
        };

    private GitHubException StatusFailure(string purpose, HttpStatusCode status, IResponse? response)
    {
        var message = ReadMessage(response);
        var wait = RequestedWait(response);
        var isRateLimit =
            status == HttpStatusCode.TooManyRequests
            || (
                status == HttpStatusCode.Forbidden
                && (wait is not null || message?.Contains("rate limit", StringComparison.OrdinalIgnoreCase) == true)
            );
        return new GitHubException(
            Describe(purpose, $"GitHub answered {(int)status}{(message is null ? "" : $" ({message})")}")
        )
        {
            Status = status,
            IsTransient = isRateLimit || status >= HttpStatusCode.InternalServerError,
            RetryAfter = isRateLimit ? wait ?? RateLimitPause : wait,
        };
    }

    /// <summary>A proxy's error text may quote the request's headers.</summary>
    private string Describe(string purpose, string cause) => $"Could not {purpose}: {cause.Replace(_token, "***")}.";
}

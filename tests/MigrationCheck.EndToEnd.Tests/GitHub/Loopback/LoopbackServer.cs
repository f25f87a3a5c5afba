using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

internal sealed record Request(string Method, Uri Url, string? Authorization, JsonNode? Body)
{
    public DateTime ReceivedAt { get; } = DateTime.UtcNow;

    public string? Query(string name) => System.Web.HttpUtility.ParseQueryString(Url.Query)[name];
}

internal sealed record Reply(int Status, JsonNode? Body, params (string Name, string Value)[] Headers)
{
    /// <summary>Sent as HTML in place of the body, as a gateway does.</summary>
    public string? Page { get; init; }

    /// <summary>The connection breaks halfway through the body.</summary>
    public bool IsCutOff { get; init; }

    public static Reply Error(int status, string message, params (string Name, string Value)[] headers) =>
        new(
            status,
            new JsonObject
            {
                ["message"] = message,
                ["documentation_url"] = "https://docs.github.com/rest",
                ["status"] = $"{status}",
            },
            headers
        );
}

/// <summary>An HTTP server on a free port of 127.0.0.1 that answers one request at a time.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly HttpListener _listener;
    private readonly Task _serving;

    public LoopbackServer(Func<Request, Reply> answer)
    {
        (_listener, Url) = Listen();
        _serving = Task.Run(() => ServeAsync(answer));
    }

    public string Url { get; }

    public void Dispose()
    {
        _listener.Close();
        if (
            _serving.IsFaulted
            && _serving.Exception.InnerException is not (ObjectDisposedException or HttpListenerException)
        )
        {
            throw _serving.Exception;
        }
    }

    /// <summary>HttpListener cannot choose a port, and another process may take the one that was just free.</summary>
    private static (HttpListener Listener, string Url) Listen()
    {
        for (var attempt = 1; ; attempt++)
        {
            string url;
            using (var probe = new TcpListener(IPAddress.Loopback, 0))
            {
                probe.Start();
                url = $"http://{probe.LocalEndpoint}";
            }

            var listener = new HttpListener { Prefixes = { url + "/" } };
            try
            {
                listener.Start();
                return (listener, url);
            }
            catch (HttpListenerException) when (attempt < 5)
            {
                listener.Close();
            }
        }
    }

    private static async Task SendAsync(HttpListenerResponse response, Reply reply)
    {
        var body = Encoding.UTF8.GetBytes(reply.Page ?? reply.Body!.ToJsonString());
        (response.StatusCode, response.ContentLength64) = (reply.Status, body.Length);
        response.ContentType = reply.Page is null ? "application/json; charset=utf-8" : "text/html";
        foreach (var (name, value) in reply.Headers)
        {
            response.Headers[name] = value;
        }

        await response.OutputStream.WriteAsync(body.AsMemory(0, reply.IsCutOff ? body.Length / 2 : body.Length));
        if (reply.IsCutOff)
        {
            response.Abort();
        }
        else
        {
            response.Close();
        }
    }

    private async Task ServeAsync(Func<Request, Reply> answer)
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            var body = context.Request.HasEntityBody ? await JsonNode.ParseAsync(context.Request.InputStream) : null;
            await SendAsync(
                context.Response,
                answer(
                    new Request(
                        context.Request.HttpMethod,
                        context.Request.Url!,
                        context.Request.Headers["Authorization"],
                        body
                    )
                )
            );
        }
    }
}

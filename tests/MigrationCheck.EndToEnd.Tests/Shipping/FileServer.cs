using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MigrationCheck.EndToEnd.Tests.Shipping;

internal sealed record FileReply(int Status, byte[] Body, string? Location = null);

/// <summary>A loopback server that answers with bytes, over TLS if it has a certificate.</summary>
internal sealed class FileServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, port: 0);
    private readonly Func<string, FileReply> _answer;
    private readonly X509Certificate2? _certificate;

    /// <param name="answer">Gives the reply for a path.</param>
    public FileServer(Func<string, FileReply> answer, X509Certificate2? certificate = null)
    {
        _answer = answer;
        _certificate = certificate;
        _listener.Start();
        Url = $"{(certificate is null ? "http" : "https")}://{_listener.LocalEndpoint}";
        _ = Task.Run(ServeAsync);
    }

    public string Url { get; }

    /// <summary>The first line and the headers of each request.</summary>
    public ConcurrentQueue<string> Requests { get; } = new();

    public void Dispose() => _listener.Dispose();

    /// <summary>Ends with an exception when the listener is disposed.</summary>
    private async Task ServeAsync()
    {
        while (true)
        {
            using var client = await _listener.AcceptTcpClientAsync();
            try
            {
                await using var stream = await OpenAsync(client);
                await AnswerAsync(stream);
            }
            catch (Exception failure) when (failure is IOException or AuthenticationException)
            {
                // A client that does not trust the certificate hangs up.
            }
        }
    }

    private async Task<Stream> OpenAsync(TcpClient client)
    {
        if (_certificate is null)
        {
            return client.GetStream();
        }

        var secured = new SslStream(client.GetStream());
        await secured.AuthenticateAsServerAsync(_certificate);
        return secured;
    }

    private async Task AnswerAsync(Stream stream)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var lines = new List<string>();
        while (await reader.ReadLineAsync() is { Length: > 0 } line)
        {
            lines.Add(line);
        }

        if (lines.Count == 0)
        {
            return;
        }

        Requests.Enqueue(string.Join('\n', lines));
        var reply = _answer(lines[0].Split(' ')[1]);
        var location = reply.Location is null ? "" : $"Location: {reply.Location}\r\n";
        var head = $"HTTP/1.1 {reply.Status} -\r\n{location}Content-Length: {reply.Body.Length}\r\n";
        await stream.WriteAsync(Encoding.ASCII.GetBytes($"{head}Connection: close\r\n\r\n"));
        await stream.WriteAsync(reply.Body);
    }
}

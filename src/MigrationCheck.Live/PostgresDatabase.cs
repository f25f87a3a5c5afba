using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using MigrationCheck.Analysis.Data.Live;
using Npgsql;
using NpgsqlTypes;

namespace MigrationCheck.Live;

/// <summary>
/// A connection through Npgsql. No exception of Npgsql's leaves this class: their messages name the host and the user,
/// and a server's message may quote a value from a row.
/// </summary>
internal sealed class PostgresDatabase(NpgsqlDataSource source, NpgsqlConnection connection) : ILiveDatabase
{
    /// <exception cref="InputException">The URL is not valid, or the database cannot be reached.</exception>
    public static ILiveDatabase Open(string url, Func<string, string?> environment)
    {
        // Otherwise Npgsql would split the text at semicolons and replace @names, by a parser of its own.
        AppContext.SetSwitch("Npgsql.EnableSqlRewriting", isEnabled: false);

        var settings = ConnectionUrl.Read(url, environment);
        NpgsqlDataSource? source = null;
        try
        {
            var builder = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString);
            builder.EnableTransportSecurity();

            // Only text is exchanged, and so nothing needs to be asked outside our transaction.
            builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false));
            source = builder.Build();
            return new PostgresDatabase(source, source.OpenConnection());
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            source?.Dispose();
            throw new InputException($"The database cannot be reached: {Describe(failure)}.");
        }
    }

    public LiveReply Run(string sql, IReadOnlyList<string> parameters, TimeSpan patience)
    {
        try
        {
            using var command = new NpgsqlCommand(sql, connection);
            command.CommandTimeout = (int)Math.Ceiling(patience.TotalSeconds);
            foreach (var text in parameters)
            {
                command.Parameters.Add(
                    new NpgsqlParameter<string> { TypedValue = text, NpgsqlDbType = NpgsqlDbType.Text }
                );
            }

            return new LiveReply(command.ExecuteScalar() as string ?? "");
        }
        catch (PostgresException failure)
        {
            return new LiveReply(Text: null, failure.SqlState);
        }
        catch (Exception failure) when (failure is NpgsqlException or InvalidOperationException)
        {
            return new LiveReply(Text: null);
        }
    }

    public void Dispose()
    {
        connection.Dispose();
        source.Dispose();
    }

    private static string Describe(Exception failure) =>
        failure switch
        {
            PostgresException { SqlState: "28P01" } => "it refused the user name or the password",
            PostgresException { SqlState: "28000" } => "it does not admit this role, from here or with this sslmode",
            PostgresException { SqlState: "3D000" } => "the server has no database of that name",
            PostgresException { SqlState: "42501" } => "the role may not connect to it",
            PostgresException { SqlState: "53300" } => "it has too many connections",
            PostgresException refusal => $"the server answered with error {refusal.SqlState}",
            SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "the connection was refused",
            SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain } =>
                "its host was not found",
            SocketException socket => $"the network failed ({socket.SocketErrorCode})",
            TimeoutException => "it did not answer in time",
            AuthenticationException => "TLS failed, or its certificate is not trusted for this host (see sslrootcert)",
            CryptographicException or FileNotFoundException => "a certificate or key could not be read",
            { InnerException: { } cause } => Describe(cause),
            _ when failure.Message.Contains("No password", StringComparison.Ordinal) => "it asks for a password",
            _ when failure.Message.Contains("SSL", StringComparison.Ordinal) =>
                "it does not offer the TLS that is required",
            _ => $"the connection failed ({failure.GetType().Name})",
        };
}

using System.Globalization;
using Npgsql;

namespace MigrationCheck.Live;

/// <summary>
/// Reads a <c>postgres://</c> URL as libpq does, with the <c>PG*</c> variables for what it leaves out. No error quotes
/// any part of it, since a password with a stray character in it can end up in any part.
/// </summary>
internal static class ConnectionUrl
{
    private const int DefaultTimeoutSeconds = 10;
    private const int MaxTimeoutSeconds = 600;

    private static readonly Dictionary<string, string> VariableOfParameter = new()
    {
        ["host"] = "PGHOST",
        ["port"] = "PGPORT",
        ["dbname"] = "PGDATABASE",
        ["user"] = "PGUSER",
        ["password"] = "PGPASSWORD",
        ["passfile"] = "PGPASSFILE",
        ["sslmode"] = "PGSSLMODE",
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["sslcert"] = "PGSSLCERT",
        ["sslkey"] = "PGSSLKEY",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["connect_timeout"] = "PGCONNECT_TIMEOUT",
        ["application_name"] = "PGAPPNAME",
        ["options"] = "PGOPTIONS",
    };

    // Prisma's and Supabase's URLs have these, which only tune a pool of connections.
    private static readonly string[] IgnoredParameters = ["connection_limit", "pgbouncer", "pool_timeout", "supa"];

    /// <exception cref="InputException">The URL or a variable is not valid.</exception>
    public static NpgsqlConnectionStringBuilder Read(string url, Func<string, string?> environment)
    {
        var values = Split(url);
        string? Value(string parameter)
        {
            var variable = VariableOfParameter.GetValueOrDefault(parameter);
            string?[] candidates =
            [
                values.GetValueOrDefault(parameter),
                variable is null ? null : environment(variable),
            ];
            return candidates.FirstOrDefault(value => !string.IsNullOrEmpty(value));
        }

        // The word "system" asks for the system's certificates, which Npgsql uses when it is given none.
        var rootCertificate = Value("sslrootcert");
        return new NpgsqlConnectionStringBuilder
        {
            Host = Value("host") ?? "localhost",
            Port = Number(Value("port"), "port", highest: ushort.MaxValue) ?? NpgsqlConnection.DefaultPort,
            Database = Value("dbname"),
            Username = Value("user"),
            Password = Value("password"),
            Passfile = Value("passfile"),
            SslMode = ReadSslMode(Value("sslmode"), rootCertificate),
            RootCertificate = rootCertificate == "system" ? null : rootCertificate,
            SslCertificate = Value("sslcert"),
            SslKey = Value("sslkey"),
            SslPassword = Value("sslpassword"),
            ChannelBinding = ReadChannelBinding(Value("channel_binding")),
            Timeout = Number(Value("connect_timeout"), "connect_timeout", MaxTimeoutSeconds) ?? DefaultTimeoutSeconds,
            ApplicationName = Value("application_name") ?? "migration-check",
            Options = Value("options"),
            GssEncryptionMode = GssEncryptionMode.Disable,
            Pooling = false,
            Enlist = false,
        };
    }

    private static InputException Invalid(string cause) => new($"The database URL is not valid: {cause}.");

    /// <summary>
    /// Takes <c>postgres://user:password@host:port/dbname?name=value</c> apart. Every part is optional.
    /// </summary>
    private static Dictionary<string, string> Split(string url)
    {
        if (url.Trim().Split("://", 2) is not ["postgres" or "postgresql", var rest])
        {
            throw Invalid("it must start with postgres:// or postgresql://");
        }

        var (location, parameters) = Cut(rest, rest.IndexOf('?', StringComparison.Ordinal));
        var (authority, database) = Cut(location, location.IndexOf('/', StringComparison.Ordinal));
        var atSign = authority.LastIndexOf('@');
        var (credentials, server) = atSign < 0 ? ("", authority) : Cut(authority, atSign);
        var (user, password) = Cut(credentials, credentials.IndexOf(':', StringComparison.Ordinal));
        if (server.Contains(',', StringComparison.Ordinal) || database.Contains('@', StringComparison.Ordinal))
        {
            throw Invalid("it must name one server, and special characters in it must be percent-encoded");
        }

        // An IPv6 address is in brackets, and has colons of its own.
        var (host, port) = Cut(server, server.IndexOf(':', server.IndexOf(']', StringComparison.Ordinal) + 1));
        var values = new Dictionary<string, string>
        {
            ["user"] = user,
            ["password"] = password,
            ["host"] = host.Trim('[', ']'),
            ["port"] = port,
            ["dbname"] = database,
        };
        foreach (var parameter in parameters.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (name, value) = Cut(parameter, parameter.IndexOf('=', StringComparison.Ordinal));
            CheckParameter(name, value);
            values[name] = value;
        }

        return values.ToDictionary(entry => entry.Key, entry => Uri.UnescapeDataString(entry.Value));
    }

    private static (string Before, string After) Cut(string text, int separator) =>
        separator < 0 ? (text, "") : (text[..separator], text[(separator + 1)..]);

    private static void CheckParameter(string name, string value)
    {
        if (name == "schema")
        {
            if (value != "public")
            {
                throw Invalid("its schema must be public, where tables without a schema are looked for");
            }

            return;
        }

        if (!VariableOfParameter.ContainsKey(name) && name != "sslpassword" && !IgnoredParameters.Contains(name))
        {
            var valid = string.Join(", ", VariableOfParameter.Keys.Append("sslpassword"));
            throw Invalid($"it has a parameter that is none of {valid}");
        }
    }

    private static int? Number(string? text, string name, int highest)
    {
        if (text is null)
        {
            return null;
        }

        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return isNumber && number > 0 && number <= highest
            ? number
            : throw Invalid($"its {name} must be a number from 1 to {highest}");
    }

    private static SslMode ReadSslMode(string? mode, string? rootCertificate) =>
        mode switch
        {
            null when rootCertificate == "system" => SslMode.VerifyFull,
            null or "prefer" => SslMode.Prefer,
            "disable" => SslMode.Disable,
            "allow" => SslMode.Allow,
            "require" => rootCertificate is null ? SslMode.Require : SslMode.VerifyCA,
            "verify-ca" => SslMode.VerifyCA,
            "verify-full" => SslMode.VerifyFull,
            _ => throw Invalid("its sslmode must be disable, allow, prefer, require, verify-ca or verify-full"),
        };

    private static ChannelBinding ReadChannelBinding(string? mode) =>
        mode switch
        {
            null or "prefer" => ChannelBinding.Prefer,
            "disable" => ChannelBinding.Disable,
            "require" => ChannelBinding.Require,
            _ => throw Invalid("its channel_binding must be disable, prefer or require"),
        };
}

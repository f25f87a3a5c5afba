using System.Security.Cryptography;
using Npgsql;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>A PostgreSQL 18 to judge on. It remembers the databases and roles it creates, and drops those and no others.</summary>
internal sealed class Server : IDisposable
{
    private const int MajorVersion = 18;

    // What would make a verdict depend on the server's own settings or on the clock's zone.
    private const string Options =
        "-c TimeZone=UTC -c DateStyle=ISO,MDY -c lc_messages=C -c jit=off -c max_parallel_workers_per_gather=0 "
        + "-c max_parallel_maintenance_workers=0 -c client_min_messages=error -c statement_timeout=60s -c track_counts=on -c plan_cache_mode=force_generic_plan";

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly ThrowawayServer? _throwaway;
    private readonly Session _admin;
    private readonly Lock _lock = new();
    private readonly string _prefix = $"migration_check_{RandomNumberGenerator.GetHexString(8, lowercase: true)}_";
    private readonly HashSet<string> _databases = [];
    private readonly List<string> _roles = [];
    private int _created;

    private Server(NpgsqlConnectionStringBuilder settings, ThrowawayServer? throwaway)
    {
        (settings.Pooling, settings.CommandTimeout, settings.Timeout) = (false, 0, 60);
        (_settings, _throwaway) = (settings, throwaway);
        _admin = Session.Open(settings);
    }

    public bool IsClosed { get; private set; }

    public string Version => Admin(admin => admin.Query("SHOW server_version")[0][0].Split(' ')[0]);

    /// <summary>Where the server is, as <c>--postgres</c> takes it.</summary>
    public string Url =>
        $"postgres://{_settings.Username}:{_settings.Password}@{_settings.Host}:{_settings.Port}/{_settings.Database}";

    public static Server StartThrowaway(string package)
    {
        var throwaway = ThrowawayServer.Start(package);
        return new Server(throwaway.Settings, throwaway);
    }

    /// <exception cref="InputException">The URL is malformed, or the server is unreachable or unfit.</exception>
    public static Server Connect(string url)
    {
        var server = new Server(ParseUrl(url), null);
        try
        {
            var facts = server._admin.Query(
                "SELECT current_setting('server_version_num')::int / 10000, current_setting('is_superuser')"
            )[0];
            return facts.Number(0) != MajorVersion
                    ? throw new InputException(
                        $"--postgres: the judge is PostgreSQL {MajorVersion}, and this server is {facts[0]}."
                    )
                : facts[1] != "on"
                    ? throw new InputException(
                        "--postgres: the user must be a superuser, to create extensions and to write rows with triggers off."
                    )
                : server;
        }
        catch (Exception error) when (error is NpgsqlException or InputException or System.Net.Sockets.SocketException)
        {
            server.Dispose();
            throw error as InputException ?? new InputException($"--postgres: cannot connect: {error.Message}", error);
        }
    }

    /// <param name="template">One of our databases to copy; nobody may be connected to it.</param>
    public Database CreateDatabase(string searchPath, string? template = null) =>
        Admin(admin =>
        {
            var name = _prefix + ++_created;
            admin.Run(
                $"CREATE DATABASE {name} TEMPLATE {template ?? "template0 ENCODING 'UTF8' LOCALE 'C' LOCALE_PROVIDER libc"}"
            );
            _databases.Add(name);
            var settings = new NpgsqlConnectionStringBuilder(_settings.ConnectionString)
            {
                Database = name,
                Options = Options,
                SearchPath = searchPath,
            };
            return new Database(this, name, searchPath, Session.Open(settings));
        });

    public void DropDatabase(string name) =>
        Admin(admin => _databases.Remove(name) ? admin.Run($"DROP DATABASE {name} WITH (FORCE)") : 0);

    /// <summary>Creates, without login, those of the roles that are missing.</summary>
    public void EnsureRoles(IEnumerable<string> roles, IReadOnlyDictionary<string, string> memberOf) =>
        Admin(admin =>
        {
            var missing = roles.Except(admin.Query("SELECT rolname FROM pg_roles").Select(row => row[0])).ToList();
            admin.Run(
                missing.Select(role =>
                    $"CREATE ROLE {Sql.Name(role)}{(memberOf.TryGetValue(role, out var group) ? $" IN ROLE {Sql.Name(group)}" : "")}"
                )
            );
            _roles.AddRange(missing);
            return missing;
        });

    /// <summary>Safe to call from a signal handler while other threads are at work.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            if (IsClosed)
            {
                return;
            }

            IsClosed = true;
            if (_throwaway is null)
            {
                _databases
                    .Select(name => $"DROP DATABASE {name} WITH (FORCE)")
                    .Concat(_roles.Select(role => $"DROP ROLE {Sql.Name(role)}"))
                    .ToList()
                    .ForEach(drop => _admin.Try(drop));
            }

            _admin.Dispose();
            _throwaway?.Dispose();
        }
    }

    private static NpgsqlConnectionStringBuilder ParseUrl(string url)
    {
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri.Scheme is not ("postgres" or "postgresql")
            || uri.Host.Length == 0
        )
        {
            throw new InputException(
                "--postgres takes a URL such as postgres://user:password@localhost:5432/postgres."
            );
        }

        var user = uri.UserInfo.Split(':', 2);
        return new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Username = user[0].Length > 0 ? Uri.UnescapeDataString(user[0]) : "postgres",
            Password = user.Length > 1 ? Uri.UnescapeDataString(user[1]) : null,
            Database = uri.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(uri.AbsolutePath[1..]) : "postgres",
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
    }

    private T Admin<T>(Func<Session, T> work)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(IsClosed, this);
            return work(_admin);
        }
    }
}

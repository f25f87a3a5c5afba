using System.Security.Cryptography;
using Npgsql;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>A PostgreSQL 18 to judge on. It drops the databases and roles that it created, and no others.</summary>
internal sealed class Server : IDisposable
{
    private const int MajorVersion = 18;
    private const int ConnectTimeoutSeconds = 60;
    private const int NoTimeout = 0;
    private const string EmptyTemplate = "template0 ENCODING 'UTF8' LOCALE 'C' LOCALE_PROVIDER libc";

    // These are fixed so that no verdict depends on the server's own settings or its time zone.
    private const string Options =
        "-c TimeZone=UTC -c DateStyle=ISO,MDY -c lc_messages=C -c jit=off -c max_parallel_workers_per_gather=0 "
        + "-c max_parallel_maintenance_workers=0 -c client_min_messages=error -c statement_timeout=60s "
        + "-c track_counts=on -c plan_cache_mode=force_generic_plan";

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly ThrowawayServer? _throwaway;
    private readonly Session _admin;
    private readonly Lock _lock = new();
    private readonly string _prefix = $"migration_check_{RandomNumberGenerator.GetHexString(8, lowercase: true)}_";
    private readonly HashSet<string> _databases = [];
    private readonly List<string> _roles = [];
    private int _databasesCreated;

    private Server(NpgsqlConnectionStringBuilder settings, ThrowawayServer? throwaway)
    {
        settings.Pooling = false;
        settings.CommandTimeout = NoTimeout;
        settings.Timeout = ConnectTimeoutSeconds;
        _settings = settings;
        _throwaway = throwaway;
        _admin = Session.Open(settings);
    }

    public bool IsClosed { get; private set; }

    public string Version => WithAdmin(admin => admin.Query("SHOW server_version")[0][0].Split(' ')[0]);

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
        var server = new Server(ParseUrl(url), throwaway: null);
        try
        {
            server.RequireFitToJudge();
            return server;
        }
        catch (Exception error) when (error is NpgsqlException or InputException or System.Net.Sockets.SocketException)
        {
            server.Dispose();
            throw error as InputException ?? new InputException($"--postgres: cannot connect: {error.Message}", error);
        }
    }

    /// <param name="template">One of our databases to copy; nobody may be connected to it.</param>
    public Database CreateDatabase(string searchPath, string? template = null) =>
        WithAdmin(admin =>
        {
            _databasesCreated++;
            var name = _prefix + _databasesCreated;
            admin.Run($"CREATE DATABASE {name} TEMPLATE {template ?? EmptyTemplate}");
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
        WithAdmin(admin =>
        {
            if (_databases.Remove(name))
            {
                admin.Run(DropDatabaseSql(name));
            }
        });

    /// <summary>Creates, without login, those of the roles that are missing.</summary>
    public void EnsureRoles(IEnumerable<string> roles, IReadOnlyDictionary<string, string> memberOf) =>
        WithAdmin(admin =>
        {
            var existing = admin.Query("SELECT rolname FROM pg_roles").Select(row => row[0]);
            var missing = roles.Except(existing).ToList();
            admin.Run(missing.Select(role => CreateRoleSql(role, memberOf.GetValueOrDefault(role))));
            _roles.AddRange(missing);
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

            // A throwaway server is deleted as a whole.
            if (_throwaway is null)
            {
                DropWhatWeCreated();
            }

            _admin.Dispose();
            _throwaway?.Dispose();
        }
    }

    private static string DropDatabaseSql(string name) => $"DROP DATABASE {name} WITH (FORCE)";

    private static string CreateRoleSql(string role, string? group) =>
        group is null ? $"CREATE ROLE {Sql.Name(role)}" : $"CREATE ROLE {Sql.Name(role)} IN ROLE {Sql.Name(group)}";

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

        var userAndPassword = uri.UserInfo.Split(':', 2);
        return new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Username = userAndPassword[0].Length > 0 ? Uri.UnescapeDataString(userAndPassword[0]) : "postgres",
            Password = userAndPassword.Length > 1 ? Uri.UnescapeDataString(userAndPassword[1]) : null,
            Database = uri.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(uri.AbsolutePath[1..]) : "postgres",
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
    }

    private void RequireFitToJudge()
    {
        var facts = _admin.Query(
            "SELECT current_setting('server_version_num')::int / 10000, current_setting('is_superuser')"
        )[0];
        var majorVersion = facts.Number(0);
        if (majorVersion != MajorVersion)
        {
            throw new InputException(
                $"--postgres: the judge is PostgreSQL {MajorVersion}, and this server is {majorVersion}."
            );
        }

        var isSuperuser = facts[1] == "on";
        if (!isSuperuser)
        {
            throw new InputException(
                "--postgres: the user must be a superuser, to create extensions and to write rows with triggers off."
            );
        }
    }

    // Errors are ignored, so that one failed drop does not leave the rest behind.
    private void DropWhatWeCreated()
    {
        foreach (var name in _databases)
        {
            _admin.Try(DropDatabaseSql(name));
        }

        foreach (var role in _roles)
        {
            _admin.Try($"DROP ROLE {Sql.Name(role)}");
        }
    }

    private void WithAdmin(Action<Session> work) =>
        WithAdmin(admin =>
        {
            work(admin);
            return true;
        });

    /// <summary>Lends the administrator's session to one thread at a time.</summary>
    private T WithAdmin<T>(Func<Session, T> work)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(IsClosed, this);
            return work(_admin);
        }
    }
}

using System.Diagnostics;
using System.Globalization;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>How long a query may run, how long it may wait for a lock, and how long all may take together.</summary>
internal sealed record LiveLimits(TimeSpan Statement, TimeSpan Lock, TimeSpan Total)
{
    public static LiveLimits ForCheck { get; } =
        new(Statement: TimeSpan.FromSeconds(10), Lock: TimeSpan.FromSeconds(1), Total: TimeSpan.FromSeconds(30));

    /// <summary>The statistics of very many tables take longer to gather, but read only catalogs.</summary>
    public static LiveLimits ForStatistics { get; } =
        ForCheck with
        {
            Statement = TimeSpan.FromSeconds(60),
            Total = TimeSpan.FromSeconds(60),
        };
}

/// <summary>
/// The one read-only transaction in which everything is asked of a database. It is always rolled back.
/// </summary>
internal sealed class LiveSession : IDisposable
{
    // A timeout that the role or the server sets is kept if it is shorter.
    private const string LimitTime = """
        SELECT count(set_config(name, least(nullif(setting::integer, 0), ours::integer)::text, true))::text
        FROM pg_settings JOIN (VALUES ('statement_timeout', $1), ('lock_timeout', $2)) AS limits (name, ours) USING (name)
        """;

    private static readonly TimeSpan NetworkAllowance = TimeSpan.FromSeconds(5);

    private static readonly string[] Opening =
    [
        // To an older snapshot, a table that has been rewritten since looks empty, and every query would pass.
        "BEGIN ISOLATION LEVEL READ COMMITTED, READ ONLY",
        // No name may lead to a function, operator or type that a user has made.
        "SET LOCAL search_path = pg_catalog, pg_temp",
        // The server must read a text as our parser has.
        "SET LOCAL client_encoding = 'UTF8'",
        "SET LOCAL standard_conforming_strings = on",
        "SET LOCAL transform_null_equals = off",
        // Our role's own settings must not change how values and types are spelled.
        "SET LOCAL array_nulls = on",
        "SET LOCAL bytea_output = hex",
        "SET LOCAL extra_float_digits = 1",
        "SET LOCAL intervalstyle = postgres",
        "SET LOCAL quote_all_identifiers = off",
        // A query fails, rather than sees only some rows.
        "SET LOCAL row_security = off",
        // A query takes one core at most, and a timeout can always interrupt it.
        "SET LOCAL max_parallel_workers_per_gather = 0",
        "SET LOCAL jit = off",
        "SET LOCAL idle_in_transaction_session_timeout = '30s'",
        "SAVEPOINT question",
    ];

    private readonly ILiveDatabase _database;
    private readonly LiveLimits _limits;
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    private LiveSession(ILiveDatabase database, LiveLimits limits)
    {
        _database = database;
        _limits = limits;
    }

    /// <exception cref="InputException">The transaction cannot be set up.</exception>
    public static LiveSession Begin(ILiveDatabase database, LiveLimits limits)
    {
        foreach (var statement in Opening)
        {
            if (database.Run(statement, [], NetworkAllowance) is { Text: null } reply)
            {
                throw new InputException($"A read-only transaction could not begin on the database: {reply.Failure}.");
            }
        }

        return new LiveSession(database, limits);
    }

    /// <summary>Runs a query that gives one value.</summary>
    public LiveReply Ask(string query, params IReadOnlyList<string> parameters)
    {
        var remaining = _limits.Total - _clock.Elapsed;
        if (remaining <= TimeSpan.Zero)
        {
            return new LiveReply(Text: null) { Failure = "the time for all queries together was used up" };
        }

        var timeout = remaining < _limits.Statement ? remaining : _limits.Statement;
        var reply = _database.Run(LimitTime, [Milliseconds(timeout), Milliseconds(_limits.Lock)], NetworkAllowance);
        if (reply.Text is not null)
        {
            reply = _database.Run(query, parameters, timeout + NetworkAllowance);
        }

        // This lets the transaction go on after an error, and gives back the query's locks at once.
        _database.Run("ROLLBACK TO SAVEPOINT question", [], NetworkAllowance);
        return reply;
    }

    public void Dispose() => _database.Run("ROLLBACK", [], NetworkAllowance);

    // Zero would turn the timeout off.
    private static string Milliseconds(TimeSpan time) =>
        Math.Max(1, (int)time.TotalMilliseconds).ToString(CultureInfo.InvariantCulture);
}

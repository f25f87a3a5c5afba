using System.Data;
using Npgsql;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>A connection that sends SQL exactly as written and hands PostgreSQL's errors back as values.</summary>
internal sealed class Session(NpgsqlDataSource source) : IDisposable
{
    private readonly Dictionary<string, NpgsqlCommand> _prepared = [];
    private NpgsqlConnection? _connection;

    // Otherwise Npgsql splits statements at semicolons and looks for parameters in them.
    static Session() => AppContext.SetSwitch("Npgsql.EnableSqlRewriting", false);

    private NpgsqlConnection Connection => _connection ??= source.OpenConnection();

    // Npgsql closes the connection on a fatal or internal error. Those are thrown, so that none becomes a verdict.
    public bool IsConnected => _connection?.State == ConnectionState.Open;

    public static Session Open(NpgsqlConnectionStringBuilder settings)
    {
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString);
        builder.ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        return new Session(builder.Build());
    }

    /// <summary>Sends the statements in one round trip, and returns how many rows they wrote.</summary>
    public int Run(params IEnumerable<string> statements)
    {
        using var batch = new NpgsqlBatch(Connection);
        foreach (var statement in statements)
        {
            batch.BatchCommands.Add(new NpgsqlBatchCommand(statement));
        }

        return batch.BatchCommands.Count == 0 ? 0 : Math.Max(0, batch.ExecuteNonQuery());
    }

    /// <summary>Runs the statements and returns their error, if any. An error aborts an open transaction.</summary>
    public PostgresException? Try(params IEnumerable<string> statements)
    {
        try
        {
            Run(statements);
            return null;
        }
        catch (PostgresException error) when (IsConnected)
        {
            return error;
        }
    }

    /// <summary>Inside a transaction: keeps the statements' work, or undoes all of it and returns the error.</summary>
    public PostgresException? Attempt(params IEnumerable<string> statements) => Attempt(statements, out _);

    public PostgresException? Attempt(IEnumerable<string> statements, out int written)
    {
        try
        {
            written = Run(["SAVEPOINT attempt", .. statements, "RELEASE attempt"]);
            return null;
        }
        catch (PostgresException error) when (IsConnected)
        {
            Run("ROLLBACK TO attempt", "RELEASE attempt");
            written = 0;
            return error;
        }
    }

    /// <summary>Inside a transaction: does the work and undoes it.</summary>
    public T Undoing<T>(Func<T> work)
    {
        Run("SAVEPOINT undoing");
        try
        {
            return work();
        }
        finally
        {
            if (IsConnected)
            {
                Run("ROLLBACK TO undoing", "RELEASE undoing");
            }
        }
    }

    /// <inheritdoc cref="Undoing{T}"/>
    public void Undoing(Action work) =>
        Undoing(() =>
        {
            work();
            return true;
        });

    /// <summary>Does the work in a transaction that is rolled back.</summary>
    public T RolledBack<T>(Func<T> work)
    {
        Run("BEGIN");
        try
        {
            return work();
        }
        finally
        {
            if (IsConnected)
            {
                Run("ROLLBACK");
            }
        }
    }

    public List<ResultRow> Query(string sql)
    {
        using var command = new NpgsqlCommand(sql, Connection) { AllResultTypesAreUnknown = true };
        return Read(command);
    }

    /// <summary>Inside a transaction: the result of a read-only query, or null when it fails.</summary>
    public List<ResultRow>? TryQuery(string sql) =>
        Undoing(() =>
        {
            try
            {
                Run("SET TRANSACTION READ ONLY");
                return Query(sql);
            }
            catch (PostgresException) when (IsConnected)
            {
                return null;
            }
        });

    /// <summary>Runs a query that is asked often, preparing it the first time. Its parameters are text.</summary>
    public List<ResultRow> QueryPrepared(string sql, params string[] arguments)
    {
        if (!_prepared.TryGetValue(sql, out var command))
        {
            command = new NpgsqlCommand(sql, Connection) { AllResultTypesAreUnknown = true };
            command.Parameters.AddRange(
                Array.ConvertAll(arguments, argument => new NpgsqlParameter { Value = argument })
            );
            command.Prepare();
            _prepared[sql] = command;
        }

        for (var i = 0; i < arguments.Length; i++)
        {
            command.Parameters[i].Value = arguments[i];
        }

        return Read(command);
    }

    /// <summary>Ends the connection; the next statement opens a new one.</summary>
    public void Disconnect()
    {
        _prepared.Clear();
        _connection?.Dispose();
        _connection = null;
    }

    public void Dispose()
    {
        Disconnect();
        source.Dispose();
    }

    private static List<ResultRow> Read(NpgsqlCommand command)
    {
        using var reader = command.ExecuteReader();
        var rows = new List<ResultRow>();
        while (reader.Read())
        {
            var values = new string?[reader.FieldCount];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = reader.IsDBNull(i) ? null : reader.GetString(i);
            }

            rows.Add(new ResultRow(values));
        }

        return rows;
    }
}

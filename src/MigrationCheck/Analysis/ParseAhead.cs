using System.Runtime.ExceptionServices;
using MigrationCheck.Histories;
using MigrationCheck.Replay;

namespace MigrationCheck.Analysis;

/// <summary>Reads and parses migrations on other cores, a bounded distance ahead of the replay, which takes them in order.</summary>
internal sealed class ParseAhead : IDisposable
{
    private const int MaxAhead = 256;
    private const long MaxBytesAhead = 32 << 20;
    private const int MigrationsPerWorker = 16;
    private const int MaxWorkers = 3;

    private readonly IReadOnlyList<Migration> _migrations;
    private readonly Func<Migration, ParsedMigration> _parse;
    private readonly Outcome?[] _outcomes;
    private readonly object _gate = new();
    private int _started;
    private int _taken;
    private long _bytesAhead;

    public ParseAhead(IReadOnlyList<Migration> migrations, Func<Migration, ParsedMigration>? parse = null)
    {
        (_migrations, _parse, _outcomes) = (migrations, parse ?? ParsedMigration.Of, new Outcome?[migrations.Count]);
        for (
            var i = 0;
            i < Math.Min(Math.Min(Environment.ProcessorCount - 1, MaxWorkers), migrations.Count / MigrationsPerWorker);
            i++
        )
        {
            LargeStack.Start(Work);
        }
    }

    private bool HasRoom => _started - _taken < MaxAhead && _bytesAhead < MaxBytesAhead;

    /// <summary>The next migration's statements; null for one that is not SQL.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    public ParsedMigration? Next()
    {
        // While the next one is not ready, this thread parses too.
        while (Claim(() => _outcomes[_taken] is not null) is { } index)
        {
            Parse(index);
        }

        lock (_gate)
        {
            var outcome = _outcomes[_taken];
            _outcomes[_taken++] = null;
            _bytesAhead -= outcome?.Parsed?.Script.Sql.Length ?? 0;
            Monitor.PulseAll(_gate);
            if (outcome?.Error is { } error)
            {
                ExceptionDispatchInfo.Throw(error);
            }

            return outcome?.Parsed;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _started = _migrations.Count;
            Monitor.PulseAll(_gate);
        }
    }

    private void Work()
    {
        while (Claim(() => _started == _migrations.Count) is { } index)
        {
            Parse(index);
        }
    }

    /// <summary>Waits for a migration to parse; null once the caller need wait no longer.</summary>
    private int? Claim(Func<bool> isDone)
    {
        lock (_gate)
        {
            while (!isDone())
            {
                if (_started < _migrations.Count && (HasRoom || _started == _taken))
                {
                    return _started++;
                }

                Monitor.Wait(_gate);
            }

            return null;
        }
    }

    private void Parse(int index)
    {
        Outcome outcome;
        try
        {
            outcome = new Outcome(
                _migrations[index].Kind == MigrationKind.NotSql ? null : _parse(_migrations[index]),
                null
            );
        }
        catch (Exception error)
        {
            outcome = new Outcome(null, error);
        }

        lock (_gate)
        {
            _outcomes[index] = outcome;
            _bytesAhead += outcome.Parsed?.Script.Sql.Length ?? 0;
            Monitor.PulseAll(_gate);
        }
    }

    private sealed record Outcome(ParsedMigration? Parsed, Exception? Error);
}

using System.Diagnostics;
using System.Runtime.ExceptionServices;
using MigrationCheck.Histories;
using MigrationCheck.Replay;

namespace MigrationCheck.Analysis;

/// <summary>
/// Reads and parses migrations on other cores, a bounded distance ahead of the replay, which takes them in order.
/// </summary>
internal sealed class ParseAhead : IDisposable
{
    // Statements take many times the space of their text, and the garbage collector has to copy all those that wait.
    // So the parser runs far ahead only of a replay that is quick enough to catch up with it.
    private static readonly Lead ShortLead = new(Migrations: 32, Bytes: 512 * 1024);
    private static readonly Lead LongLead = new(Migrations: 256, Bytes: 1024 * 1024);

    private const int MigrationsPerWorker = 16;
    private const int MaxWorkers = 3;

    private readonly IReadOnlyList<Migration> _migrations;
    private readonly Func<Migration, ParsedMigration> _parse;
    private readonly Lead _lead;

    // The lock guards the fields below it, and is pulsed when a waiting thread may be able to go on.
    private readonly object _gate = new();
    private readonly Outcome?[] _outcomes;
    private int _nextToParse;
    private int _nextToTake;
    private long _bytesAhead;

    /// <param name="replayIsQuick">The rules look at few of the migrations.</param>
    public ParseAhead(
        IReadOnlyList<Migration> migrations,
        Func<Migration, ParsedMigration>? parse = null,
        bool replayIsQuick = false
    )
    {
        _lead = replayIsQuick ? LongLead : ShortLead;
        _migrations = migrations;
        _parse = parse ?? ParsedMigration.Of;
        _outcomes = new Outcome?[migrations.Count];

        var spareCores = Environment.ProcessorCount - 1;
        var usefulWorkers = Math.Min(migrations.Count / MigrationsPerWorker, MaxWorkers);
        var workers = Math.Min(spareCores, usefulWorkers);
        for (var i = 0; i < workers; i++)
        {
            LargeStack.Start(() => ParseUntil(() => AllAreClaimed));
        }
    }

    private bool AllAreClaimed => _nextToParse == _migrations.Count;

    private bool NextIsReady => _outcomes[_nextToTake] is not null;

    private bool HasRoom => _nextToParse - _nextToTake < _lead.Migrations && _bytesAhead < _lead.Bytes;

    /// <summary>The next migration's statements; null for one that is not SQL.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    public ParsedMigration? Next()
    {
        // This thread parses too, rather than wait for the workers.
        ParseUntil(() => NextIsReady);
        var outcome = TakeNext();
        if (outcome.Error is not null)
        {
            ExceptionDispatchInfo.Throw(outcome.Error);
        }

        return outcome.Parsed;
    }

    /// <summary>Stops the workers, by leaving them nothing to claim.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _nextToParse = _migrations.Count;
            Monitor.PulseAll(_gate);
        }
    }

    private Outcome TakeNext()
    {
        lock (_gate)
        {
            var outcome = _outcomes[_nextToTake] ?? throw new UnreachableException();
            _outcomes[_nextToTake] = null;
            _nextToTake++;
            _bytesAhead -= outcome.Bytes;
            Monitor.PulseAll(_gate);
            return outcome;
        }
    }

    private void ParseUntil(Func<bool> isDone)
    {
        while (TryClaim(isDone, out var index))
        {
            Store(index, Parse(_migrations[index]));
        }
    }

    /// <summary>Waits for a migration that this thread may parse. Returns false once the caller is done.</summary>
    private bool TryClaim(Func<bool> isDone, out int index)
    {
        lock (_gate)
        {
            while (!isDone())
            {
                var replayNeedsIt = _nextToParse == _nextToTake;
                if (!AllAreClaimed && (HasRoom || replayNeedsIt))
                {
                    index = _nextToParse;
                    _nextToParse++;
                    return true;
                }

                Monitor.Wait(_gate);
            }

            index = -1;
            return false;
        }
    }

    private Outcome Parse(Migration migration)
    {
        try
        {
            var parsed = migration.Kind == MigrationKind.NotSql ? null : _parse(migration);
            return new Outcome(parsed, Error: null);
        }
        catch (Exception error)
        {
            // The error is thrown when the replay reaches this migration, so that errors come in a fixed order.
            return new Outcome(Parsed: null, error);
        }
    }

    private void Store(int index, Outcome outcome)
    {
        lock (_gate)
        {
            _outcomes[index] = outcome;
            _bytesAhead += outcome.Bytes;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>How much may have been parsed that the replay has not taken yet.</summary>
    private readonly record struct Lead(int Migrations, long Bytes);

    /// <summary>What came of parsing one migration. Both parts are null for one that is not SQL.</summary>
    private sealed record Outcome(ParsedMigration? Parsed, Exception? Error)
    {
        public int Bytes => Parsed?.Script.Sql.Length ?? 0;
    }
}

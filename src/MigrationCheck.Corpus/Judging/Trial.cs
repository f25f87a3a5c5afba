using MigrationCheck.Corpus.Rows;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>One run of a migration on one variant's rows. It carries on past each failure.</summary>
internal sealed class Trial
{
    private const string TablesWithRows = $"SELECT * FROM {StandIns.JudgeSchema}.tables_with_rows()";
    private readonly Stage _stage;
    private readonly Recovery _recovery;
    private HashSet<(string, string)>? _held;
    private bool _timedOut;

    private Trial(Stage stage, RowWriter writer, Variant variant) =>
        (_stage, _recovery, Variant) = (stage, new Recovery(stage, writer), variant);

    public Variant Variant { get; }

    public List<Observation> Observations { get; } = [];

    /// <summary>The tables that held rows once filled, by object id.</summary>
    public HashSet<long> Filled { get; private init; } = [];

    /// <summary>Whether it keeps <see cref="Held"/>, which costs too much to keep for every variant.</summary>
    public bool WatchesRows => Variant == Variant.Set || Variant == Variant.Null;

    /// <summary>The tables that held rows as a statement began.</summary>
    public Dictionary<Step, HashSet<(string Schema, string Name)>> Held { get; } = [];

    /// <summary>The statements that ran on rows as the migration itself had left them.</summary>
    public HashSet<Step> Reached { get; } = [];

    /// <summary>The statements that name a column whose values were made up after an earlier failure.</summary>
    public HashSet<Step> OnMadeUpValues { get; } = [];

    /// <summary>What each preflight query answered; null when it failed or returned no single boolean.</summary>
    public Dictionary<string, bool?> Preflights { get; } = [];

    public static Trial Run(Stage stage, Experiment experiment, Variant variant)
    {
        var writer = new RowWriter(stage.Session, experiment.Solver);
        var trial = new Trial(stage, writer, variant)
        {
            Filled = writer.Fill(experiment.Before, experiment.Tables, variant),
        };
        foreach (var query in experiment.Preflights)
        {
            trial.Preflights[query] = stage.Session.TryQuery(query) is [{ Values: ["t" or "f"] } row]
                ? row.Flag(0)
                : null;
        }

        foreach (var step in experiment.Steps)
        {
            if (
                !trial.Run(step)
                && (
                    trial._timedOut
                    || step == experiment.Steps[^1]
                    || !trial._recovery.GetPast(step, trial.Observations[^1])
                )
            )
            {
                break;
            }
        }

        return trial;
    }

    // PostgreSQL drops first, then changes types, then adds columns; any leading part of that order acts as it does in the whole.
    private static int Pass(Step piece) =>
        piece.StartsWith("drop") || (piece.StartsWith("alter") && piece.Has("drop")) ? 0
        : piece.RetypedColumn is not null ? 1
        : piece.StartsWith("add")
        && piece.WordAt(1) is not ("constraint" or "primary" or "unique" or "check" or "foreign" or "exclude" or "not")
            ? 2
        : 3;

    private HashSet<(string, string)> ReadTablesWithRows() =>
        [.. _stage.Session.QueryPrepared(TablesWithRows).Select(row => (row[0], row[1]))];

    private bool Run(Step step)
    {
        if (!step.IsInert && WatchesRows)
        {
            Held[step] = _held ??= ReadTablesWithRows();
        }

        var held = _held;
        _held = null;

        if (!_recovery.Clouds(step))
        {
            Reached.Add(step);
        }

        if (_recovery.ReadsMadeUpValues(step))
        {
            OnMadeUpValues.Add(step);
        }

        // Text that was made to be cast comes back in PostgreSQL's own spelling, which loses nothing.
        var values = Variant.Name == Variant.CastableName ? null : ValueLoss.Watch(_stage.Session, step);
        if (RunWithTimeLimit(step) is not { } error)
        {
            values?.Changes().ToList().ForEach(change => Note(change, step));
            _recovery.Follow(step);
            _held =
                step.IsInert || (step.Redefines && !step.Has("rename") && !step.Has("schema") && !step.Has("partition"))
                    ? held
                    : null;
            return true;
        }

        if (error.SqlState == PostgresErrorCodes.QueryCanceled)
        {
            _timedOut = true;
            Reached.Remove(step);
            return false;
        }

        var noted = Observations.Count;
        if (step.Pieces is { Count: > 1 } pieces)
        {
            TryOneByOne(step, pieces);
        }

        if (Observations.Count == noted)
        {
            NoteFailure(error, step, step.Pieces is [var only] ? only : step, step);
        }

        return false;
    }

    // A loop that walks from the first id to the last would take hours between the extremes, and takes milliseconds otherwise.
    private PostgresException? RunWithTimeLimit(Step step)
    {
        if (!Variant.IsExtreme || !step.StartsWith("do") || !step.Mentions("loop"))
        {
            return _stage.Run(step);
        }

        _stage.Session.Run("SET statement_timeout = '1s'");
        var error = _stage.Run(step);
        _stage.Session.Run("RESET statement_timeout");
        return error;
    }

    private void TryOneByOne(Step step, List<Step> pieces)
    {
        var accepted = new List<Step>();
        foreach (var piece in pieces.OrderBy(Pass))
        {
            var attempt = Step.Parse(step.With([.. accepted, piece]));
            var error = _stage.Session.Undoing(() => _stage.Run(attempt));
            if (error is null)
            {
                accepted.Add(piece);
            }
            else if (!error.SqlState.StartsWith("42", StringComparison.Ordinal))
            {
                // Class 42 here means that the subcommand needs one that was left out.
                NoteFailure(error, step, piece, attempt);
            }
        }
    }

    // PostgreSQL names only the first column that holds NULL. Setting that one aside shows the next.
    private void NoteFailure(PostgresException first, Step step, Step piece, Step attempt) =>
        _stage.Session.Undoing(() =>
        {
            var seen = new HashSet<(string?, string?)>();
            for (var error = first; error is not null && seen.Add((error.TableName, error.ColumnName)); )
            {
                Note(Observation.Of(error, step, piece), piece);
                error = _recovery.SetAside(error) && _stage.Run(attempt) is { SqlState: "23502" } next ? next : null;
            }

            return seen;
        });

    private void Note(Observation observation, Step piece)
    {
        // An UPDATE checks foreign keys again for rows of its own transaction, which a database with old unvalidated rows would not.
        var isDoubtful =
            _recovery.Explains(observation, piece)
            || (
                Variant == Variant.Unvalidated
                && !observation.Step.Redefines
                && observation is { Weight: not Weight.Decisive }
            );
        Observations.Add(
            observation with
            {
                Variant = Variant.Name,
                Weight = isDoubtful ? Weight.Doubtful : observation.Weight,
            }
        );
    }
}

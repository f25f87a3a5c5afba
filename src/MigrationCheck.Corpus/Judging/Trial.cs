using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>One run of a migration on one variant's rows. It carries on past each failure.</summary>
internal sealed class Trial
{
    private const string TablesWithRowsQuery = $"SELECT * FROM {StandIns.JudgeSchema}.tables_with_rows()";
    private readonly Stage _stage;
    private readonly Recovery _recovery;
    private readonly DeferredChecks _deferred;

    // The last answer of that query. It is null after a statement that may have changed the answer.
    private HashSet<(string Schema, string Name)>? _knownTablesWithRows;

    private Trial(Stage stage, RowWriter writer, Variant variant)
    {
        _stage = stage;
        _recovery = new Recovery(stage, writer);
        _deferred = new DeferredChecks(stage.Session);
        Variant = variant;
    }

    private enum StepResult
    {
        Succeeded,
        Failed,
        Abandoned,
    }

    /// <summary>
    /// The order in which PostgreSQL runs the subcommands of an ALTER TABLE. Taken in this order, the first few act
    /// alone as they do in the whole statement.
    /// </summary>
    private enum AlterPass
    {
        Drop,
        ChangeType,
        AddColumn,
        Other,
    }

    public Variant Variant { get; }

    public List<Observation> Observations { get; } = [];

    /// <summary>The tables that held rows once filled, by object id.</summary>
    public HashSet<long> Filled { get; private init; } = [];

    /// <summary>Whether it keeps <see cref="TablesWithRows"/>, which costs too much for every variant.</summary>
    public bool WatchesRows => Variant == Variant.Set || Variant == Variant.Null;

    /// <summary>For each statement, the tables that held rows as it began.</summary>
    public Dictionary<Step, HashSet<(string Schema, string Name)>> TablesWithRows { get; } = [];

    /// <summary>The statements that ran on rows as the migration itself had left them.</summary>
    public HashSet<Step> Reached { get; } = [];

    /// <summary>The statements that name a column whose values were made up after an earlier failure.</summary>
    public HashSet<Step> OnMadeUpValues { get; } = [];

    /// <summary>What each preflight query answered; null when it failed or returned no single boolean.</summary>
    public Dictionary<string, bool?> Preflights { get; } = [];

    public static Trial Run(Sandbox sandbox, Experiment experiment, Variant variant)
    {
        var trial = sandbox.Run(stage => RunOn(stage, experiment, variant));
        if (trial._stage.RefusedForPendingEvents.Count == 0)
        {
            return trial;
        }

        foreach (var (step, error) in PendingEvents.Find(sandbox, experiment, variant))
        {
            trial.Observations.Add(Observation.Of(error, step, piece: step) with { Variant = variant.Name });
        }

        return trial;
    }

    public bool HadRows(Step step, string schema, string table) =>
        TablesWithRows.TryGetValue(step, out var tables) && tables.Contains((schema, table));

    public bool FailedAt(Step step) => Observations.Exists(seen => seen.Step == step && seen.SqlState is not null);

    private static Trial RunOn(Stage stage, Experiment experiment, Variant variant)
    {
        var writer = new RowWriter(stage.Session, experiment.Solver);
        var filled = writer.Fill(experiment.Before, experiment.Tables, variant);
        var trial = new Trial(stage, writer, variant) { Filled = filled };
        trial.RunPreflights(experiment.Preflights);
        trial.RunSteps(experiment);
        return trial;
    }

    private void RunPreflights(IReadOnlyList<string> queries)
    {
        foreach (var query in queries)
        {
            var rows = _stage.Session.TryQuery(query);
            Preflights[query] = rows is [{ Values: ["t" or "f"] } row] ? row.Flag(0) : null;
        }
    }

    private void RunSteps(Experiment experiment)
    {
        foreach (var step in experiment.Steps)
        {
            var canGoOn = RunStep(step) switch
            {
                StepResult.Succeeded => PassesDeferredChecks(step, experiment),
                StepResult.Failed => step != experiment.Steps[^1] && _recovery.GetPast(step, failure: Observations[^1]),
                _ => false,
            };
            if (!canGoOn)
            {
                break;
            }
        }
    }

    /// <summary>Where a real deploy would commit, notes the deferred check that would fail.</summary>
    private bool PassesDeferredChecks(Step step, Experiment experiment)
    {
        if (!experiment.MayDeferChecks)
        {
            return true;
        }

        _deferred.NoteSuccess(step);
        if (!experiment.CommitsAfter.Contains(step) || _deferred.Outstanding is not { } failure)
        {
            return true;
        }

        NoteDeferred(failure);
        return false;
    }

    private void NoteDeferred(StepError failure) =>
        Note(Observation.Of(failure.Error, failure.Step, piece: failure.Step), failure.Step);

    private StepResult RunStep(Step step)
    {
        NoteRowsBefore(step);

        // Text that was made to be cast comes back in PostgreSQL's own spelling, which loses nothing.
        var valueLoss = Variant.Name == Variant.CastableName ? null : ValueLoss.Watch(_stage.Session, step);
        var error = RunWithTimeLimit(step);
        if (error is not null || MayChangeTablesWithRows(step))
        {
            _knownTablesWithRows = null;
        }

        if (error is null)
        {
            foreach (var change in valueLoss?.Changes() ?? [])
            {
                Note(change, step);
            }

            _recovery.NoteSuccess(step);
            return StepResult.Succeeded;
        }

        if (error.SqlState == PostgresErrorCodes.QueryCanceled)
        {
            Reached.Remove(step);
            return StepResult.Abandoned;
        }

        // The statement only made an earlier one's deferred check run.
        if (_deferred.IsOutstanding(error) && _deferred.Outstanding is { } failure)
        {
            NoteDeferred(failure);
            return StepResult.Abandoned;
        }

        NoteAllFailures(step, error);
        return StepResult.Failed;
    }

    private void NoteRowsBefore(Step step)
    {
        if (WatchesRows && !step.IsInert)
        {
            _knownTablesWithRows ??= ReadTablesWithRows();
            TablesWithRows[step] = _knownTablesWithRows;
        }

        if (!_recovery.NamesEmptiedTable(step))
        {
            Reached.Add(step);
        }

        if (_recovery.ReadsMadeUpValues(step))
        {
            OnMadeUpValues.Add(step);
        }
    }

    private HashSet<(string Schema, string Name)> ReadTablesWithRows() =>
        [.. _stage.Session.QueryPrepared(TablesWithRowsQuery).Select(row => (row[0], row[1]))];

    private static bool MayChangeTablesWithRows(Step step)
    {
        if (step.IsInert)
        {
            return false;
        }

        return !step.Redefines || step.Has("rename") || step.Has("schema") || step.Has("partition");
    }

    // A loop from the first id to the last would take hours between the extremes, and takes milliseconds otherwise.
    private PostgresException? RunWithTimeLimit(Step step)
    {
        var mayRunForHours = Variant.IsExtreme && step.StartsWith("do") && step.Mentions("loop");
        if (!mayRunForHours)
        {
            return _stage.Run(step);
        }

        _stage.Session.Run("SET statement_timeout = '1s'");
        var error = _stage.Run(step);
        _stage.Session.Run("RESET statement_timeout");
        return error;
    }

    /// <summary>Blames each subcommand that fails, or else the statement as a whole.</summary>
    private void NoteAllFailures(Step step, PostgresException error)
    {
        var pieces = step.Pieces;
        var notedBefore = Observations.Count;
        if (pieces.Count > 1)
        {
            TryOneByOne(step, pieces);
        }

        if (Observations.Count == notedBefore)
        {
            var piece = pieces.Count == 1 ? pieces[0] : step;
            NoteFailure(error, step, piece, attempt: step);
        }
    }

    private void TryOneByOne(Step step, List<Step> pieces)
    {
        var accepted = new List<Step>();
        foreach (var piece in pieces.OrderBy(PassOf))
        {
            var attempt = Step.Parse(step.WithOnly([.. accepted, piece]));
            var error = _stage.Session.Undoing(() => _stage.Run(attempt));
            if (error is null)
            {
                accepted.Add(piece);
                continue;
            }

            var needsOmittedPiece = ServerStates.IsSyntaxOrNameError(error.SqlState);
            if (!needsOmittedPiece)
            {
                NoteFailure(error, step, piece, attempt);
            }
        }
    }

    private static AlterPass PassOf(Step piece)
    {
        if (piece.StartsWith("drop") || (piece.StartsWith("alter") && piece.Has("drop")))
        {
            return AlterPass.Drop;
        }

        if (piece.RetypedColumn is not null)
        {
            return AlterPass.ChangeType;
        }

        var isConstraint =
            piece.WordAt(1) is "constraint" or "primary" or "unique" or "check" or "foreign" or "exclude" or "not";
        return piece.StartsWith("add") && !isConstraint ? AlterPass.AddColumn : AlterPass.Other;
    }

    /// <summary>PostgreSQL names only the first column that holds NULL. Setting that aside shows the next.</summary>
    /// <param name="attempt">The statement that was run, which may have only some of the subcommands.</param>
    private void NoteFailure(PostgresException firstError, Step step, Step piece, Step attempt) =>
        _stage.Session.Undoing(() =>
        {
            var notedColumns = new HashSet<(string? Table, string? Column)>();
            var error = firstError;
            while (error is not null)
            {
                var isNewColumn = notedColumns.Add((error.TableName, error.ColumnName));
                if (!isNewColumn)
                {
                    return;
                }

                Note(Observation.Of(error, step, piece), piece);
                error = NextNullFailure(error, attempt);
            }
        });

    private PostgresException? NextNullFailure(PostgresException error, Step attempt)
    {
        if (!_recovery.SetNullsAside(error))
        {
            return null;
        }

        var next = _stage.Run(attempt);
        return next is { SqlState: PostgresErrorCodes.NotNullViolation } ? next : null;
    }

    private void Note(Observation observation, Step piece)
    {
        // An UPDATE checks the foreign keys of rows that its own transaction wrote, as ours were. It would not check
        // those of a real database's old, unvalidated rows.
        var mayBeRecheck = Variant == Variant.Unvalidated && observation.Rule == RuleIds.BadWrite;
        var isDoubtful = mayBeRecheck || _recovery.MayHaveCaused(observation, piece);
        var weight = isDoubtful ? Weight.Doubtful : observation.Weight;
        Observations.Add(observation with { Variant = Variant.Name, Weight = weight });
    }
}

using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using Npgsql;

namespace MigrationCheck.Corpus.Regression;

/// <summary>What PostgreSQL did with each statement of a file, which runs in one session.</summary>
internal sealed class Transcript
{
    private const string HasTemporaryRelations =
        "SELECT EXISTS (SELECT FROM pg_catalog.pg_class WHERE relnamespace = pg_catalog.pg_my_temp_schema())";

    private readonly Session _session;
    private readonly Exclusions _exclusions = new();

    private Transcript(Session session) => _session = session;

    public AcceptedHistory History { get; } = new();

    /// <summary>The statements of the file that PostgreSQL accepted, even if they were rolled back later.</summary>
    public HashSet<Step> Accepted { get; } = [];

    /// <summary>The refusals of DDL that count.</summary>
    public List<Refusal> Refusals { get; } = [];

    /// <summary>For each other refusal of DDL, why it does not count.</summary>
    public List<Exclusion> Excluded { get; } = [];

    public int NotRun { get; private set; }

    public static Transcript Of(Session session, RegressionFile setup, RegressionFile file)
    {
        var transcript = new Transcript(session);
        setup.Steps.ForEach(transcript.Run);
        transcript.ForgetOutcomes();
        file.Steps.ForEach(transcript.Run);
        transcript.History.RollBack();
        return transcript;
    }

    // A concurrent build that fails on the rows leaves an invalid index behind.
    private static bool LeavesIndex(Step step, PostgresException error)
    {
        var failsOnRows = error.SqlState == PostgresErrorCodes.UniqueViolation;
        return step is { CreatesIndex: true, IsConcurrent: true } && failsOnRows;
    }

    private void ForgetOutcomes()
    {
        Accepted.Clear();
        Refusals.Clear();
        Excluded.Clear();
        NotRun = 0;
    }

    private void Run(Step step)
    {
        if (!StatementKinds.MayRun(step))
        {
            NotRun++;
            _exclusions.NoteNotRun(step);
            return;
        }

        if (Send(step) is { } error)
        {
            Refuse(step, error);
        }
        else
        {
            Accepted.Add(step);
            _exclusions.NoteAccepted(step);
            History.Accept(step);
        }

        if (!_session.IsConnected)
        {
            Reconnect();
        }

        if (!History.IsInTransaction && !_session.Query(HasTemporaryRelations)[0].Flag(0))
        {
            History.EndDeploy();
        }
    }

    private PostgresException? Send(Step step)
    {
        try
        {
            // A query asks for its rows as text, because some types have no binary form.
            _session.Query(step.Sql);
            return null;
        }
        catch (PostgresException error)
        {
            return error;
        }
    }

    // Npgsql closes the connection on an error of class XX, with which PostgreSQL refuses a few odd statements.
    private void Reconnect()
    {
        _session.Disconnect();
        History.RollBack();
        _session.Run(History.Settings.Select(step => step.Sql));
    }

    private void Refuse(Step step, PostgresException error)
    {
        var exclusion = _exclusions.Of(error);
        if (exclusion is Exclusion.AbsentFixture or Exclusion.AbsentRoleOrTablespace)
        {
            _exclusions.NoteNotRun(step);
        }

        if (StatementKinds.IsDdl(step))
        {
            CountRefusal(step, error, exclusion);
        }

        if (LeavesIndex(step, error))
        {
            History.Accept(step);
            return;
        }

        History.Refuse(step);
    }

    private void CountRefusal(Step step, PostgresException error, Exclusion? exclusion)
    {
        if (exclusion is { } reason)
        {
            Excluded.Add(reason);
            return;
        }

        Refusals.Add(new Refusal(step, error, History.ChangeEndingIn(step)));
    }
}

/// <param name="Change">The change whose last statement is the refused one.</param>
internal sealed record Refusal(Step Step, PostgresException Error, Change Change);

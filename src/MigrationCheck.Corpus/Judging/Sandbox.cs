using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Runs experiments on a database and leaves it as it was.</summary>
internal sealed class Sandbox(Database database, StandIns standIns)
{
    // Sequences advance even when a transaction rolls back, and later migrations may count on the ids they hand out.
    private const string ReadSequences = """
        SELECT coalesce(json_agg(json_build_object('id', seqrelid, 'value', last_value, 'called', is_called)), '[]')
        FROM pg_sequence, pg_get_sequence_data(seqrelid)
        """;

    private const string RestoreSequences = """
        SELECT setval(id, value, called)
        FROM json_to_recordset($1::json) AS saved (id oid, value int8, called bool), pg_get_sequence_data(id)
        WHERE (value, called) <> (last_value, is_called)
        """;

    private readonly string _savedSequences = database.Session.QueryPrepared(ReadSequences)[0][0];

    /// <summary>Whether each experiment gets a copy of the database, because the migration needs a commit.</summary>
    public bool UsesCopies { get; set; }

    public T Run<T>(Func<Stage, T> experiment) => UsesCopies ? RunOnCopy(experiment) : RunInPlace(experiment);

    /// <summary>Runs an experiment that may commit.</summary>
    public T RunOnCopy<T>(Func<Stage, T> experiment)
    {
        using var copy = database.Copy();
        return RunOn(copy.Session, experiment, mayCommit: true);
    }

    private T RunInPlace<T>(Func<Stage, T> experiment)
    {
        var result = RunOn(database.Session, experiment, mayCommit: false);
        database.Session.QueryPrepared(RestoreSequences, _savedSequences);
        return result;
    }

    private T RunOn<T>(Session session, Func<Stage, T> experiment, bool mayCommit)
    {
        // The seed makes random() repeatable. The scan counters start from zero only after a flush.
        session.Run("SELECT setseed(0), pg_stat_force_next_flush()");
        return session.RolledBack(() => experiment(new Stage(session, standIns, mayCommit)));
    }
}

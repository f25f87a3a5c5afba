using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// The writes that come after one statement, but before a foreign key is checked for it. Those are the other writes of
/// that statement, and for a deferred key the rest of the transaction. Ask once the migration has run.
/// </summary>
internal sealed class LaterWrites(Write write, Constraint key)
{
    private readonly int _position = write.Log.Count;
    private readonly int? _transaction = WaitsForCommit(write.Step, key) ? write.Log.Transaction : null;

    /// <summary>Those that go to a table, with the statement itself if it does.</summary>
    public IEnumerable<LoggedWrite> To(Table table) => From(table).Where(IsInTime);

    /// <summary>
    /// Whether the table gained rows in time and none too late, so that its present rows can be judged by.
    /// </summary>
    public bool AreAllInTime(Table table)
    {
        var additions = From(table).Where(logged => logged.Write is Insert).ToList();
        return additions.Count > 0 && additions.TrueForAll(IsInTime);
    }

    private static bool WaitsForCommit(Step step, Constraint key) =>
        step.Database.Transaction.Opener != TransactionOpener.None && step.Database.Transaction.IsDeferred(key);

    private IEnumerable<LoggedWrite> From(Table table) =>
        write.Log.To(table).Reverse().TakeWhile(logged => logged.Position >= _position);

    private bool IsInTime(LoggedWrite logged) =>
        IsInSameStatement(logged.Site) || (_transaction is not null && logged.Transaction == _transaction);

    private bool IsInSameStatement(Site site) =>
        ReferenceEquals(site.Script, write.Step.Site.Script)
        && site.Statement.Text.Span == write.Step.Site.Statement.Text.Span;
}

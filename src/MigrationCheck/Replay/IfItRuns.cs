using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay;

/// <summary>
/// Comes before an operation that a migration's code may or may not send. The replay skips such an operation where it
/// cannot succeed, so this is the rules' chance to say that it cannot.
/// </summary>
/// <param name="Unguarded">The step as it would be with nothing around it. It never takes effect.</param>
internal sealed record IfItRuns(Step Unguarded) : Operation
{
    public static void Show(Step guarded, IReplayObserver observer)
    {
        var frame = guarded.Frame;
        if (frame.CodeGuard is CodeGuard.None or CodeGuard.Handler || frame.IsInBlock || frame.Calls.Count > 0)
        {
            return;
        }

        if (WithoutGuard(guarded) is { } unguarded && !Redundancy.DoesNothing(unguarded))
        {
            observer.Before(new Step(guarded.Database, guarded.Site, new IfItRuns(unguarded), frame));
        }
    }

    /// <summary>Null when nothing can be said of the operation's table.</summary>
    private static Step? WithoutGuard(Step step)
    {
        if (step.Operation is not TableOperation { Table: var target })
        {
            return new Step(step.Database, step.Site, step.Operation, Frame.TopLevel);
        }

        var relation = step.Catalog.FindRelation(target.Name);
        var isMissing = relation is null && !target.IfExists && step.IsMissing(target.Name);
        var table = isMissing
            ? new Table(step.Catalog.SchemaFor(target.Name), target.Name.Name) { IsAssumed = true }
            : relation as Table;
        if (table is null)
        {
            return null;
        }

        return new Step(step.Database, step.Site, step.Operation, Frame.TopLevel)
        {
            Table = table,
            Column = step.Operation is ColumnOperation change ? Step.ColumnOf(table, change.Column) : null,
            TableIsMissing = isMissing,
        };
    }
}

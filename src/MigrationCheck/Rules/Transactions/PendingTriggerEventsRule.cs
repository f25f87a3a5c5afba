using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Transactions;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Transactions;

/// <summary>Reports a command that PostgreSQL refuses because earlier writes left deferred checks waiting.</summary>
internal sealed class PendingTriggerEventsRule : IRule
{
    private const string Help =
        "Run the waiting checks first with SET CONSTRAINTS ALL IMMEDIATE, or commit the write before this statement.";

    public RuleDescriptor Descriptor => RuleCatalog.PendingTriggerEvents;

    public bool LooksAt(Operation operation) => operation is TableOperation or DropObjects;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.Swallows(SqlStates.ObjectInUse) || IdleTables.EventsInTheWay(step) is not [var pending, ..])
        {
            return;
        }

        var waiting = pending.Source is Trigger ? pending.Source.Description : $"check of {pending.Source.Description}";
        var message =
            $"This fails if {EarlierStatements.Describe(pending.Site, step.Site)} writes a row of "
            + $"{pending.Table.DisplayName}, because the deferred {waiting} is then still pending.";
        var fix = step.Text is null ? null : new Rewrite { Before = ["SET CONSTRAINTS ALL IMMEDIATE"] };
        outcomes.Report(
            new Violation(Targets.Of(pending.Table), message)
            {
                Preflight = WritesAnyRow(step),
                Remedy = () => new Remedy(Help, fix),
            }
        );
    }

    /// <summary>Where the deploy has written no row so far, nothing is pending.</summary>
    private static PreflightQuery? WritesAnyRow(Step step)
    {
        var writes = step.Database.Deploy.Projection.WrittenRows;
        return PreflightQuery.AnyOf(
            writes.Select(rows => Preflights.Ask(step, Preflights.HasAny(rows), surelyFails: null))
        );
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Routines;

/// <summary>Reports a trigger or routine that still uses a column or table that the deploy drops or renames.</summary>
internal sealed class RoutineUsesRemovedNameRule : IRule
{
    private const int MaxUsersNamed = 3;

    public RuleDescriptor Descriptor => RuleCatalog.RoutineUsesRemovedName;

    public bool LooksAt(Operation operation) => operation is DataOperation or CallRoutine or DeployEnded;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Catalog.RemovedNames.Count == 0 || !MayRunRoutines(step))
        {
            return;
        }

        var lost = new LostNameIndex(step);
        if (lost.IsEmpty)
        {
            return;
        }

        var search = new StaleUses(step.Catalog, lost);
        var isAtEnd = step.Operation is DeployEnded;
        var uses = isAtEnd ? search.Anywhere() : search.ReachedBy(step.Operation, step.Frame);
        foreach (var ofOneName in uses.GroupBy(use => TargetOf(use.Removed)))
        {
            outcomes.Report(isAtEnd ? LeftBehind([.. ofOneName]) : FailsHere(ofOneName.First()));
        }
    }

    private static bool MayRunRoutines(Step step)
    {
        if (step.Operation is CallRoutine call)
        {
            return step.Catalog.FindRoutine(call.Call) is not null;
        }

        if (step.Operation is not DataOperation write)
        {
            return true;
        }

        var family = step.Table?.WithDescendants() ?? [];
        var hasTriggers = family.Any(table => table.IsPartition || table.Attachments.Count > 0);
        var mayWriteRows = write is Insert or Truncate || family.Any(table => step.Rows.MayHoldRows(table));
        return hasTriggers && mayWriteRows && !step.Database.Transaction.IsReplica;
    }

    private static Violation LeftBehind(List<StaleUse> uses)
    {
        var removed = uses[0].Removed;
        var users = uses.Select(use => use.User).Distinct().Order(StringComparer.Ordinal).ToList();
        var effect =
            users.Count == 1
                ? "still uses that name and fails when it runs"
                : "still use that name and fail when they run";
        var message =
            $"{Phrases.Capitalize(Describe(removed))} is {WhatHappened(removed)}, but {Listed(users)} {effect}.";
        const string Help = "In the same change, replace what uses the name with a version that does not, or drop it.";
        return new Violation(TargetOf(removed), message)
        {
            SqlState = uses[0].SqlState,
            Site = removed.Site,
            Remedy = () => new Remedy(Help),
        };
    }

    private static Violation FailsHere(StaleUse use)
    {
        var message =
            $"This statement runs {use.User}, which fails because it still uses {Describe(use.Removed)} "
            + $"after that is {WhatHappened(use.Removed)}.";
        const string Help =
            "Before this statement, replace what uses the name with a version that does not, or drop it.";
        return new Violation(TargetOf(use.Removed), message)
        {
            SqlState = use.SqlState,
            // Later statements, and the end of the deploy, would report the same cause.
            Explains = [RuleCatalog.RoutineUsesRemovedName],
            Remedy = () => new Remedy(Help),
        };
    }

    private static string Listed(List<string> users)
    {
        var namesAll = users.Count <= MaxUsersNamed;
        return Phrases.List(
            namesAll ? users : [.. users[..(MaxUsersNamed - 1)], $"{users.Count - MaxUsersNamed + 1} others"]
        );
    }

    private static Target TargetOf(RemovedName removed) =>
        new(removed.Schema.Name, removed.Relation, removed.Item is Column ? removed.Name : null);

    private static string Describe(RemovedName removed) =>
        removed.Item switch
        {
            Column => $"column {TargetOf(removed)}",
            View => $"view {TargetOf(removed)}",
            _ => $"table {TargetOf(removed)}",
        };

    private static string WhatHappened(RemovedName removed) =>
        removed.Item switch
        {
            { IsDropped: true } => "dropped",
            Relation relation => $"renamed to {relation.DisplayName}",
            _ => $"renamed to {removed.Item.Name}",
        };
}

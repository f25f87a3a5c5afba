using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Messages;

/// <summary>
/// Words a finding about rows that the deploy has visibly worked on, though not provably enough. It lowers the finding
/// to a warning, and never removes it.
/// </summary>
internal static class Preparation
{
    /// <summary>The deploy's latest statement that worked on one of these tables or columns.</summary>
    public static SeenStatement? Of(Step step, IEnumerable<CatalogObject> subjects) =>
        step.Database.Deploy.Intentions.LatestOn(subjects);

    /// <param name="seen">Null when nothing prepares the rows, which leaves the violation as it is.</param>
    /// <param name="unproved">What the statement would have to do, such as "leave no duplicates".</param>
    public static Violation After(this Violation violation, SeenStatement? seen, string unproved)
    {
        if (seen is null)
        {
            return violation;
        }

        var failure = violation.Message.TrimEnd('.');
        return violation with { IsWarning = true, Message = $"{failure}; {seen} is not proved to {unproved}." };
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>The objection to ONLY, for a change that a table's children must share.</summary>
internal static class OnlyParent
{
    /// <summary>Null unless the statement says ONLY and the table has children.</summary>
    /// <param name="change">For example, "renaming users.name".</param>
    public static Objection? Refusal(Step step, string change, string sqlState = SqlStates.InvalidTableDefinition)
    {
        if (!step.Only || step.Table is not { Children: [var child, ..] })
        {
            return null;
        }

        var message = $"{change} must also apply to {child.DisplayName}, which ONLY leaves out";
        return new Objection(sqlState, message, "Leave out ONLY.").Given(child);
    }
}

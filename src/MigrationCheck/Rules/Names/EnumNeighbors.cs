using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Checks the label that <c>ADD VALUE ... BEFORE</c> or <c>AFTER</c> names.</summary>
internal static class EnumNeighbors
{
    public static Violation? Missing(Step step)
    {
        if (StatementNames.OperationsOf(step) is not [AddEnumLabel { Neighbor: { } neighbor } add])
        {
            return null;
        }

        if (step.Catalog.FindType(add.Type) is not EnumType type || !step.SeemsThere(type))
        {
            return null;
        }

        // PostgreSQL skips or refuses a value that is already there before it looks for the neighbour.
        if (type.Labels.Contains(neighbor) || type.Labels.Contains(add.Label))
        {
            return null;
        }

        var isSure = step.Catalog.IsCertain(type);
        if (!isSure && !OldDoubt.LooksMisspelt(neighbor, type.Labels))
        {
            return null;
        }

        var message = $"Type {type.DisplayName} has no value '{neighbor}'{Phrases.Suggestion(neighbor, type.Labels)}";
        var violation = new Violation(Targets.Of(type), message)
        {
            SqlState = SqlStates.InvalidParameterValue,
            Remedy = () => new Remedy("Name a value that the type has, or leave out BEFORE and AFTER."),
        };
        return violation.WarningUnless(isSure);
    }
}

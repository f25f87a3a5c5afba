using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Constraints;

/// <summary>
/// Checks a new exclusion constraint. Its operators are not read, so any two rows that it covers may clash.
/// </summary>
internal static class Exclusions
{
    public static Violation? Of(Step step, Table table, AddConstraint add)
    {
        if (add.Index?.Bind(table) is not { } shape || step.Frame.Swallows(SqlStates.ExclusionViolation))
        {
            return null;
        }

        if (step.Rows.Of(table) is [{ IsSingleRow: true }] && table.Children.Count == 0)
        {
            return null;
        }

        var coversRows = step.Rows.IsPossible(table, only: !table.IsPartitioned, (holder, group) =>
            Uniqueness.KeyOf(step.Rows, shape.For(holder), group).Covers
        );
        if (!coversRows)
        {
            return null;
        }

        var name = add.NameOf(table);
        var columns = shape.Reads.Distinct().ToList();
        var message = $"Exclusion constraint {name} fails if two existing rows of {table.DisplayName} conflict.";
        var violation = new Violation(Targets.Of(table, columns, name), message)
        {
            SqlState = SqlStates.ExclusionViolation,
            Columns = columns,
            Remedy = () => new Remedy("Change or remove the rows that conflict first."),
        };
        return violation.After(Preparation.Of(step, [table, .. columns]), "leave no conflict");
    }
}

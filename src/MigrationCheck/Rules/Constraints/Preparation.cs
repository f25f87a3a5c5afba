using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Constraints;

/// <summary>
/// Recognizes a deploy that prepares the very rows that it then constrains, in a way too involved to prove.
/// Its author has done what a finding would ask for, so the rules that never block stay silent.
/// </summary>
internal static class Preparation
{
    public static bool ForCheck(Step step, Constraint check) =>
        IsComputed(step, check.Table)
        || check.Columns.Any(column => Unknowns(step, column).Any())
        // Constants that the deploy chose itself, tested by a function that cannot be worked out here.
        || step.Rows.Of(check.Table)
            .All(group =>
                check.Columns.All(column => group[column] is Constant)
                && step.Rows.Accepts(check, group) is not Constant
            );

    /// <summary>A function or pattern in USING is taken to give values that fit.</summary>
    public static bool ForConversion(AlterType change) =>
        change.Using?.Tree.Flatten().Exists(part => part.IsComputed) == true;

    public static bool IsComputed(Step step, Table table) =>
        step.Rows.Of(table) is var groups
        && groups.Any(group => group.IsComputed)
        && !groups.Any(group => group.IsArbitrary);

    public static bool IsFilledFrom(Step step, Column column, Func<Table, bool> isSource) =>
        step.Database.Deploy.Intentions.Backfills.GetValueOrDefault(column)
            ?.Exists(backfill => backfill.Reads.OfType<Table>().Any(isSource)) == true;

    /// <summary>What the deploy has written into the column that is not a constant or a column of the same row.</summary>
    public static IEnumerable<Unknown> Unknowns(Step step, Column column) =>
        step.Database.Deploy.Intentions.Backfills.ContainsKey(column) || step.Database.Deploy.Retyped.Contains(column)
            ? step
                .Rows.Of(column.Table)
                .SelectMany(group => Written(group[column]).Where(value => !group.IsInitial(value)))
            : [];

    private static IEnumerable<Unknown> Written(Term value) =>
        value switch
        {
            Choice choice => Written(choice.Then).Concat(Written(choice.Otherwise)),
            Unknown unknown => unknown.Parts.SelectMany(Written).Prepend(unknown),
            _ => [],
        };
}

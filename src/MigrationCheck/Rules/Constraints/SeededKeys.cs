using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Constraints;

/// <summary>Proves a foreign key whose values are constants that earlier migrations inserted into its target.</summary>
internal static class SeededKeys
{
    public static bool Satisfy(Step step, Constraint key)
    {
        if (key is not { Columns: [var child], References.Columns: [{ Seeds: { } seeds }] })
        {
            return false;
        }

        return !step.Rows.IsPossible(key.Table, only: false, (holder, group) =>
            Terms.IsNotTrue(Terms.Or(step.Rows.Accepts(key, group), IsAmong(group.ValueIn(holder, child), seeds)))
        );
    }

    // Only a constant that the deploy wrote counts, since nothing is known of the values that were there.
    private static Term IsAmong(Term value, IReadOnlySet<string> seeds) =>
        value switch
        {
            Constant constant => Constant.Of(seeds.Contains(constant.Value.Value)),
            Choice choice => Terms.If(choice.Condition, IsAmong(choice.Then, seeds), IsAmong(choice.Otherwise, seeds)),
            _ => Constant.False,
        };
}

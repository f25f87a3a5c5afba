using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Partners;

/// <summary>One particular row for each source of a join, which together show that the join has a row.</summary>
/// <param name="Scope">The join's scope, in which the sources hold those rows.</param>
/// <param name="Exists">True when all of the rows exist, and satisfy the join's conditions.</param>
/// <param name="IsRefused">True when one of them would have been refused by its table, which cannot be.</param>
internal sealed record Witness(Scope Scope, Term Exists, Term IsRefused)
{
    /// <summary>This witness with a row for one more source.</summary>
    /// <param name="place">The source's index in the scope.</param>
    /// <param name="valueAt">Gives the row's value at a position, or null to leave it arbitrary.</param>
    public Witness With(int place, Func<int, Term?> valueAt, Term exists, Term isRefused) =>
        new(
            Scope: Scope.Replacing(place, Scope.Sources[place].Holding(valueAt)),
            Exists: Terms.And(Exists, exists),
            IsRefused: Terms.Or(IsRefused, Terms.And(exists, isRefused))
        );
}

using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// Values that no two rows of a group share, among the rows where none is NULL and the condition is true.
/// <c>CREATE UNIQUE INDEX ON users (lower(email)) WHERE active</c> gives one value and the condition <c>active</c>.
/// </summary>
/// <param name="NullsNotDistinct">Rows with a NULL among the values count too.</param>
internal sealed record UniqueKey(IReadOnlyList<Term> Values, Term Where, bool NullsNotDistinct = false)
{
    /// <summary>True in the rows that count.</summary>
    public Term Covers => NullsNotDistinct ? Where : Terms.All(Values.Select(Terms.IsNotNull).Prepend(Where));
}

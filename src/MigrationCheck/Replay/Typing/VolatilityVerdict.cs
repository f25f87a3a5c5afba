using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// How volatile an expression is, once the planner has put simple SQL functions in place of their calls.
/// </summary>
/// <param name="AtLeast">It surely is this volatile.</param>
/// <param name="IsExact">Every part was worked out, so it is no more volatile either.</param>
/// <param name="Cause">The part that makes it so, such as "the function now()"; null when it is immutable.</param>
internal sealed record VolatilityVerdict(Volatility AtLeast, bool IsExact, string? Cause)
{
    public static VolatilityVerdict Immutable { get; } = new(Volatility.Immutable, IsExact: true, Cause: null);

    /// <summary>The verdict on an expression that holds both parts.</summary>
    public VolatilityVerdict And(VolatilityVerdict other) =>
        (other.AtLeast > AtLeast ? other : this) with
        {
            IsExact = IsExact && other.IsExact,
        };
}

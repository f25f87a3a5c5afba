using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// The volatility of calls of the history's routines. The planner puts the body of a simple SQL function in place of
/// its call first, so such a function may turn out less volatile than it is declared.
/// </summary>
internal static class Inlining
{
    /// <param name="callers">The routines whose bodies are being read. The planner does not inline them again.</param>
    public static VolatilityVerdict VolatilityOf(
        TypingLog log,
        IReadOnlyCatalog catalog,
        IReadOnlyList<Routine> callers
    )
    {
        var routines = log.Calls.Select(call => call.Overload.Routine).OfType<Routine>().Distinct();
        return routines.Aggregate(log.Volatility, (verdict, routine) => verdict.And(OfCall(routine, catalog, callers)));
    }

    private static VolatilityVerdict OfCall(Routine routine, IReadOnlyCatalog catalog, IReadOnlyList<Routine> callers)
    {
        const int DeepestInlining = 4;

        var definition = routine.Definition;
        if (definition.Volatility == Volatility.Immutable)
        {
            return VolatilityVerdict.Immutable;
        }

        var declared = new VolatilityVerdict(definition.Volatility, IsExact: true, $"the {routine.Description}");
        if (callers.Contains(routine) || SimpleBody(definition) is not { } body)
        {
            return declared;
        }

        if (callers.Count >= DeepestInlining)
        {
            return VolatilityVerdict.Immutable with { IsExact = false };
        }

        var log = new TypingLog();
        var typer = new Typer(catalog, log);
        var value = typer.Type(body, TypeCheck.ParameterScope(catalog, definition));
        typer.Conversions.Assign(value, Types.Known(routine.Result), place: "the result", isDoubtful: false);

        var inlined = VolatilityOf(log, catalog, [.. callers, routine]);
        var needsQuery = log.Calls.Exists(call => call.Overload.IsAggregateOrWindow || call.Overload.ReturnsSet);
        if (needsQuery || inlined.AtLeast >= declared.AtLeast)
        {
            return declared;
        }

        // Whether a strict function is inlined depends on more than is looked at here.
        return inlined with
        {
            IsExact = inlined.IsExact && !definition.IsStrict,
            Cause = inlined.Cause is null ? null : declared.Cause,
        };
    }

    /// <summary>The expression of a body that is nothing but <c>SELECT expression</c>.</summary>
    private static Expr? SimpleBody(CreateRoutine definition)
    {
        if (!definition.MayBeInlined || definition.ReturnsSet)
        {
            return null;
        }

        if (definition.Body.Value is not [{ Operations: [Select { Query: var query }, ..] }])
        {
            return null;
        }

        if (query is not { With: [], From: [], Where: null, DropsRows: false, Outputs: [var output] })
        {
            return null;
        }

        return output.Value.Flatten().Exists(part => part is Subquery) ? null : output.Value;
    }
}

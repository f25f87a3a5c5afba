using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>Words why a call has no overload, and decides whether that is sure.</summary>
internal sealed class ResolutionFailure(IReadOnlyCatalog catalog, OverloadLookup lookup, TypingLog log)
{
    /// <param name="tied">The candidates that fit equally well; empty when none fits.</param>
    /// <param name="extension">A contrib extension that is not installed, but has an overload that may fit.</param>
    public void Report(Invocation call, List<Overload> overloads, List<Candidate> tied, string? extension)
    {
        var isNotFound = overloads.Count == 0 || (tied.Count == 0 && extension is not null);
        if (isNotFound)
        {
            var kind = call.IsOperator ? ProblemKind.UnknownOperator : ProblemKind.UnknownFunction;
            var notFound = new TypeProblem(kind, $"There is no {call}") { Name = call.Name, Extension = extension };
            log.Report(notFound, isDoubtful: true);
            return;
        }

        // A cast of the history's own may make an overload fit.
        if (catalog.HasCustomCasts && call.Arguments.Count > 0)
        {
            return;
        }

        var problem = tied.Count > 0 ? Ambiguous(call, tied) : Unfit(call, overloads);
        log.Report(problem with { Name = call.Name }, call.IsDoubtful || MayHaveOtherOverloads(call, overloads));
    }

    private static TypeProblem Ambiguous(Invocation call, List<Candidate> tied) =>
        new(ProblemKind.AmbiguousCall, $"The {call} is ambiguous, because several overloads fit equally well")
        {
            Alternatives = call.IsOperator ? [] : tied.ConvertAll(candidate => candidate.Overload.ToString()),
        };

    private static TypeProblem Unfit(Invocation call, List<Overload> overloads) =>
        new(call.IsOperator ? ProblemKind.WrongOperands : ProblemKind.WrongArguments, $"There is no {call}")
        {
            Alternatives = call.IsOperator ? [] : overloads.ConvertAll(overload => overload.ToString()),
        };

    private bool MayHaveOtherOverloads(Invocation call, List<Overload> overloads)
    {
        if (call.IsOperator)
        {
            return MayComeWithExtension(call);
        }

        var routines = overloads.Select(overload => overload.Routine).OfType<Routine>().ToList();
        var mayBeMadeUnseen = routines.Count > 0 && catalog.MayHaveBeenMadeUnseen(call.Name.Name);
        return mayBeMadeUnseen
            || routines.Exists(routine => !catalog.IsCertain(routine) || routine.Schema.HasOutsideRelations)
            || lookup.HasNamesakeOffPath(call.Name)
            || MayComeWithExtension(call);
    }

    // Extensions compare their own types and not PostgreSQL's. But PostGIS reads any string as a geometry.
    private bool MayComeWithExtension(Invocation call)
    {
        if (call.IsOperator && OperatorTyper.IsComparison(call.Name.Name))
        {
            return false;
        }

        var takesOnlyStrings = call.Arguments.All(argument =>
            argument.Type is null or { IsUntyped: true } or { Category: Types.StringCategory }
        );
        return catalog.Extensions.HasUnknown || (catalog.Extensions.HasUnlisted && takesOnlyStrings);
    }
}

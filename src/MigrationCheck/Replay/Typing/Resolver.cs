using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>The overload that a call runs, with its polymorphic types filled in.</summary>
/// <param name="Parameters">The type to which each argument is converted; null where that is not known.</param>
internal sealed record Resolution(
    Overload Overload,
    IReadOnlyList<SqlType?> Parameters,
    SqlType? Result,
    IReadOnlyList<TypedColumn> Outputs
);

/// <summary>A use of a function or an operator.</summary>
internal sealed record Invocation(QualifiedName Name, IReadOnlyList<Operand> Arguments, bool IsOperator)
{
    /// <summary>For each argument its name, or null when it is given by position.</summary>
    public IReadOnlyList<string?> ArgumentNames { get; init; } = new string?[Arguments.Count];

    public bool SpreadsArray { get; init; }

    public bool IsDoubtful => Arguments.Any(argument => argument.IsDoubtful);

    /// <summary>
    /// As PostgreSQL's messages show it: <c>operator uuid = text</c>, <c>function lower(integer)</c>.
    /// </summary>
    public override string ToString()
    {
        var types = Arguments.Select(argument => argument.Type?.WithoutModifiers.ToString() ?? "?").ToList();
        if (IsOperator)
        {
            return types is [var left, var right] ? $"operator {left} {Name} {right}" : $"operator {Name} {types[0]}";
        }

        var arguments = ArgumentNames.Zip(types, (name, type) => name is null ? type : $"{name} => {type}");
        return $"function {Name}({string.Join(", ", arguments)})";
    }
}

/// <summary>
/// Picks the overload of a function or operator, converts the arguments, and logs why when none fits.
/// </summary>
internal sealed class Resolver(IReadOnlyCatalog catalog, Casts casts, Conversions conversions, TypingLog log)
{
    private readonly OverloadLookup _lookup = new(catalog);
    private readonly OverloadChoice _choice = new(casts);
    private BuiltinChoices? _builtinChoices;

    /// <summary>Null when the overload is not known, or there is none.</summary>
    public Resolution? Resolve(Invocation call)
    {
        // The history's own operators and aggregates, and the constructors of its range types, are not listed.
        var isUnlisted = catalog.UnlistedNames.Contains(call.Name.Name) || IsRangeConstructor(call);
        if (isUnlisted || Choose(call) is not { } chosen)
        {
            log.NoteUnresolved();
            return null;
        }

        return Apply(call, chosen);
    }

    /// <summary>Whether an overload takes exactly the arguments' types.</summary>
    public bool HasExactFunction(QualifiedName name, SqlType argument) =>
        _lookup.Functions(name).Exists(overload => overload.Parameters is [var only] && only.Matches(argument));

    private static List<Candidate> CandidatesOf(Invocation call, IEnumerable<Overload> overloads) =>
        [.. overloads.Select(overload => overload.For(call.ArgumentNames, call.SpreadsArray)).OfType<Candidate>()];

    /// <summary>Of the candidates with the same parameters, the first on the path wins, and then a plain one.</summary>
    private static List<Candidate> WithoutHidden(List<Candidate> candidates) =>
        candidates.FindAll(candidate =>
            !candidates.Exists(other => other.Takes(candidate.Parameters) && Hides(other, candidate, candidates))
        );

    private static bool Hides(Candidate first, Candidate second, List<Candidate> inPathOrder)
    {
        var areInOneSchema = HomeOf(first.Overload) == HomeOf(second.Overload);
        return areInOneSchema
            ? second.IsExpanded && !first.IsExpanded
            : inPathOrder.IndexOf(first) < inPathOrder.IndexOf(second);

        static string? HomeOf(Overload overload) => overload.Routine?.Schema.Name ?? overload.Builtin?.Extension;
    }

    private static Candidate? ExactMatch(Invocation call, List<Candidate> candidates, List<SqlType> types)
    {
        // Beside an operator, an untyped constant is first tried as the other side's type, and then as its base type.
        if (call.IsOperator && types.FindAll(type => !type.IsUntyped) is [var typed] && types.Count == 2)
        {
            return Taking([typed, typed]) ?? Taking([typed.Underlying, typed.Underlying]);
        }

        return Taking(types);

        Candidate? Taking(List<SqlType> wanted) =>
            candidates.FindAll(candidate => candidate.Takes(wanted)) is [var only] ? only : null;
    }

    private static bool IsUnderstood(SqlType parameter) =>
        Types.Known(parameter) is not null || parameter.Entry is { Kind: TypeKind.Pseudo };

    private bool IsRangeConstructor(Invocation call) =>
        !call.IsOperator && catalog.FindType(call.Name) is { } type and not (ExtensionType or EnumType or Domain);

    private Candidate? Choose(Invocation call)
    {
        var mayMeanRoutine = !call.IsOperator && _lookup.HasRoutineOnPath(call.Name);
        if (mayMeanRoutine || !BuiltinChoices.CanHold(call))
        {
            return Search(call, out _);
        }

        _builtinChoices ??= BuiltinChoices.Of(catalog);
        if (_builtinChoices.TryRecall(call, out var recalled))
        {
            return recalled;
        }

        // A failure is not remembered, because each call has to report it.
        var chosen = Search(call, out var hasFailed);
        if (!hasFailed)
        {
            _builtinChoices.Remember(call, chosen);
        }

        return chosen;
    }

    /// <param name="hasFailed">No overload fits, or several do, and that has been logged.</param>
    private Candidate? Search(Invocation call, out bool hasFailed)
    {
        hasFailed = false;
        var overloads = call.IsOperator ? _lookup.Operators(call.Name) : _lookup.Functions(call.Name);

        // CALL also passes the OUT parameters, which are not matched here.
        if (overloads.Exists(overload => overload is { Routine.Definition.IsProcedure: true, Outputs.Count: > 0 }))
        {
            return null;
        }

        var candidates = CandidatesOf(call, overloads);
        if (!call.IsOperator)
        {
            candidates = WithoutHidden(candidates);
        }

        var types = call.Arguments.Select(argument => argument.Type).OfType<SqlType>().ToList();
        var areParametersKnown = candidates.TrueForAll(candidate =>
            candidate.Overload.Builtin is not null || candidate.Parameters.All(IsUnderstood)
        );
        if (candidates.Count > 0 && (types.Count < call.Arguments.Count || !areParametersKnown))
        {
            return ChooseWithoutTypes(call, candidates);
        }

        var best = ExactMatch(call, candidates, types) is { } exact ? [exact] : _choice.Best(candidates, types);
        if (best is [var chosen])
        {
            return chosen;
        }

        hasFailed = true;
        new ResolutionFailure(catalog, _lookup, log).Report(call, overloads, best, FittingExtension(call, types));
        return null;
    }

    /// <summary>
    /// An unknown type may come with overloads of its own. So a candidate is only picked when it is alone, and is the
    /// history's or takes anything.
    /// </summary>
    private Candidate? ChooseWithoutTypes(Invocation call, List<Candidate> candidates)
    {
        if (call.IsOperator || candidates is not [var only])
        {
            return null;
        }

        foreach (var (parameter, argument) in only.Parameters.Zip(call.Arguments))
        {
            var takesAnything = parameter.Entry is { Kind: TypeKind.Pseudo };
            var isComparable = argument.Type is not null && IsUnderstood(parameter);
            if (takesAnything || (!isComparable && only.Overload.Routine is not null))
            {
                continue;
            }

            if (argument.Type is not { } type || !_choice.Accepts(parameter, type))
            {
                return null;
            }
        }

        return only;
    }

    /// <summary>A contrib extension that is not installed, but has an overload that may fit.</summary>
    private string? FittingExtension(Invocation call, List<SqlType> types)
    {
        var name = call.Name.Name;
        var all = call.IsOperator ? SystemCatalog.Operators(name) : SystemCatalog.Functions(name);
        var candidates = CandidatesOf(call, _lookup.NotInstalled(all));
        var fitting = types.Count == call.Arguments.Count ? _choice.Best(candidates, types) : candidates;
        return fitting.FirstOrDefault()?.Overload.Builtin?.Extension;
    }

    private Resolution Apply(Invocation call, Candidate chosen)
    {
        var overload = chosen.Overload;
        var isDoubtful = overload.Routine is { } routine && !catalog.IsCertain(routine);
        log.NoteRead(isDoubtful);

        var binding = Bind(call, chosen);
        var parameters = chosen.Parameters.Select(Actual).ToList();
        foreach (var (argument, parameter) in call.Arguments.Zip(parameters))
        {
            // A parameter such as "any" takes its argument as it is.
            if (parameter is not null)
            {
                conversions.TryConvert(argument, parameter, CastContext.Implicit, isDoubtful || call.IsDoubtful);
            }
        }

        NoteVolatility(call, overload);
        var outputs = overload.Outputs.Select(output => output with { Type = Actual(output.Type) });
        return new Resolution(overload, parameters, Actual(overload.Result), [.. outputs]);

        SqlType? Actual(SqlType? declared)
        {
            var isPolymorphic = declared is not null && Polymorphism.IsPolymorphic(declared);
            var type = isPolymorphic ? binding?.Resolve(declared!) : declared;
            return Types.Known(WithDefinition(type));
        }
    }

    /// <summary>Null when there is nothing to bind, or an argument's type is unknown.</summary>
    private Polymorphism? Bind(Invocation call, Candidate chosen)
    {
        var pairs = chosen
            .Parameters.Zip(call.Arguments)
            .Where(pair => Polymorphism.IsPolymorphic(pair.First))
            .ToList();
        var types = pairs.Select(pair => pair.Second.Type).OfType<SqlType>().ToList();
        if (pairs.Count == 0 || types.Count < pairs.Count)
        {
            return null;
        }

        var binding = Polymorphism.Bind(pairs.ConvertAll(pair => pair.First), types, casts);
        var usesDefaults = chosen.Parameters.Count < chosen.Overload.Parameters.Count;
        if (binding is { IsUndetermined: true } && !usesDefaults)
        {
            var message = $"The {call} takes values of any type, so an untyped constant needs a cast";
            log.Report(new TypeProblem(ProblemKind.Mismatch, message) { Name = call.Name }, isDoubtful: false);
        }

        return binding;
    }

    /// <summary>
    /// Ties a type that is only named, such as the result of an extension's function, to its definition.
    /// </summary>
    private SqlType? WithDefinition(SqlType? type)
    {
        if (type is not { Definition: null, Entry.Extension: { } extension })
        {
            return type;
        }

        return type with
        {
            Definition = catalog.Extensions.Find(extension)?.Schema.Types.GetValueOrDefault(type.Name),
        };
    }

    private void NoteVolatility(Invocation call, Overload overload)
    {
        if (overload.Builtin is not { } builtin)
        {
            return;
        }

        // These are declared stable, but the planner sees that 'a' || 1 only casts the 1 to text.
        var onlyCastsToText =
            builtin is { IsSql: true, Name: "||" or "quote_literal" or "quote_nullable" }
            && overload.Parameters.Any(Polymorphism.IsPolymorphic);
        if (!onlyCastsToText)
        {
            log.NoteVolatility(builtin.Volatility, () => $"the {call}");
            return;
        }

        foreach (var argument in call.Arguments)
        {
            conversions.TryConvert(argument, Types.Text, CastContext.Explicit);
        }
    }
}

using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Picks among overloads of which none matches exactly, by the steps in the chapter "Type Conversion" of PostgreSQL's
/// manual.
/// </summary>
internal sealed class OverloadChoice(Casts casts)
{
    /// <returns>One candidate; none when no candidate fits; several when the call is ambiguous.</returns>
    public List<Candidate> Best(IEnumerable<Candidate> all, IReadOnlyList<SqlType> arguments)
    {
        var candidates = all.Where(candidate => Accepts(candidate, arguments)).ToList();
        if (candidates.Count <= 1)
        {
            return candidates;
        }

        var types = arguments.Select(argument => argument.Underlying).ToList();
        candidates = WithMost(candidates, types, (parameter, type) => parameter.Matches(type));
        candidates = WithMost(candidates, types, IsSameOrPreferred);
        if (candidates.Count == 1 || !types.Exists(type => type.IsUntyped))
        {
            return candidates;
        }

        candidates = ByCategoryOfUntyped(candidates, types);
        return candidates.Count == 1 ? candidates : ByTypeOfOthers(candidates, types);
    }

    private static bool IsSameOrPreferred(SqlType parameter, SqlType type) =>
        parameter.Matches(type) || (parameter.IsPreferred && parameter.Category == type.Category);

    /// <summary>The candidates for which the test holds at the most typed arguments.</summary>
    private static List<Candidate> WithMost(
        List<Candidate> candidates,
        List<SqlType> types,
        Func<SqlType, SqlType, bool> holds
    )
    {
        var most = candidates.Max(Score);
        return candidates.FindAll(candidate => Score(candidate) == most);

        int Score(Candidate candidate) =>
            candidate.Parameters.Zip(types).Count(pair => !pair.Second.IsUntyped && holds(pair.First, pair.Second));
    }

    /// <summary>
    /// An untyped constant is taken for a string if any candidate wants one, or else for what all of them want.
    /// </summary>
    private static List<Candidate> ByCategoryOfUntyped(List<Candidate> candidates, List<SqlType> types)
    {
        var kept = candidates.ToList();
        foreach (var position in Enumerable.Range(0, types.Count).Where(position => types[position].IsUntyped))
        {
            var wanted = candidates.ConvertAll(candidate => candidate.Parameters[position]);
            var wantsString = wanted.Exists(type => type.Category == Types.StringCategory);
            var category = wantsString ? Types.StringCategory : wanted[0].Category;
            if (!wantsString && wanted.Exists(type => type.Category != category))
            {
                return candidates;
            }

            var hasPreferred = wanted.Exists(type => type.Category == category && type.IsPreferred);
            kept.RemoveAll(candidate => candidate.Parameters[position].Category != category);
            kept.RemoveAll(candidate => hasPreferred && !candidate.Parameters[position].IsPreferred);
        }

        return kept.Count > 0 ? kept : candidates;
    }

    /// <summary>If all typed arguments have one type, the untyped ones are taken to have it too.</summary>
    private List<Candidate> ByTypeOfOthers(List<Candidate> candidates, List<SqlType> types)
    {
        var typed = types.FindAll(type => !type.IsUntyped);
        if (typed.Count == 0 || !typed.TrueForAll(typed[0].Matches))
        {
            return candidates;
        }

        var assumed = types.ConvertAll(_ => typed[0]);
        var fitting = candidates.FindAll(candidate => Accepts(candidate, assumed));
        return fitting.Count == 1 ? fitting : candidates;
    }

    private bool Accepts(Candidate candidate, IReadOnlyList<SqlType> arguments)
    {
        var isPolymorphic = false;
        for (var i = 0; i < arguments.Count; i++)
        {
            var parameter = candidate.Parameters[i];
            if (Polymorphism.IsPolymorphic(parameter))
            {
                isPolymorphic = true;
            }
            else if (!Accepts(parameter, arguments[i]))
            {
                return false;
            }
        }

        return !isPolymorphic || Polymorphism.Bind(candidate.Parameters, arguments, casts) is not null;
    }

    public bool Accepts(SqlType parameter, SqlType argument) =>
        parameter.SystemName switch
        {
            "any" => true,
            "internal" => false,
            "record" => argument.IsUntyped || argument.Category == 'C',
            _ => casts.IsImplicit(argument, parameter),
        };
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>A key in some rows, given the value that the rows have at each output position.</summary>
internal delegate UniqueKey KeyOfOutputs(Func<int, Term> outputAt);

/// <summary>Proves that no two rows of a query share a key. With an empty key, the query has at most one row.</summary>
internal sealed class DistinctRows(QueryEvaluator queries)
{
    /// <summary>Rows that are not all constant are compared in pairs, up to this many.</summary>
    private const int MaxComparedInPairs = 200;

    public bool HasAtMostOneRow(Query query, Place place) => AreDistinct(query, place, _ => new([], Constant.True));

    public bool AreDistinct(Query query, Place place, KeyOfOutputs key)
    {
        if (query.IsLimitedToOneRow)
        {
            return true;
        }

        if (Selection.IsPlain(query))
        {
            return new SharedValues(queries, new Selection(queries, query, place)).LeaveOneRow(key);
        }

        var inner = place.With(queries, query.With);
        if (query.Branches.Count == 0)
        {
            return AreApart([.. Keys(query, inner, key)], columns: []);
        }

        if (!query.KeepsDuplicates && ReadsEveryOutput(query, place, key))
        {
            return true;
        }

        // INTERSECT and EXCEPT only yield rows of their first branch.
        if (!query.IsUnion)
        {
            return AreDistinct(query.Branches[0], inner, key);
        }

        return query.Branches.All(branch => AreDistinct(branch, inner, key)) && AreBranchesApart(query, inner, key);
    }

    /// <summary>Whether keys that each belong to one row, or to rows that differ from each other, all differ.</summary>
    /// <param name="columns">The column that each of the key's values goes into, where that is known.</param>
    public static bool AreApart(List<UniqueKey> keys, IReadOnlyList<Column?> columns)
    {
        var mayCollide = keys.FindAll(key => Solver.IsPossible(key.Covers, []) && !key.Values.Any(Uniqueness.IsFresh));
        if (mayCollide.Count <= 1)
        {
            return true;
        }

        var constantParts = Enumerable
            .Range(0, mayCollide[0].Values.Count)
            .Where(part => mayCollide.TrueForAll(key => key.Values[part] is Constant))
            .ToList();
        return mayCollide.GroupBy(Spelling).All(alike => DifferInPairs([.. alike], columns));

        string Spelling(UniqueKey key) =>
            string.Join(
                '\0',
                constantParts.Select(part =>
                    ListedKeys.Spell(columns.ElementAtOrDefault(part), (Constant)key.Values[part])
                )
            );
    }

    private static bool DifferInPairs(List<UniqueKey> keys, IReadOnlyList<Column?> columns)
    {
        if (keys.Count > MaxComparedInPairs)
        {
            return false;
        }

        var pairs = keys.SelectMany((key, position) => keys.Take(position).Select(earlier => (key, earlier)));
        return !pairs.Any(pair => Solver.IsPossible(KeyTerms.Collide(pair.key, pair.earlier, columns), []));
    }

    private bool AreBranchesApart(Query query, Place place, KeyOfOutputs key)
    {
        var left = Keys(query.Branches[0], place, key).ToList();
        return Keys(query.Branches[1], place, key).All(right => left.TrueForAll(one => AreApart([one, right], [])));
    }

    /// <summary>The key in each row of VALUES, and in an arbitrary row of each SELECT.</summary>
    private IEnumerable<UniqueKey> Keys(Query query, Place place, KeyOfOutputs key)
    {
        if (Selection.IsPlain(query))
        {
            return [key(new Selection(queries, query, place).OutputAt)];
        }

        var inner = place.With(queries, query.With);
        var evaluator = queries.In(inner.Scope);
        var listed = query.Values.Select(row =>
            key(position => evaluator.Evaluate(row.ElementAtOrDefault(position) ?? OtherExpr.Unknown))
        );
        return listed.Concat(query.Branches.SelectMany(branch => Keys(branch, inner, key)));
    }

    /// <summary>
    /// UNION removes rows that are equal in every output, which only helps a key that holds them all.
    /// </summary>
    private bool ReadsEveryOutput(Query query, Place place, KeyOfOutputs key)
    {
        var output = queries.Describe(query, place.Scope).Output;
        var values = output.Fields.Select(field => field.Value.Value).ToList();
        var standIns = values.ConvertAll(_ => Terms.NonNull());
        var inKey = key(position => standIns.ElementAtOrDefault(position) ?? Terms.Guess()).Values;
        return !output.IsOpen && values.Zip(standIns).All(pair => IsFixed(pair.First) || inKey.Contains(pair.Second));
    }

    private static bool IsFixed(Term value) =>
        value is Constant
        || (value is Choice { Then: Constant } choice && Terms.AreSame(choice.Then, choice.Otherwise));
}

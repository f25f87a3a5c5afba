using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>The items and conditions of a FROM and WHERE clause, with the joins taken apart.</summary>
internal sealed class FromClauses
{
    private readonly IReadOnlyList<Source> _sources;

    /// <param name="sources">What the replay made of the items, in the same order.</param>
    public FromClauses(IReadOnlyList<FromItem> from, Expr? where, IReadOnlyList<Source> sources)
    {
        _sources = sources;
        foreach (var item in from)
        {
            Add(item, isOptional: false);
        }

        Conditions.AddRange(where?.Terms(LogicKind.And) ?? []);
    }

    public List<(FromItem Item, Source Source)> Items { get; } = [];

    /// <summary>What is true in every row: WHERE and the conditions of inner joins, split at each AND.</summary>
    public List<Expr> Conditions { get; } = [];

    /// <summary>The sources that an outer join may leave unmatched, each with what a match must satisfy.</summary>
    public List<(Source Source, List<Expr> On)> OuterJoins { get; } = [];

    /// <summary>The two sides of each equality among some conditions, in both orders.</summary>
    public static IEnumerable<(Expr One, Expr Other)> Equalities(IEnumerable<Expr> conditions)
    {
        foreach (var condition in conditions)
        {
            if (condition is Operator { Symbol: "=" or "IN", Operands: [var left, var right] })
            {
                yield return (left, right);
                yield return (right, left);
            }
        }
    }

    /// <summary>
    /// The outer joins that keep only unmatched rows: <c>LEFT JOIN t ON t.a = x WHERE t.a IS NULL</c>.
    /// </summary>
    public IEnumerable<(Source Source, List<Expr> On)> AntiJoins(Scope scope)
    {
        var testedForNull = Conditions.OfType<NullTest>().Where(test => test.IsNull).Select(test => test.Value);
        var names = testedForNull.OfType<ColumnRef>().ToList();
        return OuterJoins.Where(join => names.Exists(name => IsSetInEveryMatch(name, join.Source, join.On, scope)));
    }

    private static bool IsSetInEveryMatch(ColumnRef name, Source source, List<Expr> on, Scope scope)
    {
        if (scope.Find(name) is not { } found || !ReferenceEquals(found.Source, source))
        {
            return false;
        }

        return found.Field.Column is { IsNeverNull: true } || Equalities(on).Any(pair => pair.One == name);
    }

    private void Add(FromItem item, bool isOptional)
    {
        if (item is not FromJoin join)
        {
            Items.Add((item, _sources[Items.Count]));
            return;
        }

        var leftStart = Items.Count;
        Add(join.Left, isOptional || join.KeepsRight);
        var rightStart = Items.Count;
        Add(join.Right, isOptional || join.KeepsLeft);

        var left = Items[leftStart..rightStart].ConvertAll(entry => entry.Source);
        var right = Items[rightStart..].ConvertAll(entry => entry.Source);
        var merged = (join.Using ?? []).Select(name => new Operator("=", [NameIn(left, name), NameIn(right, name)]));
        List<Expr> on = [.. join.On?.Terms(LogicKind.And) ?? [], .. merged];
        if (join is { KeepsLeft: false, KeepsRight: false } && !isOptional)
        {
            Conditions.AddRange(on);
        }
        else if (!join.KeepsRight)
        {
            OuterJoins.AddRange(right.Select(source => (source, on)));
        }
        else if (!join.KeepsLeft)
        {
            OuterJoins.AddRange(left.Select(source => (source, on)));
        }
    }

    private static Expr NameIn(List<Source> sources, string name) =>
        sources.Find(source => source.Find(name) is not null) is { } owner
            ? new ColumnRef(owner.Name, name)
            : OtherExpr.Unknown;
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks the bound of a partition that is being created or attached.</summary>
/// <param name="partition">The partition's name.</param>
internal sealed class NewBound(Step step, Table parent, PartitionKey key, QualifiedName partition, PartitionBound bound)
{
    private readonly BoundValues _values = new(step, parent, key);

    private string Subject => $"the bound of {partition}";

    /// <summary>What is wrong with the bound itself.</summary>
    public IEnumerable<Objection> OfForm()
    {
        IEnumerable<Objection> objections = (bound, key.Strategy) switch
        {
            (DefaultBound, not PartitionStrategy.Hash) => [],
            (ListBound list, PartitionStrategy.List) => list.Values.SelectMany(value => OfValue(value, position: 0)),
            (RangeBound range, PartitionStrategy.Range) => OfRange(range),
            (HashBound hash, PartitionStrategy.Hash) => OfHash(hash),
            _ => [WrongStrategy()],
        };
        return objections.Select(objection => objection.Given(parent));
    }

    /// <summary>Where it collides with the partitions that are there.</summary>
    public IEnumerable<Objection> OfSiblings()
    {
        foreach (var sibling in parent.Children)
        {
            if (Collision(sibling) is { } objection)
            {
                yield return objection.Given(parent, sibling);
            }
        }
    }

    private Objection WrongStrategy()
    {
        var (strategy, form) = key.Strategy switch
        {
            PartitionStrategy.List => ("LIST", "IN (...)"),
            PartitionStrategy.Range => ("RANGE", "FROM (...) TO (...)"),
            _ => ("HASH", "WITH (MODULUS ..., REMAINDER ...)"),
        };
        return Objection.BadTable(
            $"{Subject} does not suit {parent.DisplayName}, which is partitioned by {strategy}",
            $"Write FOR VALUES {form}."
        );
    }

    private IEnumerable<Objection> OfHash(HashBound hash)
    {
        if (hash.Remainder >= hash.Modulus)
        {
            yield return Objection.BadTable(
                $"{Subject} has a remainder that is not less than its modulus",
                "Give a modulus of at least 1, and count the remainders from 0."
            );
        }
    }

    private IEnumerable<Objection> OfRange(RangeBound range)
    {
        if (range.From.Count != key.Parts.Count || range.To.Count != key.Parts.Count)
        {
            yield return Objection.BadTable(
                $"{Subject} does not have one value for each column of the partition key of {parent.DisplayName}",
                $"Write {key.Parts.Count} in FROM and {key.Parts.Count} in TO."
            );
            yield break;
        }

        foreach (var objection in OfEnd(range.From).Concat(OfEnd(range.To)))
        {
            yield return objection;
        }

        if (_values.Compare(range.From, range.To) >= 0)
        {
            yield return Objection.BadDefinition(
                $"{Subject} is an empty range, because FROM is not below TO",
                "TO is not part of the range, so give it the first value of the next partition."
            );
        }
    }

    private IEnumerable<Objection> OfEnd(IReadOnlyList<Expr> end)
    {
        foreach (var (position, value) in end.Index().Where(item => BoundValues.InfinityOf(item.Item) == 0))
        {
            if (value.WithoutCasts == Literal.Null)
            {
                yield return Objection.BadDefinition(
                    $"{Subject} cannot be NULL",
                    "Write MINVALUE or MAXVALUE for an open end."
                );
            }

            foreach (var objection in OfValue(value, position))
            {
                yield return objection;
            }
        }

        var fromFirstInfinity = end.Select(BoundValues.InfinityOf).SkipWhile(infinity => infinity == 0);
        if (fromFirstInfinity.Distinct().Count() > 1)
        {
            yield return Objection.Mismatch(
                $"{Subject} has something else after MINVALUE or MAXVALUE",
                "Repeat the same word for the remaining columns."
            );
        }
    }

    private IEnumerable<Objection> OfValue(Expr value, int position)
    {
        if (value.Flatten().OfType<ColumnRef>().FirstOrDefault() is { } name)
        {
            yield return Objection.Unsupported(
                $"{Subject} cannot refer to a column or variable, as {name.Name} does",
                "Write a constant, and put text in single quotes."
            );
        }

        if (ForbiddenParts.In(step.Catalog, value, Subject) is { } forbidden)
        {
            yield return forbidden;
        }

        var check = TypeCheck.For(step);
        check.Assignment(
            value,
            _values.KeyTypes.ElementAtOrDefault(position),
            $"the partition key of {parent.DisplayName}"
        );
        foreach (var problem in check.Problems)
        {
            yield return new Objection(problem.SqlState, problem.Message, "Write a value of the key's type.");
        }
    }

    private Objection? Collision(Table sibling)
    {
        if (bound is DefaultBound && sibling.Bound is DefaultBound)
        {
            return Objection.BadDefinition(
                $"table {parent.DisplayName} already has the default partition {sibling.DisplayName}",
                "Give the new partition a bound, or detach the other one first."
            );
        }

        if (bound is HashBound hash && sibling.Bound is HashBound other && !IsOneAFactor(hash.Modulus, other.Modulus))
        {
            return Objection.BadDefinition(
                $"the modulus of {partition} is neither a factor nor a multiple of that of {sibling.DisplayName}",
                $"Use a factor or a multiple of {other.Modulus}."
            );
        }

        if (!Overlaps(sibling.Bound))
        {
            return null;
        }

        return Objection.BadDefinition(
            $"partition {partition} would overlap partition {sibling.DisplayName}",
            "Choose a bound that no other partition covers, or detach the other one first."
        );
    }

    private static bool IsOneAFactor(int first, int second) =>
        first <= 0 || second <= 0 || first % second == 0 || second % first == 0;

    private bool Overlaps(PartitionBound? existing) =>
        (bound, existing) switch
        {
            (ListBound own, ListBound other) => own.Values.Any(value =>
                other.Values.Any(taken => _values.AreEqual(value, taken))
            ),
            (RangeBound own, RangeBound other) => RangesOverlap(own, other),
            (HashBound { Modulus: > 0 } own, HashBound { Modulus: > 0 } other) => (own.Remainder - other.Remainder)
                % Math.Min(own.Modulus, other.Modulus)
                == 0,
            _ => false,
        };

    // No range is empty, so two that share an end overlap even where the order of values is not known.
    private bool RangesOverlap(RangeBound own, RangeBound other) =>
        (_values.Compare(own.From, other.To) < 0 && _values.Compare(other.From, own.To) < 0)
        || _values.Compare(own.From, other.From) == 0
        || _values.Compare(own.To, other.To) == 0;
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>
/// The values that a query works out over the rows which share a key: a row's number, their count, or the value of one
/// of them. Each is an unknown that only has a meaning in the tests that this class reads.
/// </summary>
internal sealed class GroupValues(RowPair pair)
{
    private readonly Dictionary<Term, GroupValue> _meanings = [];

    private enum Kind
    {
        RowNumber,
        Count,
        Least,
        Greatest,
        OfOneRow,
    }

    /// <summary>The value of an output of a query that has no GROUP BY.</summary>
    public Term InWindow(Expr output, Query query, Scope scope)
    {
        if (output is not Call { Function.Name: "row_number" } call || PartitionOf(call, query) is not { } partition)
        {
            return pair.Evaluate(output, scope);
        }

        return Create(new GroupValue(Kind.RowNumber, [.. partition.Select(key => pair.Evaluate(key, scope))]));
    }

    /// <summary>The value of an expression after GROUP BY.</summary>
    public Term InGroup(Expr output, List<Term> key, Scope scope)
    {
        if (
            output.WithoutCasts
            is not Call { Partition: null, Clauses: [], Function.Name: "min" or "max" or "count" } call
        )
        {
            var value = pair.Evaluate(output, scope);
            return IsAmong(value, key) ? value : Terms.Guess();
        }

        // There is no min(uuid), so people write min(id::text)::uuid.
        var isThroughText =
            output is Cast { Type.Name.Name: "uuid" } && call.Arguments is [Cast { Type.Name.Name: "text" }];
        if (output is Cast && !isThroughText)
        {
            return Terms.Guess();
        }

        var argument = call.Arguments is [var only] ? pair.Evaluate(only, scope) : null;
        return call.Function.Name switch
        {
            "count" when argument is null || pair.TellsApart(argument) => Create(new GroupValue(Kind.Count, key)),
            "count" => Terms.Guess(),
            _ when call.Arguments is [Cast] => Create(
                new GroupValue(Kind.OfOneRow, key, isThroughText ? argument : null)
            ),
            "min" => Create(new GroupValue(Kind.Least, key, argument)),
            _ => Create(new GroupValue(Kind.Greatest, key, argument)),
        };
    }

    /// <summary>A value in a query that yields one row for each key, as DISTINCT ON does.</summary>
    public Term OfOneRow(Term value, List<Term> key) =>
        IsAmong(value, key) ? value : Create(new GroupValue(Kind.OfOneRow, key, value));

    /// <summary>For the test <c>n = 1</c> of a row's number, the key by which the rows are numbered.</summary>
    public List<Term>? KeyOfFirstRows(Expr? test, Scope scope)
    {
        if (test is not Operator { Symbol: "=", Operands: [var number, Literal { Value: "1" }] })
        {
            return null;
        }

        return MeaningOf(pair.Evaluate(number, scope)) is { Kind: Kind.RowNumber } numbering ? numbering.Key : null;
    }

    /// <summary>Notes a comparison that picks repeated rows. It returns false for any other.</summary>
    public bool TryRequire(string symbol, Term left, Term right)
    {
        var mirroredSymbol = symbol switch
        {
            "<" => ">",
            ">" => "<",
            "<=" => ">=",
            ">=" => "<=",
            _ => symbol,
        };
        return TryRequireOfLeft(symbol, left, right) || TryRequireOfLeft(mirroredSymbol, right, left);
    }

    private bool TryRequireOfLeft(string symbol, Term left, Term right)
    {
        if (MeaningOf(left) is not { } meaning)
        {
            return false;
        }

        var picksRepeats = meaning.Kind switch
        {
            Kind.RowNumber or Kind.Count => (symbol, right)
                is
                    (">" or "<>", Constant { Number: 1 })
                    or
                    (">=", Constant { Number: 2 }),
            _ => meaning.Of == right && MeansOtherRow(meaning.Kind, symbol) && pair.TellsApart(right),
        };
        if (picksRepeats)
        {
            pair.RequireSharing(meaning.Key, sparesOne: meaning.Kind != Kind.Count);
        }

        return picksRepeats;
    }

    /// <summary>
    /// A call does not tell which named window it uses, so that is known only when there is just one.
    /// </summary>
    private static IReadOnlyList<Expr>? PartitionOf(Call call, Query query)
    {
        var mayUseNamedWindow = call.Partition is [] or [OtherExpr { Operands: [] }] && call.MaySeeNoRows;
        if (!mayUseNamedWindow)
        {
            return call.Partition;
        }

        return query.Partitions is [var only] ? only : null;
    }

    private static bool MeansOtherRow(Kind kind, string symbol) =>
        (kind, symbol) is (_, "<>") or (Kind.Least, "<") or (Kind.Greatest, ">");

    private static bool IsAmong(Term value, List<Term> key) => key.Exists(part => Terms.AreSame(part, value));

    private GroupValue? MeaningOf(Term value) => _meanings.GetValueOrDefault(value);

    private Term Create(GroupValue meaning)
    {
        var value = Terms.Guess();
        _meanings[value] = meaning;
        return value;
    }

    /// <param name="Of">For the value of one of the rows, what that value is in the row itself.</param>
    private sealed record GroupValue(Kind Kind, List<Term> Key, Term? Of = null);
}

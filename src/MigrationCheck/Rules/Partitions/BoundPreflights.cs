using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Partitions;

/// <summary>Writes the queries that look for deployed rows within, or outside, the bounds of a partition.</summary>
internal static class BoundPreflights
{
    /// <summary>Null unless the key is one column and the bounds are constants.</summary>
    public static PreflightQuery? AnyRow(Step step, Table parent, Table table, PartitionBound bound, bool isWithin)
    {
        if (
            parent
            is not {
                IsPartition: false,
                PartitionKey.Parts: [{ Column: { } key, Collation: null, OperatorClass: null }]
            }
        )
        {
            return null;
        }

        if (table.FindColumn(key.Name) is not { } column)
        {
            return null;
        }

        if (Condition(column.SqlName, bound) is not { } condition)
        {
            return null;
        }

        var query = Preflights.AnyRow(step, table, [column], isWithin ? condition : $"({condition}) IS NOT TRUE");

        // Attaching a table also fails on a row of the default partition, which this query does not look at.
        return !isWithin && parent.DefaultPartition is not null ? Preflights.OnlyConfirming(query) : query;
    }

    private static string? Condition(string column, PartitionBound bound) =>
        bound switch
        {
            ListBound list => Joined(" OR ", list.Values.Select(value => Test(column, "=", value))),
            RangeBound { From: [var from], To: [var to] } => Joined(
                " AND ",
                [Test(column, ">=", from), Test(column, "<", to)]
            ),
            _ => null,
        };

    private static string? Test(string column, string comparison, Expr value) =>
        value switch
        {
            Literal { Kind: LiteralKind.Null } => $"{column} IS NULL",
            Literal literal => $"{column} {comparison} {Identifier.QuoteLiteral(literal.Value)}",
            _ when RangeBound.IsMinValue(value) || RangeBound.IsMaxValue(value) => $"{column} IS NOT NULL",
            _ => null,
        };

    private static string? Joined(string separator, IEnumerable<string?> tests)
    {
        var all = tests.ToList();
        return all.Contains(null) ? null : string.Join(separator, all);
    }
}

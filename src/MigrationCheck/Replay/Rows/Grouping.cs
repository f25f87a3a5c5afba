using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows;

/// <summary>What a GROUP BY or PARTITION BY tells rows apart by.</summary>
/// <param name="Exact">Those of the columns that it takes as they are.</param>
internal sealed record Grouping(IReadOnlyList<Column> Columns, IReadOnlyList<Column> Exact)
{
    public static Grouping Of(IReadOnlyList<Expr> keys, Scope scope)
    {
        List<Column> ColumnsOf(IEnumerable<Expr> parts) => [.. parts.OfType<ColumnRef>().Select(name => scope.Find(name)?.Field.Origin).OfType<Column>()];
        return new Grouping(ColumnsOf(keys.SelectMany(key => key.Flatten())), ColumnsOf(keys));
    }

    /// <summary>Whether it keeps rows apart that the index takes to be equal, as grouping by more columns or without <c>lower</c> does.</summary>
    public bool IsFinerThan(IndexShape index) => Columns.Except(index.Reads).Any() || Exact.Any(index.Folds);
}

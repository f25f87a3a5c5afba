using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>What a GROUP BY, PARTITION BY, DISTINCT ON or self-join tells rows apart by.</summary>
/// <param name="Exact">Those of the columns that it takes as they are.</param>
internal sealed record Grouping(IReadOnlyList<Column> Columns, IReadOnlyList<Column> Exact)
{
    public static Grouping Of(IReadOnlyList<Expr> keys, Scope scope)
    {
        List<Column> ColumnsOf(IEnumerable<Expr> parts) =>
            [
                .. parts
                    .OfType<ColumnRef>()
                    .Select(name => scope.Find(name)?.Field)
                    .Select(field => field?.Origin ?? field?.Column)
                    .OfType<Column>(),
            ];
        return new Grouping(
            ColumnsOf(keys.SelectMany(key => key.Flatten())),
            ColumnsOf(keys.SelectMany(key => key is Call { Function.Name: "row" } ? key.Operands : [key]))
        );
    }

    /// <summary>It includes a primary key, and so gathers no two rows of that table.</summary>
    public bool IsByRow => Exact.Any(column => column.Table.PrimaryKey?.Columns.All(Exact.Contains) == true);

    /// <summary>Whether it keeps rows apart that the index takes to be equal, as grouping by more columns or without <c>lower</c> does.</summary>
    public bool IsFinerThan(IndexShape index) =>
        Columns.Except(index.Reads).Any() || Exact.Any(index.IgnoresCaseOrSpacesOf);
}

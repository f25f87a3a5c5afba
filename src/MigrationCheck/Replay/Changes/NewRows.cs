using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Rows that a statement adds to a table.</summary>
/// <param name="Source">The query that the rows come from; null when they are listed or unknown.</param>
internal sealed record NewRows(RowGroup Group, QueryRow? Source = null)
{
    /// <summary>True when the query yields the row.</summary>
    public Term Exists => Source?.Exists.Value ?? Constant.True;
}

using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay.Projections;

/// <summary>What an INSERT, UPDATE or DELETE does to the rows of its own table.</summary>
/// <param name="Written">The rows that it inserts or deletes, or those that it updates with their new values.</param>
internal sealed record ProjectedWrite(RowSet Before, RowSet Written, RowSet After)
{
    private const int MaxStatementBytes = 16 * 1024;

    /// <summary>
    /// The written rows with a column's value as it is given, before it is cast to the column's type.
    /// </summary>
    public Func<Column, RowSet> Uncast { get; init; } = _ => RowSet.Unknown;

    /// <summary>The written rows in which one of the columns has another value than before.</summary>
    public Func<IReadOnlyList<Column>, RowSet> Changed { get; init; } = _ => Written;

    public static ProjectedWrite Of(Step step, Table table, DataOperation write, RowSet before)
    {
        if (!IsPlain(step, table, write) || WriteClauses.Of(step.Site.Statement.Text, write) is not { } clauses)
        {
            return Unfollowed(table, write, before);
        }

        var reader = new PieceReader(step, clauses.Outline, write is Insert ? null : table);
        return write switch
        {
            Insert insert => new InsertProjection(step, table, insert, clauses, reader).Onto(before),
            _ => new ChangeProjection(step, table, write, clauses, reader).Onto(before),
        };
    }

    /// <summary>What is still known after a write that no query can follow, or that may not have run.</summary>
    public static ProjectedWrite Unfollowed(Table table, DataOperation write, RowSet before)
    {
        var after = write switch
        {
            Update update => new ComputedRows(before, new RowScope(table.Name), UnknownValues(table, update)),
            Delete or Truncate => new ThinnedRows(before),
            _ => RowSet.Unknown,
        };
        return new ProjectedWrite(before, Written: RowSet.Unknown, after);
    }

    /// <summary>
    /// The columns that get their values from a trigger or an expression, whatever the statement says.
    /// </summary>
    public static IEnumerable<Column> SetByOthers(Table table, Writes write)
    {
        var assigned = Triggers.AssignedColumns(table, write);
        return table.Columns.Where(column => column.Generated is not null || assigned.Contains(column));
    }

    private static Dictionary<string, SqlPiece> UnknownValues(Table table, Update update)
    {
        var assigned = update.Assignments.Select(assignment => assignment.Column);
        var computed = SetByOthers(table, Writes.Update).Select(column => column.Name);
        return assigned.Union(computed).ToDictionary(name => name, _ => SqlPiece.Unknown);
    }

    private static bool IsPlain(Step step, Table table, DataOperation write)
    {
        var statement = step.Site.Statement;
        var isOnlyWrite = statement.Operations.Count(operation => operation is DataOperation) == 1;
        var reachesAllRows = !write.Table.Only || table.Children.Count == 0;
        return write is not (Truncate or { IsInMerge: true })
            && isOnlyWrite
            && step.Text is not null
            && statement.Text.Span.Length <= MaxStatementBytes
            && table is { IsAssumed: false, HasUnknownParts: false }
            && reachesAllRows
            && !Triggers.MaySkipRows(table, Triggers.EventOf(write));
    }
}

using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>One arbitrary row that a statement inserts, updates or deletes.</summary>
/// <param name="Values">What the row holds afterwards, or held if it is deleted.</param>
/// <param name="IsWritten">True when the statement writes the row.</param>
internal sealed record WrittenRow(RowGroup Values, Term IsWritten)
{
    /// <summary>The row before an UPDATE or DELETE.</summary>
    public RowGroup? Before { get; init; }

    /// <summary>What the statement's expressions see; null for a listed row.</summary>
    public Scope? Scope { get; init; }

    public FromClauses? Clauses { get; init; }

    /// <summary>The SELECT that an inserted row comes from.</summary>
    public Selection? Selection { get; init; }
}

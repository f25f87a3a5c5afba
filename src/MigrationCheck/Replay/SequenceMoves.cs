using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay;

/// <summary>Where a sequence stands against the numbers in its column.</summary>
internal enum SequenceStanding
{
    /// <summary>Its next number is past all of them.</summary>
    Past,

    /// <summary>It was set to a number of which that is only assumed.</summary>
    AssumedPast,

    /// <summary>It may hand out a number that a row has.</summary>
    Behind,
}

/// <summary>Works out how far <c>setval</c> moves the sequence of a column.</summary>
internal static class SequenceMoves
{
    public static SequenceStanding After(Step step, RestartSequence restart, Column column)
    {
        if (restart.Value is not { } value)
        {
            return SequenceStanding.AssumedPast;
        }

        var stepToNext = restart.MayRepeatValue ? 0 : 1;
        if (LeadOverMaximum(step, value, restart.Query, column) is { } lead)
        {
            return lead + stepToNext > 0 ? SequenceStanding.Past : SequenceStanding.Behind;
        }

        var next = NumberIn(value) + stepToNext;
        var isTaken = step.Rows.Seeds.ValuesOf(column).Any(seed => seed.Number >= next);
        return isTaken ? SequenceStanding.Behind : SequenceStanding.AssumedPast;
    }

    /// <summary>
    /// By how much a number surely exceeds the column's highest: 1 for <c>coalesce(max(id), 0) + 1</c>. It is null when
    /// the number does not come from the highest.
    /// </summary>
    /// <param name="query">The query in whose select list the number stands.</param>
    private static decimal? LeadOverMaximum(Step step, Expr value, Query? query, Column column) =>
        value.WithoutCasts switch
        {
            Subquery { Query: { Outputs: [var output] } inner } => LeadOverMaximum(step, output.Value, inner, column),
            Call { Function.Name: "coalesce", Arguments: [var first, ..] } => LeadOverMaximum(
                step,
                first,
                query,
                column
            ),
            Call { Function.Name: "greatest" } call => call.Arguments.Max(argument =>
                LeadOverMaximum(step, argument, query, column)
            ),
            Operator { Symbol: "+", Operands: [var left, var right] } => LeadOverMaximum(step, left, query, column)
                + NumberIn(right),
            Call call when IsMaximumOf(call, column) && ReadsAllRows(step, query, column.Table) => 0,
            _ => null,
        };

    private static bool IsMaximumOf(Call call, Column column) =>
        call is { Function.Name: "max", Arguments: [ColumnRef read], Clauses: [] } && read.Name == column.Name;

    private static bool ReadsAllRows(Step step, Query? query, Table table) =>
        query is { From: [FromTable source], Where: null, GroupBy: [], With: [], MayDropAll: false }
        && step.Catalog.FindTable(source.Table.Name) == table;

    private static decimal? NumberIn(Expr value) =>
        value.WithoutCasts is Literal literal ? Constant.Of(literal).Number : null;
}

using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Writes the preflight queries that look for NULL.</summary>
internal static class NotNullPreflights
{
    /// <summary>Asks whether a row is NULL in the column, after the backfill if a query can imitate that.</summary>
    public static string? HasNull(Step step, Column column)
    {
        var groups = step.Rows.Of(column.Table);
        if (groups.Any(group => group.IsSure && group[column] == Constant.Null))
        {
            return Preflights.AlwaysFails;
        }

        if (groups.Count == 1 && HasNullAfterBackfill(step, column) is { } exactQuery)
        {
            return exactQuery;
        }

        if (step.Catalog.IsNew(column) || step.Catalog.IsNew(column.Table))
        {
            return Preflights.HasRows(step, column.Table);
        }

        var table = DeployedTables.Name(step, column.Table);
        return Preflights.Exists($"SELECT 1 FROM {table} WHERE {DeployedTables.Name(step, column)} IS NULL");
    }

    /// <summary>Asks whether a column that is being added would be NULL in a row.</summary>
    public static string? ForNewColumn(Step step, Table table, ColumnDefinition definition)
    {
        var exactQuery = definition.Generated is { } expression ? GivesNull(step, table, expression) : null;
        return exactQuery ?? Preflights.HasRows(step, table);
    }

    /// <summary>Asks whether an expression gives NULL for a row of the table.</summary>
    public static string? GivesNull(Step step, Table table, WrittenExpr expression)
    {
        var bound = expression.Bind(table);
        if (!Preflights.CanRun(step, bound))
        {
            return null;
        }

        return Preflights.AnyRow(step, table, [.. bound.Columns.Select(read => read.Column)], $"({bound}) IS NULL");
    }

    private static string? HasNullAfterBackfill(Step step, Column column)
    {
        var backfills = step.Database.Deploy.Intentions.Backfills.GetValueOrDefault(column);
        if (backfills is not [{ Update.Where: not OtherExpr } backfill] || !IsWrittenOnlyByStatements(column))
        {
            return null;
        }

        if (ClausesFromAssignment(backfill) is not { } clauses)
        {
            return null;
        }

        var columnsRead = backfill.Reads.OfType<Column>().Where(read => read.Table == column.Table);
        var ownColumns = columnsRead.Append(column).Distinct().ToList();
        if (!ReadsOnlyDeployedData(step, backfill, column, ownColumns) || AdvancesSequence(backfill))
        {
            return null;
        }

        if (DeployedTables.FromItem(step, column.Table, ownColumns, backfill.Update.Alias) is not { } source)
        {
            return null;
        }

        return Preflights.Exists($"SELECT 1 FROM {source} WHERE {EndsUpNull(column, backfill.Update, clauses)}");
    }

    private static bool IsWrittenOnlyByStatements(Column column) =>
        column.Table.Children.Count == 0
        && !Triggers.Assignments(column.Table, Writes.Update, column).Any()
        && !Triggers.MaySkipRows(column.Table, Writes.Update);

    /// <summary>The text of the UPDATE from the column's assignment on, without RETURNING.</summary>
    /// <returns>Null when that text would not make sense in another statement.</returns>
    private static SqlText? ClausesFromAssignment(Backfill backfill)
    {
        if (backfill.Assignment is not { Location: { } start, Value: not DefaultValue })
        {
            return null;
        }

        if (backfill.Update.With.Count > 0 || backfill.IsInBlock || !backfill.Text.Span.Contains(start))
        {
            return null;
        }

        return backfill.Text.From(start).Before("returning"u8);
    }

    /// <param name="ownColumns">The columns of the updated table that the backfill reads or writes.</param>
    private static bool ReadsOnlyDeployedData(Step step, Backfill backfill, Column column, List<Column> ownColumns)
    {
        var otherReads = backfill.Reads.Except(ownColumns);
        if (otherReads.Any(read => DeployedTables.IsNewOrRenamed(step, read) || read is Routine))
        {
            return false;
        }

        var backfills = step.Database.Deploy.Intentions.Backfills;
        if (ownColumns.Exists(read => read != column && backfills.ContainsKey(read)))
        {
            return false;
        }

        // Only the outer FROM item gets the new names. A subquery on the same table would see the old ones.
        var readsTableAgain = backfill.Reads.Contains(column.Table);
        return !readsTableAgain || !ownColumns.Exists(read => DeployedTables.IsNewOrRenamed(step, read));
    }

    private static bool AdvancesSequence(Backfill backfill) =>
        backfill.Assignment.Value.Flatten().Exists(part => part is Call { Function.Name: "nextval" });

    /// <summary>A condition that is true in the rows where the column is NULL once the UPDATE has run.</summary>
    private static string EndsUpNull(Column column, Update update, SqlText clauses)
    {
        var beforeWhere = clauses.Before("where"u8);
        var assignment = beforeWhere.Before("from"u8).ListItem();
        var equalsSign = assignment.Span.Start + assignment.AsSpan().IndexOf((byte)'=');
        var getsNull = $"({assignment.From(equalsSign + 1).Trim()}) IS NULL";
        var wasNull = $"{column.SqlName} IS NULL";
        var where = clauses.After("where"u8)?.ToString() ?? "true";

        if (beforeWhere.After("from"u8) is { } from)
        {
            // PostgreSQL uses any one of the joined rows, so a row that gives NULL is sorted first.
            var worstMatch = $"SELECT {getsNull} FROM {from} WHERE {where} ORDER BY 1 DESC LIMIT 1";
            var table = Identifier.Quote(update.Alias ?? column.Table.Name);
            return $"COALESCE(({worstMatch}), {table}.{wasNull})";
        }

        return update.Where is null ? getsNull : $"CASE WHEN {where} THEN {getsNull} ELSE {wasNull} END";
    }
}

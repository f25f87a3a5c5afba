using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Preflight;

/// <summary>Writes read-only queries for the database as it is before the deploy, and so under the names it has then.</summary>
internal static class Preflights
{
    private const string Always = "SELECT true AS would_fail;";

    public static string Exists(string query) => $"SELECT EXISTS ({query}) AS would_fail;";

    /// <summary>Whether the table has a row. For one that the deploy creates, whether what it is filled from does.</summary>
    public static string? HasRows(Step step, Table table)
    {
        var groups = step.Rows.Of(table);
        var source = step.Catalog.IsNew(table)
            ? groups
                .Select(group => group.CopiedFrom)
                .Concat(table.Family().Skip(1))
                .FirstOrDefault(other => other is not null && !step.Catalog.IsNew(other))
            : table;
        return source is not null ? Exists($"SELECT 1 FROM {DeployedName(step, source)}")
            : groups.Any(group => group.IsSingleRow) ? Always
            : null;
    }

    /// <summary>Whether a row meets a condition on columns that the deploy has not written to.</summary>
    public static string? AnyRow(Step step, Table table, IReadOnlyList<Column> columns, string condition) =>
        Untouched(step, table, columns) is { } source ? Exists($"SELECT 1 FROM {source} WHERE {condition}") : null;

    /// <summary>The table as an item of FROM, with the columns under today's names; null when the deploy has changed their values.</summary>
    public static string? Untouched(Step step, Table table, IReadOnlyList<Column> columns, string? alias = null) =>
        columns.Any(column => step.Database.Deploy.Intentions.Backfills.ContainsKey(column))
            ? null
            : Source(step, table, columns, alias);

    /// <summary>Whether an expression can be run before the deploy.</summary>
    public static bool CanRun(Step step, BoundExpr? expression) =>
        !expression
            .Needs(step.Catalog)
            .Any(needed =>
                step.Catalog.IsNew(needed) || step.Database.Transaction.NewLabels.Any(label => label.Type == needed)
            )
        && expression?.Columns.All(read =>
            read.Name == read.Column.Name && !(read.Column.Type?.Enum is { } type && step.Catalog.IsNew(type))
        ) != false;

    /// <summary>Whether a row is NULL in the column, after the deploy's backfill if that can be run as a query.</summary>
    public static string? HasNull(Step step, Column column)
    {
        var isNull = $"{column.SqlName} IS NULL";
        var groups = step.Rows.Of(column.Table);
        if (groups.Any(group => group.IsSure && group[column] == Constant.Null))
        {
            return Always;
        }

        if (
            step.Database.Deploy.Intentions.Backfills.GetValueOrDefault(column)
                is [{ Update.Where: not OtherExpr } backfill]
            && groups.Count == 1
            && IsWrittenOnlyByStatements(column)
            && AfterBackfill(step, column, backfill, isNull) is { } exact
        )
        {
            return exact;
        }

        return step.Catalog.IsNew(column) || step.Catalog.IsNew(column.Table)
            ? HasRows(step, column.Table)
            : Exists(
                $"SELECT 1 FROM {DeployedName(step, column.Table)} WHERE {Identifier.Quote(step.Database.Deploy.DeployedName(column))} IS NULL"
            );
    }

    public static string DeployedName(Step step, Table table) =>
        Identifier.Quote(step.Database.Deploy.DeployedName(table));

    private static bool IsWrittenOnlyByStatements(Column column) =>
        column.Table.Children.Count == 0
        && !Triggers.Assignments(column.Table, Writes.Update, column).Any()
        && !Triggers.MaySkipRows(column.Table, Writes.Update);

    private static string? AfterBackfill(Step step, Column column, Backfill backfill, string isNull)
    {
        var (deploy, update) = (step.Database.Deploy, backfill.Update);
        var own = backfill
            .Reads.OfType<Column>()
            .Where(read => read.Table == column.Table)
            .Append(column)
            .Distinct()
            .ToList();
        if (
            backfill.Assignment is not { Location: { } start, Value: not DefaultValue }
            || update.With.Count > 0
            || backfill.IsInBlock
            || !backfill.Text.Span.Contains(start)
            || backfill
                .Reads.Except(own)
                .Any(read => step.Catalog.IsNew(read) || deploy.WasRenamed(read) || read is Routine)
            || own.Exists(read => read != column && deploy.Intentions.Backfills.ContainsKey(read))
            || (
                backfill.Reads.Contains(column.Table)
                && own.Exists(read => step.Catalog.IsNew(read) || deploy.WasRenamed(read))
            )
            || backfill.Assignment.Value.Flatten().Exists(part => part is Call { Function.Name: "nextval" })
            || Source(step, column.Table, own, update.Alias) is not { } source
        )
        {
            return null;
        }

        var clauses = backfill.Text.From(start).Before("returning"u8);
        var assignment = clauses.Before("where"u8).Before("from"u8).ListItem();
        var value = assignment.From(assignment.Span.Start + assignment.AsSpan().IndexOf((byte)'=') + 1).Trim();
        var where = clauses.After("where"u8)?.ToString() ?? "true";
        var condition =
            clauses.Before("where"u8).After("from"u8) is { } from
                ? $"COALESCE((SELECT ({value}) IS NULL FROM {from} WHERE {where} ORDER BY 1 DESC LIMIT 1), {Identifier.Quote(update.Alias ?? column.Table.Name)}.{isNull})"
            : update.Where is null ? $"({value}) IS NULL"
            : $"CASE WHEN {where} THEN ({value}) IS NULL ELSE {isNull} END";
        return Exists($"SELECT 1 FROM {source} WHERE {condition}");
    }

    private static string? Source(Step step, Table table, IReadOnlyList<Column> columns, string? alias)
    {
        var deploy = step.Database.Deploy;
        if (step.Catalog.IsNew(table) || columns.Any(deploy.Retyped.Contains))
        {
            return null;
        }

        var (name, shownAs) = (DeployedName(step, table), Identifier.Quote(alias ?? table.Name));
        if (!columns.Any(column => step.Catalog.IsNew(column) || deploy.WasRenamed(column)))
        {
            return alias is null && !deploy.WasRenamed(table) ? name : $"{name} AS {shownAs}";
        }

        var values = columns
            .Select(column =>
                step.Catalog.IsNew(column) ? InitialValue(step, column) : Identifier.Quote(deploy.DeployedName(column))
            )
            .ToList();
        var list = columns.Zip(values, (column, value) =>
            value == column.SqlName ? value : $"{value} AS {column.SqlName}"
        );
        return values.Contains(null) ? null : $"(SELECT {string.Join(", ", list)} FROM {name}) AS {shownAs}";
    }

    private static string? InitialValue(Step step, Column column) =>
        column.Type is not { } type || (type.Definition is { } definition && step.Catalog.IsNew(definition)) ? null
        : !column.FillsItself
            ? column.RejectsNull ? null
                : $"NULL::{type}"
        : column.Default?.Value is { Tree.WithoutCasts: Literal } value ? $"({value})::{type}"
        : null;
}

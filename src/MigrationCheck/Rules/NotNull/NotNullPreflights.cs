using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Writes the preflight queries that look for NULL.</summary>
internal static class NotNullPreflights
{
    /// <summary>Asks whether a row is NULL in the column, after the backfills that a query can imitate.</summary>
    public static PreflightQuery? HasNull(Step step, Column column)
    {
        var table = column.Table;
        if (step.Rows.Of(table).Any(group => group.IsSure && group[column] == Constant.Null))
        {
            return Preflights.OnlyConfirming(Preflights.Ask(step, _ => "true"));
        }

        var exact = step.Rows.MayHoldValue(column)
            ? Preflights.AnyRow(step, table, [column], $"{column.SqlName} IS NULL")
            : Preflights.HasRows(step, table);
        if (exact is null)
        {
            return HasNullBeforeDeploy(step, column);
        }

        // Where only names have changed, the query reads better under the old ones.
        var deploy = step.Database.Deploy;
        var isDeployed = !step.Catalog.IsNew(table) && !step.Catalog.IsNew(column) && !deploy.Retyped.Contains(column);
        if (isDeployed && deploy.Projection.WrittenRows.Count == 0 && HasNullBeforeDeploy(step, column) is { } plain)
        {
            exact = exact with { Condition = plain.Condition };
        }

        return step.Only && table.Children.Count > 0 ? Preflights.OnlyClearing(exact) : exact;
    }

    /// <summary>Asks whether a column that is being added would be NULL in a row.</summary>
    public static PreflightQuery? ForNewColumn(Step step, Table table, ColumnDefinition definition, bool isUnfilled)
    {
        var hasRows = Preflights.HasRows(step, table);
        if (step.Operation is not AddColumn add || (add.IfNotExists && !step.Catalog.KnowsAllParts(table)))
        {
            return Preflights.OnlyShown(hasRows);
        }

        if (isUnfilled)
        {
            return hasRows;
        }

        var expression = definition.Generated ?? definition.Default;
        return (expression is null ? null : GivesNull(step, table, expression)) ?? Preflights.OnlyClearing(hasRows);
    }

    /// <summary>Asks whether an expression gives NULL for a row of the table.</summary>
    public static PreflightQuery? GivesNull(Step step, Table table, WrittenExpr expression)
    {
        var bound = expression.Bind(table);
        if (!Preflights.CanRun(step, bound) || PieceReader.Expression(step, expression, table) == SqlPiece.Unknown)
        {
            return null;
        }

        return Preflights.AnyRow(step, table, [.. bound.Columns.Select(read => read.Column)], $"({bound}) IS NULL");
    }

    /// <summary>Asks whether an INSERT or UPDATE would write NULL to the column.</summary>
    public static PreflightQuery? WritesNull(Step step, Table table, DataOperation write, Column column)
    {
        var written = step.Database.Deploy.Projection.WriteOf(step, table, write).Written;

        // With a source of which nothing is known, one finding speaks for all the columns that it fills.
        var speaksForOthers =
            write is Insert insert
            && InsertedRows.Of(step, table, insert).Any(rows => rows.Group[column] is Unknown { IsGuess: true });
        List<Column> columns = speaksForOthers
            ? [.. InsertedRows.TargetColumns(table, (Insert)write).Where(other => other.RejectsNull).Union([column])]
            : [column];
        var hasNull = string.Join(" OR ", columns.Select(required => $"{required.SqlName} IS NULL"));
        return Preflights.Ask(step, Preflights.AnyOf(written, table, columns, hasNull));
    }

    /// <summary>A hint for when the deploy's own writes cannot be imitated: the rows that they have to fill.</summary>
    private static PreflightQuery? HasNullBeforeDeploy(Step step, Column column)
    {
        if (step.Catalog.IsNew(column) || step.Catalog.IsNew(column.Table))
        {
            return Preflights.OnlyShown(Preflights.HasRows(step, column.Table));
        }

        var table = Identifier.Quote(step.Database.Deploy.DeployedName(column.Table));
        var name = Identifier.Quote(step.Database.Deploy.DeployedName(column));
        return new PreflightQuery(Preflights.Exists($"SELECT 1 FROM {table} WHERE {name} IS NULL"));
    }
}

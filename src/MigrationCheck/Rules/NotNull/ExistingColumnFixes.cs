using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.NotNull;

/// <summary>
/// Writes the fixes for an existing column that becomes required. Each is null where it cannot be written.
/// It keeps the names that hold at the step, because a fix is chosen only after later statements have run.
/// </summary>
internal sealed class ExistingColumnFixes(Step step, Column column)
{
    private readonly SqlText? _text = step.Text;
    private readonly string _alterTable = Rewrite.AlterTable(step);
    private readonly string _table = column.Table.SqlName;
    private readonly string _column = column.SqlName;
    private readonly string _rowId = RowIdFor(column);
    private readonly string _checkName = NotNullCheck.NameFor(column);
    private readonly bool _hasDefault = column.FillsItself;
    private readonly bool _isShapedByStatement = IsShapedByStatement(step, column);
    private readonly bool _isPlainNotNull =
        step.Operation is SetNotNull or AddConstraint { Kind: ConstraintKind.NotNull };

    /// <summary>Writes the value into the rows that hold NULL.</summary>
    public Rewrite? Fill(string value)
    {
        var update = $"UPDATE {_table} SET {_column} = {value} WHERE {_column} IS NULL";
        if (_hasDefault)
        {
            return RunFirst(update);
        }

        // The default keeps the INSERTs of the running code working.
        return RunFirst($"ALTER TABLE {_table} ALTER COLUMN {_column} SET DEFAULT {value}", update);
    }

    /// <summary>Numbers the rows that hold NULL, starting above the highest value.</summary>
    public Rewrite? Number()
    {
        var highest = $"SELECT COALESCE(max({_column}), 0) FROM {_table}";
        var numbered = $"SELECT {_rowId}, row_number() OVER () AS position FROM {_table} WHERE {_column} IS NULL";
        return RunFirst(
            $"UPDATE {_table} AS t SET {_column} = ({highest}) + n.position\n"
                + $"FROM ({numbered}) AS n WHERE n.{_rowId} = t.{_rowId}"
        );
    }

    /// <summary>Puts a NOT VALID check in place of NOT NULL.</summary>
    public Rewrite? CheckNewRowsOnly()
    {
        if (!_isPlainNotNull || _text is not { } text)
        {
            return null;
        }

        return Rewrite.Replacing(text, NotNullCheck.AddNotValid(_checkName, _column));
    }

    /// <summary>Runs statements before the column becomes required.</summary>
    private Rewrite? RunFirst(params string[] statements)
    {
        if (_text is not { } requirement)
        {
            return null;
        }

        if (!_isShapedByStatement)
        {
            return new Rewrite { Before = statements };
        }

        // The column is not ready until the statement has run, so the backfill and the requirement move after it.
        return Rewrite.Replacing(requirement, "") with
        {
            After = [.. statements, $"{_alterTable} {requirement}"],
        };
    }

    /// <summary>Whether another part of the same statement adds the column or changes its type.</summary>
    private static bool IsShapedByStatement(Step step, Column column) =>
        step.Operation is not AlterType && step.Site.Statement.Operations.Any(other => AddsOrRetypes(other, column));

    private static bool AddsOrRetypes(Operation operation, Column column) =>
        operation switch
        {
            AddColumn add => add.Definition.Name == column.Name,
            AlterType change => change.Column == column.Name,
            _ => false,
        };

    /// <summary>What identifies a row while the column is being filled.</summary>
    private static string RowIdFor(Column column) =>
        column.Table.PrimaryKey?.Columns is [var id] && id != column ? id.SqlName : "ctid";
}

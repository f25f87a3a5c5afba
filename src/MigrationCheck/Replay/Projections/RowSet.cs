using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Projections;

/// <summary>
/// Rows at some point of a deploy, as a query over the tables before the deploy. After
/// <c>UPDATE users SET age = 0</c>, the ages of users are <c>(SELECT (0)::integer AS age FROM users)</c>.
/// </summary>
internal abstract class RowSet
{
    public static RowSet Unknown { get; } = new UnknownRows();

    /// <summary>Writes a table's name, or a subquery in parentheses, that has at least these columns.</summary>
    public abstract string Write(QueryDraft draft, IReadOnlyList<string> columns);

    protected static string SelectList(IReadOnlyList<string> columns, Func<string, string> valueOf)
    {
        return columns.Count == 0 ? "1" : string.Join(", ", columns.Select(Output));

        string Output(string column)
        {
            var name = Identifier.Quote(column);
            var value = valueOf(column);
            return value == name ? name : $"{value} AS {name}";
        }
    }

    private sealed class UnknownRows : RowSet
    {
        public override string Write(QueryDraft draft, IReadOnlyList<string> columns) => draft.GiveUp();
    }
}

/// <summary>What the pieces of a statement see: its table under some name, and its WITH clause.</summary>
internal sealed record RowScope(string Name, SqlPiece? With = null)
{
    public string Select(QueryDraft draft) => With is null ? "SELECT" : $"{With.Write(draft)} SELECT";
}

/// <summary>The rows of a table before the deploy.</summary>
internal sealed class DeployedRows(DeployedTable table, string sqlName) : RowSet
{
    public DeployedTable Table { get; } = table;

    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        if (!draft.Tables.Contains(Table))
        {
            draft.Tables.Add(Table);
        }

        return sqlName;
    }
}

/// <summary>Rows that are spelled out, each with a piece for every column. There may be none.</summary>
/// <param name="nulls">For each column, a NULL of its type.</param>
internal sealed class ListedRows(
    IReadOnlyList<IReadOnlyDictionary<string, SqlPiece>> rows,
    Func<string, SqlPiece> nulls
) : RowSet
{
    public bool IsEmpty => rows.Count == 0;

    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        if (IsEmpty)
        {
            return $"(SELECT {SelectList(columns, column => nulls(column).Write(draft))} WHERE false)";
        }

        var selects = rows.Select(row =>
            $"SELECT {SelectList(columns, column => row.GetValueOrDefault(column, SqlPiece.Unknown).Write(draft))}"
        );
        return $"({string.Join(" UNION ALL ", selects)})";
    }
}

/// <summary>The result of a query, whose outputs are given names in their order.</summary>
internal sealed class SelectedRows(SqlPiece query, IReadOnlyList<string> names) : RowSet
{
    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        if (!columns.All(names.Contains))
        {
            return draft.GiveUp();
        }

        var source = $"({query.Write(draft)}) AS selected ({Identifier.QuoteAll(names)})";
        return $"(SELECT {SelectList(columns, Identifier.Quote)} FROM {source})";
    }
}

/// <summary>Other rows with new values in some columns.</summary>
internal sealed class ComputedRows(RowSet rows, RowScope scope, IReadOnlyDictionary<string, SqlPiece> values) : RowSet
{
    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        if (!columns.Any(values.ContainsKey))
        {
            return draft.Source(rows, columns);
        }

        var outputs = SelectList(columns, column => ValueOf(column).Write(draft));
        var source = draft.From(rows, columns.SelectMany(column => ValueOf(column).Reads), scope.Name);
        return $"({scope.Select(draft)} {outputs} FROM {source})";
    }

    private SqlPiece ValueOf(string column) => values.GetValueOrDefault(column) ?? SqlPiece.Column(column);
}

/// <summary>Those of some rows in which a condition is true.</summary>
internal sealed class FilteredRows(RowSet rows, RowScope scope, SqlPiece condition) : RowSet
{
    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        var source = draft.From(rows, columns.Concat(condition.Reads), scope.Name);
        var outputs = SelectList(columns, Identifier.Quote);
        return $"({scope.Select(draft)} {outputs} FROM {source} WHERE {condition.Write(draft)})";
    }
}

/// <summary>The rows that a table had, and those that were inserted.</summary>
internal sealed class CombinedRows(RowSet old, RowSet inserted, string name) : RowSet
{
    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        var outputs = SelectList(columns, Identifier.Quote);
        var first = $"SELECT {outputs} FROM {draft.From(old, columns, name)}";
        return $"({first} UNION ALL SELECT {outputs} FROM {draft.From(inserted, columns, name)})";
    }
}

/// <summary>Rows of which some may have been deleted since, in a way that no query can follow.</summary>
internal sealed class ThinnedRows(RowSet rows) : RowSet
{
    public override string Write(QueryDraft draft, IReadOnlyList<string> columns)
    {
        draft.IsRough = true;
        return draft.Source(rows, columns);
    }
}

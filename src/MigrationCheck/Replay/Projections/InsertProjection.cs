using MigrationCheck.Parsing.Outlines;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Projections;

/// <summary>Writes an INSERT as queries.</summary>
internal sealed class InsertProjection(Step step, Table table, Insert insert, WriteClauses clauses, PieceReader reader)
{
    private const int MaxListedRows = 50;

    public ProjectedWrite Onto(RowSet before)
    {
        if (insert is not { Source: { } query, SetsPartOfColumn: false, Overrides: false })
        {
            return ProjectedWrite.Unfollowed(table, insert, before);
        }

        var projected = query.Values.Count > 0 ? Listed(query, before) : Selected(query, before);
        if (insert.MaySkipRows)
        {
            return projected with { After = RowSet.Unknown };
        }

        var after = before is ListedRows { IsEmpty: true }
            ? projected.Written
            : new CombinedRows(before, projected.Written, table.Name);
        return projected with { After = after };
    }

    private ProjectedWrite Listed(Query query, RowSet before)
    {
        var isPlainList =
            query is { Values.Count: <= MaxListedRows, IsLimited: false, With: [] } && clauses.With is null;
        var texts = isPlainList ? clauses.RowsOf(insert) : [];
        var targets = InsertedRows.TargetColumns(table, insert).ToList();
        if (texts.Length != query.Values.Count || texts.Any(row => row.Length > targets.Count))
        {
            return ProjectedWrite.Unfollowed(table, insert, before);
        }

        var defaults = Defaults();
        var rows = new List<Dictionary<string, SqlPiece>>();
        foreach (var (row, values) in texts.Zip(query.Values))
        {
            var given = new Dictionary<string, SqlPiece>(defaults);
            foreach (var (column, text, value) in targets.Zip(row, values))
            {
                if (value is not DefaultValue)
                {
                    given[column.Name] = reader.Read(text.Trim()).As(PieceReader.TypeOf(step, column));
                }
            }

            rows.Add(WithoutComputed(given));
        }

        return new ProjectedWrite(before, new ListedRows(rows, nulls: _ => SqlPiece.Unknown), RowSet.Unknown);
    }

    private ProjectedWrite Selected(Query query, RowSet before)
    {
        var targets = InsertedRows.TargetColumns(table, insert).ToList();
        var hasKnownWidth = query.Outputs.Count > 0 && query.Outputs.All(output => output.Value is not Star);
        if (insert.Columns.Count == 0 && hasKnownWidth)
        {
            targets = [.. targets.Take(query.Outputs.Count)];
        }

        if (!hasKnownWidth && insert.Columns.Count == 0)
        {
            return ProjectedWrite.Unfollowed(table, insert, before);
        }

        var source = reader.Read(clauses.SourceOf(insert));
        if (clauses.With is { } with)
        {
            source = SqlPiece.Of(reader.Read(with), source, (start, rest) => $"{start} {rest}");
        }

        var selected = new SelectedRows(source, targets.ConvertAll(column => column.Name));
        var values = Defaults();
        foreach (var column in targets)
        {
            values[column.Name] = SqlPiece.Column(column.Name).As(PieceReader.TypeOf(step, column));
        }

        var written = new ComputedRows(selected, new RowScope(table.Name), WithoutComputed(values));
        return new ProjectedWrite(before, written, RowSet.Unknown) { Uncast = _ => selected };
    }

    private Dictionary<string, SqlPiece> Defaults() => table.Columns.ToDictionary(column => column.Name, DefaultOf);

    private SqlPiece DefaultOf(Column column)
    {
        var value = column.EffectiveDefault switch
        {
            _ when column.IsIdentity => SqlPiece.Unknown,
            null => SqlPiece.Text("NULL"),
            { Tree.WithoutCasts: Literal } constant => PieceReader.Expression(step, constant.Written, table),
            _ => SqlPiece.Unknown,
        };
        return value.As(PieceReader.TypeOf(step, column));
    }

    private Dictionary<string, SqlPiece> WithoutComputed(Dictionary<string, SqlPiece> values)
    {
        foreach (var column in ProjectedWrite.SetByOthers(table, Writes.Insert))
        {
            values[column.Name] = SqlPiece.Unknown;
        }

        return values;
    }
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Tells whether a change of type altered values, by casting them back and comparing with the old.</summary>
internal sealed class ValueLoss(Session session, Step step)
{
    private const string ColumnsQuery = """
        SELECT attname, format_type(atttypid, atttypmod), nspname, relname
        FROM pg_attribute JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace
        WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum
        """;

    private readonly List<WatchedColumn> _watched = [];

    /// <summary>Call this before the statement runs. It returns null when no column's type is changed.</summary>
    public static ValueLoss? Watch(Session session, Step step)
    {
        if (step.AlteredTable is not { } table)
        {
            return null;
        }

        var typeChanges = step.Pieces.FindAll(piece => piece.RetypedColumn is not null);
        if (typeChanges.Count == 0)
        {
            return null;
        }

        var loss = new ValueLoss(session, step);
        var columns = session
            .QueryPrepared(ColumnsQuery, table)
            .ConvertAll(row => new OldColumn(Name: row[0], Type: row[1], Schema: row[2], Table: row[3]));
        foreach (var piece in typeChanges)
        {
            if (columns.Find(column => column.Name == piece.RetypedColumn) is { } column)
            {
                loss.SaveValues(piece, column);
            }
        }

        return loss;
    }

    /// <summary>Call this after the statement has succeeded.</summary>
    public List<Observation> Changes() => [.. _watched.Where(HasChanged).Select(Observe)];

    private void SaveValues(Step piece, OldColumn column)
    {
        var rows = session.TryQuery(AllValuesQuery(Sql.Name(column.Name)));
        if (rows?[0].Values[0] is { } values)
        {
            _watched.Add(new WatchedColumn(piece, column, values));
        }
    }

    private bool HasChanged(WatchedColumn watched)
    {
        var name = Sql.Name(watched.Column.Name);
        var oldType = watched.Column.Type;

        // Where there is no direct cast back, one through text may do.
        var differs = Differs($"{name}::{oldType}", watched.Values)
            ?? Differs($"{name}::text::{oldType}", watched.Values);
        return differs ?? false;
    }

    /// <returns>Null when PostgreSQL cannot evaluate the expression.</returns>
    private bool? Differs(string expression, string oldValues)
    {
        var rows = session.TryQuery(
            $"SELECT ({AllValuesQuery(expression)}) IS DISTINCT FROM {Sql.Literal(oldValues)}::jsonb"
        );
        return rows?[0].Flag(0);
    }

    private string AllValuesQuery(string expression) =>
        $"SELECT jsonb_agg(v ORDER BY v) FROM (SELECT to_jsonb({expression}) AS v FROM {step.AlteredTable}) AS t";

    private Observation Observe(WatchedColumn watched)
    {
        var target = new Target(watched.Column.Schema, watched.Column.Table, watched.Column.Name);
        return new Observation(RuleIds.TypeChange, step, watched.Piece.Span, target)
        {
            Weight = OnlyCasts(watched.Piece) ? Weight.Decisive : Weight.Supporting,
            Detail = "values change",
        };
    }

    /// <summary><c>USING price::int</c> only casts, while <c>USING price * 100</c> changes values on purpose.</summary>
    private static bool OnlyCasts(Step piece)
    {
        var conversion = piece
            .Words.SkipWhile(word => word.Text != "using")
            .Skip(1)
            .Where(word => word.Text is not ("(" or ")" or "cast"))
            .ToList();
        if (conversion.Count == 0)
        {
            return true;
        }

        var startsWithColumn = conversion[0].Name == piece.RetypedColumn;
        var endsOrCasts = conversion.Count == 1 || conversion[1].Text is ":" or "as";
        var hasNoOperator = conversion.TrueForAll(word => word.IsName || word.Text is ":" or "." or "," or "[" or "]");
        return startsWithColumn && endsOrCasts && hasNoOperator;
    }

    private sealed record OldColumn(string Name, string Type, string Schema, string Table);

    /// <param name="Values">The column's values before the statement, as a sorted JSON array.</param>
    private sealed record WatchedColumn(Step Piece, OldColumn Column, string Values);
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Tells whether a change of type altered values: cast back, they differ from what they were.</summary>
internal sealed class ValueLoss(Session session, Step step)
{
    private const string Columns = """
        SELECT attname, format_type(atttypid, atttypmod), nspname, relname
        FROM pg_attribute JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace
        WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum
        """;

    private readonly List<(Step Piece, ResultRow Column, string? Values)> _watched = [];

    /// <summary>Call before the statement runs. Null when it changes no column's type.</summary>
    public static ValueLoss? Watch(Session session, Step step)
    {
        if (step.AlteredTable is not { } table || step.Pieces.TrueForAll(piece => piece.RetypedColumn is null))
        {
            return null;
        }

        var loss = new ValueLoss(session, step);
        var columns = session.QueryPrepared(Columns, table);
        loss._watched.AddRange(
            from piece in step.Pieces
            join column in columns on piece.RetypedColumn equals column[0]
            select (piece, column, session.TryQuery(loss.AllValues(Sql.Name(column[0])))?[0].Values[0])
        );
        return loss;
    }

    /// <summary>Call after the statement has succeeded.</summary>
    public IEnumerable<Observation> Changes() =>
        from watched in _watched
        let column = watched.Column
        where
            watched.Values is not null
            && (
                Differs($"{Sql.Name(column[0])}::{column[1]}", watched.Values)
                ?? Differs($"{Sql.Name(column[0])}::text::{column[1]}", watched.Values)
            ) == true
        select new Observation("DM-17", step, watched.Piece.Span, new Target(column[2], column[3], column[0]))
        {
            Weight = OnlyCasts(watched.Piece) ? Weight.Decisive : Weight.Supporting,
            Detail = "values change",
        };

    // A USING clause that does more than cast changes values on purpose.
    private static bool OnlyCasts(Step piece)
    {
        var conversion = piece
            .Words.SkipWhile(word => word.Text != "using")
            .Skip(1)
            .Where(word => word.Text is not ("(" or ")" or "cast"))
            .ToList();
        return conversion is []
            || (
                conversion[0].Name == piece.RetypedColumn
                && conversion.ElementAtOrDefault(1).Text is null or ":" or "as"
                && conversion.TrueForAll(word => word.IsName || word.Text is ":" or "." or "," or "[" or "]")
            );
    }

    private string AllValues(string expression) =>
        $"SELECT jsonb_agg(v ORDER BY v) FROM (SELECT to_jsonb({expression}) AS v FROM {step.AlteredTable}) AS t";

    private bool? Differs(string expression, string before) =>
        session.TryQuery($"SELECT ({AllValues(expression)}) IS DISTINCT FROM {Sql.Literal(before)}::jsonb")?[0].Flag(0);
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Gathers what a migration's writes say about rows, from their words and from a run without rows.</summary>
internal static class WrittenValues
{
    private const int MostSeedsPerTable = 200;

    /// <summary>Call this after the migration has run, and before it is rolled back.</summary>
    /// <param name="written">The existing tables that it locked for writing.</param>
    public static List<WrittenTable> Read(Session session, IEnumerable<PgTable> written, IReadOnlyList<Step> steps)
    {
        var writes = steps
            .SelectMany(WithInnerStatements)
            .Where(step => step.Writes && !step.StartsWith("do"))
            .ToList();
        return [.. written.Select(table => About(session, table, writes.FindAll(step => step.Mentions(table.Name))))];
    }

    private static WrittenTable About(Session session, PgTable table, List<Step> writes) =>
        new(table)
        {
            Seeds = Seeds(session, table, writes.FindAll(step => step.Has("insert"))),
            Named = table.Columns.ToDictionary(column => column.Number, column => ConstantsFor(column, writes)),
            Assigned = table.Columns.FindAll(column => writes.Exists(step => Assigns(step, column))),
            LosesRows = writes.Exists(step => step.Has("delete")),
        };

    /// <summary>The statement, and for a DO block the pieces of its body between semicolons.</summary>
    private static IEnumerable<Step> WithInnerStatements(Step step)
    {
        var body = step.Words.Find(word => word.Token.Kind == TokenKind.DollarString);
        if (!step.StartsWith("do") || body.Text is null)
        {
            return [step];
        }

        var quoted = step.Script.Text(body.Token.Span);
        var tagLength = quoted.IndexOf('$', 1) + 1;
        var inner = quoted.Length >= 2 * tagLength ? quoted[tagLength..^tagLength] : "";
        return Step.Of(Histories.MigrationScript.FromSql(inner));
    }

    private static bool Assigns(Step step, PgColumn column) =>
        step.Has("set") && PlacesOf(column, step).Any(at => step.WordAt(at - 1) is "set" or ",");

    private static IEnumerable<int> PlacesOf(PgColumn column, Step step) =>
        step.Words.Index().Where(word => word.Item.IsName && word.Item.Name == column.Name).Select(word => word.Index);

    /// <summary>The constants in <c>column = 'a'</c> and <c>column IN ('a', 'b')</c>.</summary>
    private static List<string> ConstantsFor(PgColumn column, List<Step> writes) =>
        [.. writes.SelectMany(step => PlacesOf(column, step).SelectMany(at => ConstantsAfter(step, at))).Distinct()];

    private static IEnumerable<string> ConstantsAfter(Step step, int name)
    {
        var operand = step.Words.Skip(name + 2);
        var words = step.WordAt(name + 1) switch
        {
            "=" => operand.Take(1),
            "in" when step.WordAt(name + 3) != "select" => operand.TakeWhile(word => word.Text != ")"),
            _ => [],
        };
        return words.SelectMany(word =>
            word.Text is "true" or "false" ? [word.Text] : CandidateValues.Constants(step.Script.Text(word.Token.Span))
        );
    }

    /// <summary>The rows that the migration inserts even into an empty database.</summary>
    private static List<Row> Seeds(Session session, PgTable table, List<Step> inserts)
    {
        var columns = table.Columns.FindAll(column => !column.IsGenerated && !IsDrawn(column, inserts));
        if (inserts.Count == 0 || columns.Count == 0)
        {
            return [];
        }

        // The transaction's own rows have an age of zero, or below it if a savepoint wrote them.
        var names = Sql.List(columns.Select(column => column.QuotedName));
        var query = $"SELECT {names} FROM {table.QuotedName} WHERE age(xmin) <= 0 LIMIT {MostSeedsPerTable}";
        return (session.TryQuery(query) ?? []).ConvertAll(values =>
        {
            var row = new Row();
            foreach (var (column, value) in columns.Zip(values.Values))
            {
                row[column.Number] = value;
            }

            return row;
        });
    }

    // A real database has no row with a value that a sequence or a random generator has yet to hand out.
    private static bool IsDrawn(PgColumn column, List<Step> inserts)
    {
        if (inserts.Exists(step => step.Has("nextval") || step.Has("random")))
        {
            return column.Type.IsNumber || inserts.Exists(step => step.Has("random"));
        }

        var expression = column.Default ?? "";
        var drawsByDefault = column.IsIdentity || expression.Contains('(', StringComparison.Ordinal);
        return drawsByDefault && !inserts.TrueForAll(step => GivesValue(step, column));
    }

    private static bool GivesValue(Step insert, PgColumn column)
    {
        var target = insert.Words.SkipWhile(word => word.Text != "into");
        var head = target.TakeWhile(word => word.Text is not ("values" or "select")).ToList();
        var listsColumns = head.Exists(word => word.Text == "(");
        return !insert.Has("default") && (!listsColumns || head.Exists(word => word.Name == column.Name));
    }
}

using System.Globalization;
using System.Text;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Rows;

/// <summary>A condition on a table's rows, and the columns it reads.</summary>
internal sealed record RowCheck(string Expression, IReadOnlyList<PgColumn> Columns);

/// <param name="Wanted">The value to keep if the checks allow it.</param>
/// <param name="IsFixed">Another row references this value, so no other will do.</param>
internal sealed record Cell(PgColumn Column, int Ordinal, string? Wanted, bool IsFixed = false);

/// <summary>Has PostgreSQL pick, among candidate values, the ones nearest to those wanted that pass a table's checks.</summary>
internal sealed class CheckSolver
{
    private const int MostCombinations = 5_000;
    private const int CostOfNull = 1_000;
    private readonly Dictionary<string, string?[]?> _answers = [];

    /// <summary>Inside a transaction: a value for each cell, or null when no combination passes.</summary>
    public string?[]? Solve(Session session, IReadOnlyList<Cell> cells, IReadOnlyList<RowCheck> checks)
    {
        var question = string.Join(
            '\n',
            cells
                .Select(cell =>
                    $"{cell.Column.Name} {cell.Column.TypeName} {cell.Column.AllowsNull} {cell.Ordinal} {cell.IsFixed} {Sql.Literal(cell.Wanted)}"
                )
                .Concat(cells.SelectMany(cell => cell.Column.Type.DomainChecks.Concat(cell.Column.Type.Labels)))
                .Concat(checks.Select(check => check.Expression))
        );
        if (!_answers.TryGetValue(question, out var answer))
        {
            _answers[question] = answer = Ask(session, cells, checks, cell => [cell.Wanted])
                ?? Ask(session, cells, checks, cell => Candidates(session, cell, checks));
        }

        return answer;
    }

    /// <summary>The strings and numbers written in an expression.</summary>
    public static List<string> Constants(string expression)
    {
        var bytes = Encoding.UTF8.GetBytes(expression);
        var lexer = new SqlLexer(bytes);
        var constants = new List<string>();
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            var text = Encoding.UTF8.GetString(token.Span.Of(bytes));
            if (token.Kind == TokenKind.String && text[0] == '\'')
            {
                constants.Add(text[1..^1].Replace("''", "'"));
            }
            else if (token.Kind == TokenKind.Word && char.IsAsciiDigit(text[0]))
            {
                constants.Add(text);
            }
        }

        return [.. constants.Distinct()];
    }

    private static string?[]? Ask(
        Session session,
        IReadOnlyList<Cell> cells,
        IReadOnlyList<RowCheck> checks,
        Func<Cell, IEnumerable<string?>> candidates
    )
    {
        var each = Math.Max(2, (int)Math.Pow(MostCombinations, 1.0 / cells.Count));
        var lists = cells.Select(
            (cell, i) => $"c{i} AS MATERIALIZED ({ValidValues(cell, candidates(cell), checks)} LIMIT {each})"
        );
        var names = cells.Select((_, i) => $"c{i}").ToList();
        var costs = names.ConvertAll(name => $"{name}.\"#cost\"");
        var rows = session.TryQuery(
            $"""
            WITH {Sql.List(lists)}
            SELECT {Sql.List(names.Select(name => $"{name}.\"#text\""))} FROM {Sql.List(names)}
            WHERE {AllPass(checks.Where(check => check.Columns.Count != 1))} ORDER BY {string.Join(
                " + ",
                costs
            )}, {Sql.List(costs)} LIMIT 1
            """
        );
        return rows is [var row] ? row.Values : null;
    }

    // NULL sorts first to survive the limit, and costs most to be chosen last.
    private static string ValidValues(Cell cell, IEnumerable<string?> candidates, IReadOnlyList<RowCheck> checks) =>
        $"""
            SELECT * FROM (
              SELECT v AS "#text", CASE WHEN v IS NULL AND n > 1 THEN {CostOfNull} ELSE n END AS "#cost", v::{cell.Column.TypeName} AS {Sql.Name(
                cell.Column.Name
            )}
              FROM unnest({Sql.Literal(
                Sql.ArrayText(candidates.Where(value => value is not null || cell.Column.AllowsNull))
            )}::text[]) WITH ORDINALITY AS u (v, n)
              WHERE v IS NULL OR pg_input_is_valid(v, {Sql.Literal(cell.Column.TypeName)}) OFFSET 0) AS typed
            WHERE {AllPass(
                checks.Where(check => check.Columns is [var only] && only == cell.Column)
            )} ORDER BY "#text" IS NOT NULL, "#cost"
            """;

    private static string AllPass(IEnumerable<RowCheck> checks) =>
        string.Join(" AND ", checks.Select(check => $"({check.Expression}) IS NOT FALSE").Append("true"));

    private static IEnumerable<string?> Candidates(Session session, Cell cell, IReadOnlyList<RowCheck> checks)
    {
        if (cell.IsFixed)
        {
            return [cell.Wanted];
        }

        var (column, n) = (cell.Column, SampleValues.Plain(cell.Ordinal));
        var constants = checks
            .Where(check => check.Columns.Contains(column))
            .Select(check => check.Expression)
            .Concat(column.Type.DomainChecks)
            .SelectMany(expression => Constants(Folded(session, expression)))
            .Distinct()
            .ToList();

        // Starting at another constant for each ordinal reaches every value of an IN list. A LIKE pattern would match itself, and make all rows equal.
        var turn = constants.Count == 0 ? 0 : n % constants.Count;
        return Extremes(cell, constants)
            .Prepend(cell.Wanted)
            .Concat([SampleValues.Of(column, n), SampleValues.Of(column, n + 1)])
            .Concat(column.Type.Category == 'N' ? [$"{n + 1}"] : [])
            .Concat(constants[turn..].Concat(constants[..turn]).Where(constant => !constant.Contains('%')))
            .Concat(SampleValues.Shapes(column, n))
            .Concat(constants.SelectMany(constant => Near(constant, column, n)))
            .Concat(Constants(column.Default ?? ""))
            .Append(null)
            .Distinct();
    }

    // Where a check refuses the type's extreme, the check's own bounds are the next best.
    private static IEnumerable<string?> Extremes(Cell cell, List<string> constants)
    {
        var bounds = constants.SelectMany(constant =>
            int.TryParse(constant, CultureInfo.InvariantCulture, out var number)
                ? [number - 1L, number, number + 1L]
                : Array.Empty<long>()
        );
        var ordered = cell.Ordinal switch
        {
            SampleValues.High => bounds.OrderDescending(),
            SampleValues.Low => bounds.Order(),
            _ => Enumerable.Empty<long>(),
        };
        return cell.Column.Type.Category == 'S'
            ? ordered.Where(length => length is > 0 and < 1_000_000).Select(length => new string('z', (int)length))
            : ordered.Select(number => $"{number}");
    }

    // Some schemas keep their constants in functions, such as role_admin(). This adds what those return.
    private static string Folded(Session session, string expression) =>
        expression
        + string.Concat(
            expression
                .Split("()")
                .SkipLast(1)
                .Select(before => before[(before.AsSpan().LastIndexOfAny(" ([,") + 1)..])
                .Distinct()
                .Select(function =>
                    session.TryQuery(
                        $"SELECT ' ' || quote_literal({function}()) FROM pg_proc WHERE oid = {Sql.Literal($"{function}()")}::regprocedure AND provolatile = 'i'"
                    )
                )
                .Select(rows => rows is [var row] ? row.Values[0] : null)
        );

    private static IEnumerable<string> Near(string constant, PgColumn column, int n) =>
        (int.TryParse(constant, CultureInfo.InvariantCulture, out var number), column.Type) switch
        {
            (true, { Category: 'S' }) when number is > 0 and < 1_000 => [$"{n}".PadLeft(number, 'a')],
            (true, _) => [$"{number + 1L}", $"{number - 1L}"],
            (false, { Category: 'A' }) => [Sql.ArrayText([constant])],
            (false, { Name: "json" or "jsonb" }) =>
            [
                $"{{{System.Text.Json.JsonSerializer.Serialize(constant)}: \"v\"}}",
            ],
            _ => [constant.Replace("%", $"v{n}")],
        };
}

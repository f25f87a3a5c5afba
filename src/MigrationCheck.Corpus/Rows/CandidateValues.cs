using System.Globalization;
using System.Text;
using System.Text.Json;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Guesses values that may pass a column's checks, mostly from the constants in those checks.</summary>
internal static class CandidateValues
{
    private const int ExtremeLengthLimit = 1_000_000;
    private const int OrdinaryLengthLimit = 1_000;

    /// <summary>The values to try for a cell, the most wanted first.</summary>
    public static IEnumerable<string?> For(Session session, Cell cell, IReadOnlyList<RowCheck> checks)
    {
        if (cell.IsFixed)
        {
            return [cell.Wanted];
        }

        var column = cell.Column;
        var ordinal = SampleValues.Plain(cell.Ordinal);
        var constants = ConstantsOfChecks(session, column, checks);
        string[] smallNumber = column.Type.IsNumber ? [$"{ordinal + 1}"] : [];

        // A LIKE pattern would match itself, and so make all rows equal.
        var ownConstants = Rotated(constants, ordinal).Where(constant => !constant.Contains('%'));
        string?[] candidates =
        [
            cell.Wanted,
            .. Extremes(cell, constants),
            SampleValues.Of(column, ordinal),
            SampleValues.Of(column, ordinal + 1),
            .. smallNumber,
            .. ownConstants,
            .. SampleValues.Shapes(column, ordinal),
            .. constants.SelectMany(constant => ValuesNear(constant, column, ordinal)),
            .. Constants(column.Default ?? ""),
            null,
        ];
        return candidates.Distinct();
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

    private static List<string> ConstantsOfChecks(Session session, PgColumn column, IReadOnlyList<RowCheck> checks) =>
        checks
            .Where(check => check.Columns.Contains(column))
            .Select(check => check.Expression)
            .Concat(column.Type.DomainChecks)
            .SelectMany(expression => Constants(WithFunctionResults(session, expression)))
            .Distinct()
            .ToList();

    // Each ordinal starts at another constant, so that the rows between them reach every value of an IN list.
    private static IEnumerable<string> Rotated(List<string> constants, int ordinal)
    {
        var start = constants.Count == 0 ? 0 : ordinal % constants.Count;
        return constants[start..].Concat(constants[..start]);
    }

    // Where a check refuses the extreme value of the type, the check's own bounds are the next best.
    private static IEnumerable<string> Extremes(Cell cell, List<string> constants)
    {
        if (cell.Ordinal is not (SampleValues.High or SampleValues.Low))
        {
            return [];
        }

        var bounds = constants
            .Select(AsInteger)
            .OfType<int>()
            .SelectMany(number => new[] { number - 1L, number, number + 1L });
        var extremeFirst = cell.Ordinal == SampleValues.High ? bounds.OrderDescending() : bounds.Order();
        if (!cell.Column.Type.IsText)
        {
            return extremeFirst.Select(number => $"{number}");
        }

        // A number in a check on text is taken for a length.
        return extremeFirst
            .Where(length => length is > 0 and < ExtremeLengthLimit)
            .Select(length => new string('z', (int)length));
    }

    // Some schemas keep their constants in functions, such as role_admin(). This appends what those return.
    private static string WithFunctionResults(Session session, string expression)
    {
        var functions = expression.Split("()").SkipLast(1).Select(LastName).Distinct();
        return expression + string.Concat(functions.Select(function => ResultIfImmutable(session, $"{function}()")));
    }

    private static string LastName(string text) => text[(text.AsSpan().LastIndexOfAny(" ([,") + 1)..];

    private static string? ResultIfImmutable(Session session, string call)
    {
        var rows = session.TryQuery(
            $"SELECT ' ' || quote_literal({call}) FROM pg_proc "
                + $"WHERE oid = {Sql.Literal(call)}::regprocedure AND provolatile = 'i'"
        );
        return rows is [var row] ? row.Values[0] : null;
    }

    /// <summary>Values that a check with this constant is likely to ask for.</summary>
    private static IEnumerable<string> ValuesNear(string constant, PgColumn column, int ordinal)
    {
        if (AsInteger(constant) is { } number)
        {
            var isLength = column.Type.IsText && number is > 0 and < OrdinaryLengthLimit;
            return isLength ? [$"{ordinal}".PadLeft(number, 'a')] : [$"{number + 1L}", $"{number - 1L}"];
        }

        if (column.Type.IsArray)
        {
            return [Sql.ArrayText([constant])];
        }

        if (column.Type.IsJson)
        {
            var key = JsonSerializer.Serialize(constant);
            return ["{" + key + ": \"v\"}"];
        }

        // If the constant is a LIKE pattern, this matches it.
        return [constant.Replace("%", $"v{ordinal}")];
    }

    private static int? AsInteger(string constant) =>
        int.TryParse(constant, CultureInfo.InvariantCulture, out var number) ? number : null;
}

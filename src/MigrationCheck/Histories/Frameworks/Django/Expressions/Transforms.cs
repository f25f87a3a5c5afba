using System.Globalization;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>An expression as SQL, and its type if that is known.</summary>
internal sealed record Term(string Sql, FieldType? Type);

/// <summary>Writes what follows a field's name in <c>name__lower</c> or <c>data__owner</c>.</summary>
internal static class Transforms
{
    public static Term Apply(ExpressionWriter writer, Column column, IEnumerable<string> transforms)
    {
        var term = new Term(DjangoNames.Quote(column.Name), column.Type);
        foreach (var transform in transforms)
        {
            var namesTargetKey = column.Target is { } key && (transform == "pk" || transform == key.Field.Name);
            term = namesTargetKey ? term : Apply(term, transform) ?? new Term(writer.GiveUp(), Type: null);
        }

        return term;
    }

    private static Term? Apply(Term term, string transform)
    {
        var isPosition = int.TryParse(transform, NumberStyles.None, CultureInfo.InvariantCulture, out var position);
        var key = Identifier.QuoteLiteral(transform);
        return term.Type switch
        {
            { IsJson: true } => term with { Sql = $"({term.Sql} -> {(isPosition ? transform : key)})" },
            { Item: not null } when transform == "len" => new(LengthOfArray(term.Sql), FieldType.Integer),
            { Item: { } item } when isPosition => new($"{term.Sql}[{position + 1L}]", item),
            { Sql: "hstore" } when transform is not ("keys" or "values") => new($"({term.Sql} -> {key})", Type: null),
            { Name: "date" or "time" or "timestamp with time zone" } => OfDate(term, transform),
            { } type when Lookups.IsRange(type) => OfRange(term.Sql, transform),
            _ => OfFunction(term, transform),
        };
    }

    private static string LengthOfArray(string array) =>
        $"CASE WHEN {array} IS NULL THEN NULL ELSE coalesce(array_length({array}, 1), 0) END";

    private static Term? OfFunction(Term term, string transform) =>
        transform switch
        {
            "lower" or "upper" or "trim" or "ltrim" or "rtrim" or "unaccent" or "abs" => term with
            {
                Sql = $"{transform.ToUpperInvariant()}({term.Sql})",
            },
            "length" => new($"LENGTH({term.Sql})", FieldType.Integer),
            _ => null,
        };

    private static Term? OfRange(string range, string transform) =>
        transform switch
        {
            "startswith" => new($"lower({range})", Type: null),
            "endswith" => new($"upper({range})", Type: null),
            "isempty" or "lower_inc" or "lower_inf" or "upper_inc" or "upper_inf" => new(
                $"{transform}({range})",
                new FieldType("boolean")
            ),
            _ => null,
        };

    // Django converts to the project's time zone. UTC stands in for it, and is just as immutable.
    private static Term? OfDate(Term term, string transform)
    {
        var local = term.Type?.Name is "date" or "time" ? term.Sql : $"{term.Sql} AT TIME ZONE 'UTC'";
        return transform switch
        {
            "date" or "time" => new($"({local})::{transform}", new FieldType(transform)),
            "year" or "quarter" or "month" or "week" or "day" or "hour" or "minute" or "second" => new(
                $"EXTRACT({transform.ToUpperInvariant()} FROM {local})",
                FieldType.Integer
            ),
            _ => null,
        };
    }
}

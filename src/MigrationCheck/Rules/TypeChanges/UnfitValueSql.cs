using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Preflight;
using MigrationCheck.Rules.Values.Limits;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// Writes the SQL conditions that pick the rows whose value does not fit, and the preflight query that uses one.
/// A condition is null where it cannot be written.
/// </summary>
internal sealed class UnfitValueSql(Conversion conversion)
{
    private const int FirstVersionWithInputIsValid = 16;

    /// <summary>The converted column as SQL, when every row takes this conversion and nothing tidies it.</summary>
    private string? PlainColumn
    {
        get
        {
            var converted = conversion.Change.Using?.Tree.WithoutCasts ?? conversion.Value;
            return converted is ColumnRef ? conversion.SourceColumn?.SqlName : null;
        }
    }

    /// <summary>
    /// Whether just one cast can refuse a value, and does so by the rules that the conditions imitate.
    /// </summary>
    private bool IsOnlyWayToFail
    {
        get
        {
            var last = conversion.Casts[^1].ToString();
            var earlierCastsAreHarmless = conversion.Casts.All(type =>
                type.ToString() == "text" || type.ToString() == last
            );

            // A JSON value is cast by what it is, and not by how it is spelled.
            var isJson = conversion.SourceType is { Name: "json" or "jsonb" } && !conversion.Casts[0].IsText;
            return earlierCastsAreHarmless && !isJson;
        }
    }

    public PreflightQuery? Preflight(string? isUnfit)
    {
        if (isUnfit is null || conversion.SourceColumn is not { } source)
        {
            return null;
        }

        var query = Preflights.AnyRow(conversion.Step, conversion.Column.Table, [source], isUnfit);
        return IsOnlyWayToFail ? query : Preflights.OnlyShown(query);
    }

    public string? IsOutOfRange(TypeCast cast)
    {
        if (cast.From.IsArray || !cast.Original.IsNumeric || PlainColumn is not { } column)
        {
            return null;
        }

        return CastLimits.IsOutOfRangeSql(column, cast.Original, cast.To);
    }

    public string? IsLongerThan(TypeCast cast, int length) =>
        !cast.From.IsArray && PlainColumn is { } column ? $"length(rtrim({column}::text)) > {length}" : null;

    public string? IsInvalidAs(SqlType type)
    {
        // A type that a migration defines may not exist yet when the preflight query runs.
        var canTest =
            conversion.Step.Database.PostgresVersion >= FirstVersionWithInputIsValid && type.Definition is null;
        if (!canTest || PlainColumn is not { } column)
        {
            return null;
        }

        return $"NOT pg_input_is_valid({column}::text, {Identifier.QuoteLiteral(type.ToString())})";
    }

    public string? HoldsAnyOf(IReadOnlyList<string> labels)
    {
        if (PlainColumn is not { } column)
        {
            return null;
        }

        return conversion.NewType.IsArray
            ? $"{column}::text[] && ARRAY[{Literals(labels)}]"
            : $"{column}::text IN ({Literals(labels)})";
    }

    public string? IsNoneOf(IReadOnlyList<string> labels) =>
        labels.Count > 0 && PlainColumn is { } column ? $"{column}::text NOT IN ({Literals(labels)})" : null;

    private static string Literals(IReadOnlyList<string> labels) =>
        string.Join(", ", labels.Select(Identifier.QuoteLiteral));
}

using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Fixes;

/// <summary>
/// Values with which a fix can be tried. They fit the column but are not known to be right, so users see a gap instead.
/// </summary>
internal static class SampleValues
{
    private const int UuidLength = 36;

    /// <summary>A value that every row can take.</summary>
    /// <param name="column">The column as it is once the migration has run, if it is still there.</param>
    /// <returns>Null when a constraint may refuse the value, or the type has no obvious one.</returns>
    public static string? For(SqlType? type, Column? column)
    {
        if (type is null || type.Definition is Domain { Checks.Count: > 0 })
        {
            return null;
        }

        if (column is not null && column.Constraints.Any(RestrictsValues))
        {
            return null;
        }

        return IsKey(column) ? DifferentInEachRow(type.Base) : SameInEachRow(type.Base);
    }

    /// <summary>Whether the column is a primary key by itself, so that any values that differ are right.</summary>
    public static bool IsRowId(Column? column) => column?.Table.PrimaryKey?.Columns is [var only] && only == column;

    /// <summary>Whether a unique index uses the column.</summary>
    public static bool IsKey(Column? column) =>
        column is not null
        && column.Dependents.Any(dependency => dependency.Dependent is TableIndex { Shape.IsUnique: true });

    private static bool RestrictsValues(Constraint constraint) =>
        constraint.Kind is ConstraintKind.Check or ConstraintKind.ForeignKey;

    private static string? DifferentInEachRow(SqlType type)
    {
        if (type is { Name: "uuid", IsArray: false })
        {
            return "gen_random_uuid()";
        }

        var isTooShort = type.Modifier(0) is < UuidLength;
        return type.IsText && !isTooShort ? "gen_random_uuid()::text" : null;
    }

    private static string? SameInEachRow(SqlType type) =>
        type switch
        {
            { IsArray: true } or { Name: "json" or "jsonb" } => "'{}'",
            { Enum.Labels: [var first, ..] } => Identifier.QuoteLiteral(first),
            { IsText: true } or { Name: "bytea" or "tsvector" or "hstore" or "ltree" } => "''",
            { IsNumeric: true } or { Name: "money" } => "0",
            { Name: "bool" } => "false",
            { Name: "timestamp" or "timestamptz" or "date" or "time" or "timetz" } => "now()",
            { Name: "interval" } => "'0'",
            { Name: "inet" or "cidr" } => "'0.0.0.0'",
            { Name: "uuid" } => "'00000000-0000-0000-0000-000000000000'",
            _ => null,
        };
}

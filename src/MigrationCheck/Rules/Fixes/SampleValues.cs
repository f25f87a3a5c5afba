using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Placeholder values that let a suggested fix run as it stands.</summary>
internal static class SampleValues
{
    private const int UuidLength = 36;

    /// <summary>A value that every row can take; null when a constraint on the column may refuse it, or the type has no obvious one.</summary>
    /// <param name="column">The column as it is once the migration has run, if it is still there.</param>
    public static string? For(SqlType? type, Column? column)
    {
        if (
            type is null
            || (type.Definition as Domain)?.Checks.Count > 0
            || column?.Constraints.Any(constraint =>
                constraint.Kind is ConstraintKind.Check or ConstraintKind.ForeignKey
            ) == true
        )
        {
            return null;
        }

        return IsKey(column) ? Distinct(type.Base) : Plain(type.Base);
    }

    public static bool IsKey(Column? column) =>
        column?.Dependents.Any(dependency => dependency.Dependent is TableIndex { Shape.IsUnique: true }) == true;

    private static string? Distinct(SqlType type) =>
        type is { Name: "uuid", IsArray: false } ? "gen_random_uuid()"
        : type.IsText && !(type.Modifier(0) < UuidLength) ? "gen_random_uuid()::text"
        : null;

    private static string? Plain(SqlType type) =>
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

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>Finds a new foreign key whose columns cannot be compared with those that it references.</summary>
internal static class KeyTypes
{
    // The types within one of these B-tree operator families are compared without a cast.
    private static readonly string[][] Families =
    [
        ["int2", "int4", "int8"],
        ["float4", "float8"],
        ["date", "timestamp", "timestamptz"],
        ["text", "name"],
    ];

    public static Violation? Misfit(Step step)
    {
        if (step is not { Operation: AddConstraint { References: { } target } key, Table: { } table })
        {
            return null;
        }

        if (step.Catalog.HasCustomCasts || step.Catalog.FindTable(target.Table) is not { } parent)
        {
            return null;
        }

        var referenced =
            target.Columns.Count == 0
                ? parent.PrimaryKey?.Columns
                : [.. target.Columns.Select(name => Step.ColumnOf(parent, name))];
        if (referenced?.Count != key.Columns.Count)
        {
            return null;
        }

        var casts = new Casts(step.Catalog);
        foreach (var (column, keyColumn) in key.Columns.Select(name => Step.ColumnOf(table, name)).Zip(referenced))
        {
            if (
                Types.Known(column.Type) is { } type
                && Types.Known(keyColumn.Type) is { } keyType
                && !CanReference(casts, type.Underlying, keyType.Underlying)
            )
            {
                return Mismatch(step, column, keyColumn);
            }
        }

        return null;
    }

    private static bool CanReference(Casts casts, SqlType type, SqlType keyType)
    {
        if (type.IsArray || keyType.IsArray)
        {
            return type.Matches(keyType);
        }

        var indexed = IndexedAs(keyType);
        var shareFamily = Array.Exists(Families, family => family.Any(type.Is) && family.Any(indexed.Is));
        return shareFamily || casts.IsImplicit(type, indexed);
    }

    /// <summary>Some types have no operator class, and use that of another.</summary>
    private static SqlType IndexedAs(SqlType type) =>
        type.SystemName switch
        {
            "varchar" => Types.Text,
            "cidr" => Types.Named("inet"),
            ['r', 'e', 'g', ..] => Types.Named("oid"),
            _ => type,
        };

    private static Violation Mismatch(Step step, Column column, Column keyColumn)
    {
        var message =
            $"A foreign key cannot compare {column.DisplayName}, of type {column.Type}, "
            + $"with {keyColumn.DisplayName}, of type {keyColumn.Type}.";

        return new Violation(Targets.Of(column), message)
        {
            SqlState = SqlStates.DatatypeMismatch,
            IsWarning = !IsSure(column) || !IsSure(keyColumn),
            Remedy = () => new Remedy($"Give {column.DisplayName} the type {keyColumn.Type}."),
        };

        bool IsSure(Column end) => !end.IsDoubtful && step.Catalog.IsCertain(end.Table);
    }
}

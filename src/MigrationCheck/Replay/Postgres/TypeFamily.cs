using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Postgres;

/// <summary>A group of types that behave alike in casts and comparisons.</summary>
internal enum TypeFamily
{
    /// <summary>Nothing is known about the type, so nothing is claimed about it.</summary>
    Unknown,
    Enum,
    Text,
    Number,
    DateOrTimestamp,
    Time,
    Interval,
    Json,
    Network,
    Boolean,
    Uuid,
    Bytes,
}

/// <summary>Sorts types into their families.</summary>
internal static class TypeFamilies
{
    public static TypeFamily Of(SqlType type) =>
        type.Base switch
        {
            { Enum: not null } => TypeFamily.Enum,
            { IsText: true } => TypeFamily.Text,
            { Definition: not null } => TypeFamily.Unknown,
            { IsNumeric: true } => TypeFamily.Number,
            { Name: "timestamp" or "timestamptz" or "date" } => TypeFamily.DateOrTimestamp,
            { Name: "time" or "timetz" } => TypeFamily.Time,
            { Name: "interval" } => TypeFamily.Interval,
            { Name: "json" or "jsonb" } => TypeFamily.Json,
            { Name: "inet" or "cidr" } => TypeFamily.Network,
            { Name: "bool" } => TypeFamily.Boolean,
            { Name: "uuid" } => TypeFamily.Uuid,
            { Name: "bytea" } => TypeFamily.Bytes,
            _ => TypeFamily.Unknown,
        };
}

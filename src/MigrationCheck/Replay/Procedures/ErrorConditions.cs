using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>The SQLSTATEs that rules predict, and the names under which PL/pgSQL catches them.</summary>
internal static class ErrorConditions
{
    public const string DataException = "22000";
    public const string TooLong = "22001";
    public const string OutOfRange = "22003";
    public const string InvalidDateTime = "22007";
    public const string InvalidText = "22P02";
    public const string NotNullViolation = "23502";
    public const string ForeignKeyViolation = "23503";
    public const string UniqueViolation = "23505";
    public const string CheckViolation = "23514";

    /// <param name="condition">A name or SQLSTATE after WHEN. One that ends in 000 stands for its whole class.</param>
    public static bool Catches(string condition, string sqlState) =>
        condition == "others" || (CodeOf(condition) is var code && (code == sqlState || code == $"{sqlState[..2]}000"));

    /// <summary>The error for text that does not read as this type.</summary>
    public static string OfInvalidText(SqlType type) =>
        type.Name is "date" or "time" or "timetz" or "timestamp" or "timestamptz" or "interval"
            ? InvalidDateTime
            : InvalidText;

    private static string CodeOf(string condition) =>
        condition switch
        {
            "data_exception" => DataException,
            "integrity_constraint_violation" => "23000",
            "not_null_violation" => NotNullViolation,
            "foreign_key_violation" => ForeignKeyViolation,
            "unique_violation" => UniqueViolation,
            "check_violation" => CheckViolation,
            "string_data_right_truncation" => TooLong,
            "numeric_value_out_of_range" => OutOfRange,
            "invalid_datetime_format" => InvalidDateTime,
            "invalid_text_representation" => InvalidText,
            _ => condition,
        };
}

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

    private const string IntegrityConstraintViolation = "23000";

    /// <summary>Whether an exception handler catches an error.</summary>
    /// <param name="condition">The name or SQLSTATE after WHEN.</param>
    public static bool Catches(string condition, string sqlState)
    {
        if (condition == "others")
        {
            return true;
        }

        var caught = CodeOf(condition);
        return caught == sqlState || caught == ClassOf(sqlState);
    }

    /// <summary>The error for text that does not read as this type.</summary>
    public static string OfInvalidText(SqlType type) =>
        type.Name is "date" or "time" or "timetz" or "timestamp" or "timestamptz" or "interval"
            ? InvalidDateTime
            : InvalidText;

    /// <summary>The code that stands for an error's whole class, such as 23000 for 23505.</summary>
    private static string ClassOf(string sqlState) => $"{sqlState[..2]}000";

    private static string CodeOf(string condition) =>
        condition switch
        {
            "data_exception" => DataException,
            "integrity_constraint_violation" => IntegrityConstraintViolation,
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

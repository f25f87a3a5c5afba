using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>The names under which PL/pgSQL catches errors.</summary>
internal static class ErrorConditions
{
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
            ? SqlStates.InvalidDateTime
            : SqlStates.InvalidText;

    /// <summary>The code that stands for an error's whole class, such as 23000 for 23505.</summary>
    private static string ClassOf(string sqlState) => $"{sqlState[..2]}000";

    private static string CodeOf(string condition) =>
        condition switch
        {
            "data_exception" => SqlStates.DataException,
            "integrity_constraint_violation" => SqlStates.IntegrityConstraintViolation,
            "not_null_violation" => SqlStates.NotNullViolation,
            "foreign_key_violation" => SqlStates.ForeignKeyViolation,
            "unique_violation" => SqlStates.UniqueViolation,
            "check_violation" => SqlStates.CheckViolation,
            "string_data_right_truncation" => SqlStates.TooLong,
            "numeric_value_out_of_range" => SqlStates.OutOfRange,
            "invalid_datetime_format" => SqlStates.InvalidDateTime,
            "invalid_text_representation" => SqlStates.InvalidText,
            "datetime_field_overflow" => SqlStates.DateTimeOverflow,
            "substring_error" => SqlStates.SubstringError,
            "interval_field_overflow" => SqlStates.IntervalOverflow,
            "invalid_regular_expression" => SqlStates.InvalidPattern,
            "invalid_argument_for_logarithm" => SqlStates.InvalidLogarithm,
            "invalid_argument_for_power_function" => SqlStates.InvalidPower,
            "character_not_in_repertoire" => SqlStates.InvalidCharacter,
            "division_by_zero" => SqlStates.DivisionByZero,
            "invalid_parameter_value" => SqlStates.InvalidParameterValue,
            "program_limit_exceeded" => SqlStates.ProgramLimitExceeded,
            _ => condition,
        };
}

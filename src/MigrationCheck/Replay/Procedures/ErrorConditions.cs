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
            return sqlState != SqlStates.AssertFailure;
        }

        var caught = CodeOf(condition);
        return caught == sqlState || caught == ClassOf(sqlState);
    }

    /// <summary>The error of a RAISE. A condition whose name is not listed here is taken for a plain one.</summary>
    public static string OfRaise(string condition)
    {
        var code = CodeOf(condition);
        return code.Length == SqlStates.RaiseException.Length ? code : SqlStates.RaiseException;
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
            "feature_not_supported" => SqlStates.FeatureNotSupported,
            "cardinality_violation" => SqlStates.CardinalityViolation,
            "restrict_violation" => SqlStates.RestrictViolation,
            "exclusion_violation" => SqlStates.ExclusionViolation,
            "active_sql_transaction" => SqlStates.ActiveTransaction,
            "dependent_objects_still_exist" => SqlStates.DependentObjectsExist,
            "invalid_transaction_termination" => SqlStates.InvalidTransactionTermination,
            "invalid_schema_name" => SqlStates.InvalidSchemaName,
            "syntax_error" => SqlStates.SyntaxError,
            "invalid_column_definition" => SqlStates.InvalidColumnDefinition,
            "duplicate_column" => SqlStates.DuplicateColumn,
            "ambiguous_column" => SqlStates.AmbiguousColumn,
            "undefined_column" => SqlStates.UndefinedColumn,
            "undefined_object" => SqlStates.UndefinedObject,
            "duplicate_object" => SqlStates.DuplicateObject,
            "duplicate_function" => SqlStates.DuplicateFunction,
            "ambiguous_function" => SqlStates.AmbiguousFunction,
            "grouping_error" => SqlStates.GroupingError,
            "datatype_mismatch" => SqlStates.DatatypeMismatch,
            "wrong_object_type" => SqlStates.WrongObjectType,
            "invalid_foreign_key" => SqlStates.InvalidForeignKey,
            "cannot_coerce" => SqlStates.CannotCoerce,
            "undefined_function" => SqlStates.UndefinedFunction,
            "generated_always" => SqlStates.GeneratedAlways,
            "undefined_table" => SqlStates.UndefinedTable,
            "duplicate_schema" => SqlStates.DuplicateSchema,
            "duplicate_table" => SqlStates.DuplicateTable,
            "invalid_column_reference" => SqlStates.InvalidColumnReference,
            "invalid_function_definition" => SqlStates.InvalidFunctionDefinition,
            "invalid_table_definition" => SqlStates.InvalidTableDefinition,
            "invalid_object_definition" => SqlStates.InvalidObjectDefinition,
            "object_not_in_prerequisite_state" => SqlStates.NotInPrerequisiteState,
            "object_in_use" => SqlStates.ObjectInUse,
            "unsafe_new_enum_value_usage" => SqlStates.UnsafeNewEnumValue,
            "insufficient_privilege" => SqlStates.InsufficientPrivilege,
            "raise_exception" => SqlStates.RaiseException,
            "no_data_found" => SqlStates.NoDataFound,
            "assert_failure" => SqlStates.AssertFailure,

            // These name whole classes whose own code no finding predicts.
            "invalid_transaction_state" => ClassOf(SqlStates.ActiveTransaction),
            "dependent_privilege_descriptors_still_exist" => ClassOf(SqlStates.DependentObjectsExist),
            "syntax_error_or_access_rule_violation" => ClassOf(SqlStates.SyntaxError),
            _ => condition,
        };
}

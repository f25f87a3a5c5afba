namespace MigrationCheck.Diagnostics;

/// <summary>The error codes of PostgreSQL that findings predict, in order of code.</summary>
internal static class SqlStates
{
    public const string FeatureNotSupported = "0A000";
    public const string CardinalityViolation = "21000";
    public const string DataException = "22000";
    public const string TooLong = "22001";
    public const string OutOfRange = "22003";
    public const string InvalidDateTime = "22007";
    public const string DivisionByZero = "22012";
    public const string InvalidParameterValue = "22023";
    public const string InvalidText = "22P02";
    public const string IntegrityConstraintViolation = "23000";
    public const string RestrictViolation = "23001";
    public const string NotNullViolation = "23502";
    public const string ForeignKeyViolation = "23503";
    public const string UniqueViolation = "23505";
    public const string CheckViolation = "23514";
    public const string ExclusionViolation = "23P01";
    public const string ActiveTransaction = "25001";
    public const string DependentObjectsExist = "2BP01";
    public const string InvalidTransactionTermination = "2D000";
    public const string InvalidSchemaName = "3F000";
    public const string SyntaxError = "42601";
    public const string InvalidColumnDefinition = "42611";
    public const string DuplicateColumn = "42701";
    public const string AmbiguousColumn = "42702";
    public const string UndefinedColumn = "42703";
    public const string UndefinedObject = "42704";
    public const string DuplicateObject = "42710";
    public const string DuplicateFunction = "42723";
    public const string AmbiguousFunction = "42725";
    public const string GroupingError = "42803";
    public const string DatatypeMismatch = "42804";
    public const string WrongObjectType = "42809";
    public const string InvalidForeignKey = "42830";
    public const string CannotCoerce = "42846";
    public const string UndefinedFunction = "42883";
    public const string GeneratedAlways = "428C9";
    public const string UndefinedTable = "42P01";
    public const string DuplicateSchema = "42P06";
    public const string DuplicateTable = "42P07";
    public const string InvalidColumnReference = "42P10";
    public const string InvalidFunctionDefinition = "42P13";
    public const string InvalidTableDefinition = "42P16";
    public const string InvalidObjectDefinition = "42P17";
    public const string ProgramLimitExceeded = "54000";
    public const string NotInPrerequisiteState = "55000";
    public const string ObjectInUse = "55006";
    public const string UnsafeNewEnumValue = "55P04";
}

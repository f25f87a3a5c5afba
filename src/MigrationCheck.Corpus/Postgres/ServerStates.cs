using Npgsql;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>Kinds of SQLSTATE that the judge tells apart.</summary>
internal static class ServerStates
{
    /// <summary>An enum value was used in the transaction that added it.</summary>
    public const string UnsafeNewEnumValueUsage = "55P04";

    /// <summary>Class 22: a value does not fit, or cannot be cast.</summary>
    public static bool IsDataException(string? sqlState) => sqlState is ['2', '2', ..];

    /// <summary>
    /// The code that stands for all those of one cause. Which code of class 22 comes depends on the value, and a
    /// foreign key with RESTRICT raises 23001 where another raises 23503.
    /// </summary>
    public static string? KindOf(string? sqlState)
    {
        if (IsDataException(sqlState))
        {
            return PostgresErrorCodes.DataException;
        }

        return sqlState == PostgresErrorCodes.RestrictViolation ? PostgresErrorCodes.ForeignKeyViolation : sqlState;
    }

    /// <summary>Whether an error is the one that a finding predicts.</summary>
    public static bool AreAlike(string? predicted, string? raised) =>
        predicted is not null && KindOf(predicted) == KindOf(raised);

    /// <summary>Class 42: the statement is malformed, or names something wrongly.</summary>
    public static bool IsSyntaxOrNameError(string sqlState) => sqlState is ['4', '2', ..];

    /// <summary>The statement cannot run inside a transaction, or tries to commit inside one.</summary>
    public static bool RefusesTransaction(string sqlState) =>
        sqlState is PostgresErrorCodes.ActiveSqlTransaction or PostgresErrorCodes.InvalidTransactionTermination;

    /// <summary>The statement could run only after the work before it has been committed.</summary>
    public static bool NeedsCommit(string sqlState) =>
        sqlState == UnsafeNewEnumValueUsage || RefusesTransaction(sqlState);
}

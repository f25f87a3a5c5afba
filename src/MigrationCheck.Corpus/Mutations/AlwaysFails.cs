using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace MigrationCheck.Corpus.Mutations;

/// <summary>Says which of PostgreSQL's errors belong to which rule about statements that always fail.</summary>
internal static class AlwaysFails
{
    // A qualified name is three words: the schema, the dot and the table.
    private const int WordsInQualifiedName = 3;

    /// <summary>The rule that an unreported failure counts against.</summary>
    public static string RuleFor(StepError failure)
    {
        var (step, error) = failure;
        if (error.SqlState == SyntaxError)
        {
            return RuleIds.Syntax;
        }

        if (ServerStates.NeedsCommit(error.SqlState))
        {
            return RuleIds.Transaction;
        }

        if (error.SqlState == DependentObjectsStillExist)
        {
            return RuleForBlockedDrop(step, error);
        }

        if (step.IsRename && IsBadRename(error.SqlState))
        {
            return RuleIds.BadRename;
        }

        return IsAboutReference(step, error) ? RuleIds.MissingReference : RuleForState(step, error);
    }

    private static bool IsBadRename(string state) =>
        IsMissingName(state) || IsTakenName(state) || state == InvalidParameterValue;

    private static bool IsMissingName(string state) =>
        state is UndefinedTable or UndefinedColumn or UndefinedObject or InvalidSchemaName;

    private static bool IsTakenName(string state) =>
        state is DuplicateTable or DuplicateColumn or DuplicateObject or DuplicateSchema or DuplicateFunction;

    private static string RuleForBlockedDrop(Step step, PostgresException error)
    {
        var droppedKind = step.StartsWith("drop") ? step.WordAt(1) : null;
        var dropsColumn = error.MessageText.StartsWith("cannot drop column", StringComparison.Ordinal);
        return droppedKind switch
        {
            "index" => RuleIds.IndexHasDependents,
            not null => RuleIds.TableHasDependents,
            _ when dropsColumn => RuleIds.ColumnHasDependents,
            _ => Observation.NoRule,
        };
    }

    private static string RuleForState(Step step, PostgresException error)
    {
        // The message begins with the kind of object, as in: index "users_email_idx" does not exist.
        var objectKind = error.MessageText.Split(' ')[0];
        return error.SqlState switch
        {
            UndefinedTable => RuleIds.MissingTable,
            UndefinedObject when objectKind == "index" => RuleIds.MissingTable,
            UndefinedColumn => RuleIds.MissingColumn,
            UndefinedObject when objectKind == "constraint" => RuleIds.MissingColumn,
            _ when IsTakenName(error.SqlState) => RuleIds.TakenName,
            UndefinedFunction or AmbiguousFunction when objectKind == "operator" => RuleIds.TypeMismatch,
            UndefinedObject or UndefinedFunction or AmbiguousFunction or InvalidSchemaName => RuleIds.MissingObject,
            _ when CannotReplace(step, error) => RuleIds.CannotReplace,
            DatatypeMismatch or CannotCoerce or InvalidTextRepresentation or AmbiguousColumn => RuleIds.TypeMismatch,
            InvalidDatetimeFormat => RuleIds.TypeMismatch,
            InvalidFunctionDefinition when objectKind == "return" => RuleIds.TypeMismatch,
            _ when IsNotAllowed(error.SqlState) => RuleIds.NotAllowed,
            _ => Observation.NoRule,
        };
    }

    // As in: cannot change return type of existing function, or: cannot drop columns from view.
    private static bool CannotReplace(Step step, PostgresException error) =>
        step.StartsWith("create", "or", "replace")
        && error.SqlState is InvalidFunctionDefinition or InvalidTableDefinition or WrongObjectType
        && error.MessageText.StartsWith("cannot", StringComparison.Ordinal);

    private static bool IsNotAllowed(string state) =>
        state
            is InvalidObjectDefinition
                or InvalidTableDefinition
                or InvalidFunctionDefinition
                or InvalidColumnReference
                or InvalidParameterValue
                or WrongObjectType
                or FeatureNotSupported;

    private static bool IsAboutReference(Step step, PostgresException error)
    {
        if (error.SqlState == InvalidForeignKey)
        {
            return true;
        }

        if (IsMissingName(error.SqlState) && error.MessageText.Contains("referenced", StringComparison.Ordinal))
        {
            return true;
        }

        // The message for a missing table does not say that a foreign key wanted it, so we look for its name.
        return error.SqlState == UndefinedTable
            && NamesAfterReferences(step)
                .Any(name => error.MessageText.Contains($"{name}\"", StringComparison.Ordinal));
    }

    private static IEnumerable<string> NamesAfterReferences(Step step) =>
        step
            .Words.Index()
            .Where(word => word.Item.Text == "references")
            .SelectMany(keyword => step.Words.Skip(keyword.Index + 1).Take(WordsInQualifiedName))
            .Where(word => word.IsName)
            .Select(word => word.Name);
}

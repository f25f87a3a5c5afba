using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Bodies;

/// <summary>Compares what the last statement of a SQL function gives with what the function says it returns.</summary>
internal static class BodyResult
{
    public static Violation? Misfit(Step step)
    {
        if (CheckedBody.Of(step) is not { CanBeTyped: true, Routine.IsProcedure: false } body)
        {
            return null;
        }

        if (
            DeclaredColumns(step.Catalog, body.Routine) is not { } declared
            || Reason(step, body, declared) is not { } reason
        )
        {
            return null;
        }

        var message = $"The body of {CheckedBody.Describe(body.Routine)} {reason}.";
        return new Violation(CheckedBody.TargetOf(step, body.Routine), message)
        {
            SqlState = SqlStates.InvalidFunctionDefinition,
            IsWarning = body.MayGoUnchecked,
            Remedy = () => new Remedy("Make the last statement give the declared columns, with casts where needed."),
        };
    }

    /// <summary>Null for a result such as void or record, and for one that is not known.</summary>
    private static List<SqlType?>? DeclaredColumns(IReadOnlyCatalog catalog, CreateRoutine routine)
    {
        if (routine.Outputs.Count > 1)
        {
            return [.. routine.Outputs.Select(output => Types.Known(catalog.Resolve(output.Type)))];
        }

        var written = routine.Outputs is [var only] ? only.Type : routine.Returns;
        if (written is null)
        {
            return null;
        }

        var type = catalog.Resolve(written);
        if (Types.Known(type) is { Category: not 'C' })
        {
            return [type];
        }

        var namesRow = type is { Definition: null, IsArray: false, Entry: null };
        if (namesRow && catalog.FindTable(written.Name) is { } table && catalog.KnowsAllParts(table))
        {
            var isSure = table.Columns.All(column => !column.IsDoubtful);
            return isSure ? [.. table.Columns.Select(column => Types.Known(column.Type))] : null;
        }

        return null;
    }

    private static string? Reason(Step step, CheckedBody body, List<SqlType?> declared)
    {
        if (body.Statements.Count == 0 || IsWriteWithoutResult(body.Statements[^1]))
        {
            return "does not end in a statement that gives a result";
        }

        if (body.Statements[^1].Operations is not [Select last, ..])
        {
            return null;
        }

        var given = TypeCheck.For(step).Inside(body.Routine).ColumnsOf(last.Query);
        if (given is null || given.Any(column => column.IsDoubtful))
        {
            return null;
        }

        // A single column may hold the whole row.
        if (given is [{ Type: null or { Category: 'C' } }])
        {
            return null;
        }

        if (given.Count != declared.Count)
        {
            var columns = given.Count == 1 ? "1 column" : $"{given.Count} columns";
            return $"gives {columns}, but its result has {declared.Count}";
        }

        return step.Catalog.HasCustomCasts ? null : UnfitColumn(new Casts(step.Catalog), given, declared);
    }

    private static bool IsWriteWithoutResult(Statement statement) =>
        statement.Operations is [DataOperation, ..] && statement.Text.Find("returning"u8) is null;

    private static string? UnfitColumn(Casts casts, IReadOnlyList<TypedColumn> given, List<SqlType?> declared)
    {
        for (var position = 0; position < given.Count; position++)
        {
            if (given[position].Type is not { } actual || declared[position] is not { } wanted)
            {
                continue;
            }

            if (casts.Find(actual, wanted, CastContext.Assignment) is null)
            {
                var place = given.Count == 1 ? "" : $" in column {position + 1}";
                return $"gives {actual}{place}, but is declared to return {wanted}";
            }
        }

        return null;
    }
}

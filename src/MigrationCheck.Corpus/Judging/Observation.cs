using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace MigrationCheck.Corpus.Judging;

/// <summary>How much an observation counts for.</summary>
internal enum Weight
{
    /// <summary>It may come from how the judge got past an earlier failure, so it confirms nothing.</summary>
    Doubtful,

    /// <summary>It confirms a finding, but the rule does not promise to report it.</summary>
    Supporting,

    /// <summary>It confirms a finding, and is a miss without one.</summary>
    Decisive,
}

/// <summary>Something that PostgreSQL showed about a statement.</summary>
/// <param name="Rule">The rule that it counts against when no finding reports it.</param>
/// <param name="Piece">The subcommand or inner statement, when that is known; else the statement.</param>
internal sealed record Observation(string Rule, Step Step, TextSpan Piece, Target Target)
{
    /// <summary>Takes the place of a rule id in a miss that no rule owns.</summary>
    public const string NoRule = "none";

    public Weight Weight { get; init; } = Weight.Decisive;

    public string? SqlState { get; init; }

    /// <summary>Whether a statement of the migration failed. The old code's INSERT is not one of those.</summary>
    public bool IsFailure => SqlState is not null && Rule != RuleIds.OldInsertFails;

    /// <summary>The name of the variant whose rows showed it.</summary>
    public string? Variant { get; init; }

    /// <summary>A message for a person who looks into it. It is not part of the record.</summary>
    public string? Detail { get; init; }

    /// <summary>The table's other names: those of its parents, and the one it had before the migration.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The name that the column had before the migration.</summary>
    public string? FormerColumn { get; init; }

    /// <param name="piece">The subcommand that failed, or else the statement.</param>
    public static Observation Of(PostgresException error, Step step, Step piece)
    {
        var target = new Target(error.SchemaName, error.TableName, error.ColumnName) { Name = error.ConstraintName };
        var seen = new Observation(OwnerOf(error, step, piece), step, piece.Span, target)
        {
            SqlState = error.SqlState,
            Detail = error.MessageText,
        };
        if (!step.StartsWith("do") || FailingInnerStatement(error) is not { } innerSql)
        {
            return seen;
        }

        var inner = Step.Parse(innerSql);
        return seen with { Rule = OwnerOf(error, statement: inner, piece: inner), Piece = step.Find(innerSql) };
    }

    /// <summary>This only labels a miss and picks the proofs at stake. Findings are matched by SQLSTATE.</summary>
    private static string OwnerOf(PostgresException error, Step statement, Step piece)
    {
        var changesType = statement.Redefines && piece.Has("type");
        var isAboutBounds = error.ConstraintName is null && piece.Has("partition");
        var isInRoutine = (error.Where ?? "").Split('\n').Any(IsFrameOfRoutine);
        return ServerStates.KindOf(error.SqlState) switch
        {
            NotNullViolation => RuleIds.NotNull,
            CheckViolation when isAboutBounds => RuleIds.PartitionBounds,
            UniqueViolation or ExclusionViolation when statement.Redefines => RuleIds.UniqueKey,
            CheckViolation or ForeignKeyViolation when statement.Redefines => RuleIds.CheckOrForeignKey,
            UniqueViolation or ExclusionViolation or CheckViolation or ForeignKeyViolation => RuleIds.BadWrite,
            DataException or DatatypeMismatch or CannotCoerce when changesType => RuleIds.TypeChange,
            DataException => RuleIds.BadValue,
            ObjectInUse => RuleIds.PendingEvents,
            ProgramLimitExceeded => RuleIds.OversizedEntry,
            UndefinedColumn or UndefinedTable when isInRoutine => RuleIds.BrokenRoutine,
            _ => NoRule,
        };
    }

    private static bool IsFrameOfRoutine(string context) =>
        Names.OccursIn(context, "function") && !Names.OccursIn(context, "inline_code_block");

    // The error's context lists the running statements from the innermost out. For a DO block it ends like this:
    //   SQL statement "ALTER TABLE t ALTER a SET NOT NULL"
    //   PL/pgSQL function inline_code_block line 3 at SQL statement
    private static string? FailingInnerStatement(PostgresException error)
    {
        const string Opening = "SQL statement \"";
        const string Closing = "\"\nPL/pgSQL function inline_code_block";
        var context = error.Where ?? "";
        var end = context.LastIndexOf(Closing, StringComparison.Ordinal);
        if (end < 0)
        {
            return null;
        }

        var start = context.LastIndexOf(Opening, end, StringComparison.Ordinal);
        return start < 0 ? null : context[(start + Opening.Length)..end];
    }
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>How much an observation counts for.</summary>
internal enum Weight
{
    /// <summary>It may come from how the judge got past an earlier failure, so it counts for nothing.</summary>
    Doubtful,

    /// <summary>It confirms a finding, but the rule does not promise to report it.</summary>
    Supporting,

    /// <summary>It confirms a finding, and is a miss without one.</summary>
    Decisive,
}

/// <summary>Something that PostgreSQL showed about a statement.</summary>
/// <param name="Rule">The rule whose claim it would bear out.</param>
/// <param name="Piece">The subcommand or inner statement, when that is known; else the statement.</param>
internal sealed record Observation(string Rule, Step Step, TextSpan Piece, Target Target)
{
    /// <summary>Takes the place of a rule id where a statement fails in a way that no rule looks for.</summary>
    public const string NoRule = "none";

    public Weight Weight { get; init; } = Weight.Decisive;

    public string? SqlState { get; init; }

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
        var rule = RuleOf(error.SqlState);
        var span = piece.Span;
        var mustBeReported = IsPromised(rule, step, piece);
        if (step.StartsWith("do") && FailingInnerStatement(error) is { } innerSql)
        {
            var inner = Step.Parse(innerSql);
            span = step.Find(innerSql);
            mustBeReported = IsPromised(rule, statement: inner, piece: inner);
        }

        var target = new Target(error.SchemaName, error.TableName, error.ColumnName) { Name = error.ConstraintName };
        return new Observation(rule, step, span, target)
        {
            Weight = mustBeReported ? Weight.Decisive : Weight.Supporting,
            SqlState = error.SqlState,
            Detail = error.MessageText,
        };
    }

    private static string RuleOf(string sqlState) =>
        sqlState switch
        {
            PostgresErrorCodes.NotNullViolation => RuleIds.NotNull,
            PostgresErrorCodes.UniqueViolation => RuleIds.UniqueKey,
            PostgresErrorCodes.CheckViolation or PostgresErrorCodes.ForeignKeyViolation => RuleIds.CheckOrForeignKey,
            PostgresErrorCodes.DatatypeMismatch or PostgresErrorCodes.CannotCoerce => RuleIds.TypeChange,
            _ when ServerStates.IsDataException(sqlState) => RuleIds.TypeChange,
            _ => NoRule,
        };

    /// <summary>Whether the rule promises to report its failure in a statement of this kind.</summary>
    private static bool IsPromised(string rule, Step statement, Step piece) =>
        rule switch
        {
            NoRule => false,
            RuleIds.NotNull => true,
            RuleIds.TypeChange => statement.Redefines && piece.Has("type"),
            _ => statement.Redefines,
        };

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

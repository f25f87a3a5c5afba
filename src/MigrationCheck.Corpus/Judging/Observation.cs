using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

internal enum Weight
{
    /// <summary>It rests on values that the judge made up to get past an earlier failure, so it neither confirms nor is a miss.</summary>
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
    /// <summary>Stands in for a rule id where a statement fails on some rows in a way that no rule looks for.</summary>
    public const string NoRule = "none";

    public Weight Weight { get; init; } = Weight.Decisive;

    public string? SqlState { get; init; }

    public string? Variant { get; init; }

    /// <summary>For a person who looks into it. Not part of the record.</summary>
    public string? Detail { get; init; }

    /// <summary>The other names that the table goes by: those of its parents, and the one it had before the migration.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The name that the column had before the migration.</summary>
    public string? FormerColumn { get; init; }

    public static Observation Of(PostgresException error, Step step, Step piece)
    {
        var inner = step.StartsWith("do") ? InnerStatement(error) : null;
        var cause = inner is null ? step : Step.Parse(inner);
        var rule = RuleOf(error.SqlState);
        var isClaimed =
            rule == "DM-18" || (cause.Redefines && (rule != "DM-17" || (inner is null ? piece : cause).Has("type")));
        var target = new Target(error.SchemaName, error.TableName, error.ColumnName) { Name = error.ConstraintName };
        return new Observation(rule, step, inner is null ? piece.Span : step.Find(inner), target)
        {
            Weight = isClaimed && rule != NoRule ? Weight.Decisive : Weight.Supporting,
            SqlState = error.SqlState,
            Detail = error.MessageText,
        };
    }

    private static string RuleOf(string sqlState) =>
        sqlState switch
        {
            "23502" => "DM-18",
            "23505" => "DM-30",
            "23514" or "23503" => "DM-31",
            "42804" or "42846" or ['2', '2', ..] => "DM-17",
            _ => NoRule,
        };

    // The error's context lists the running statements from the innermost out.
    private static string? InnerStatement(PostgresException error)
    {
        const string Opening = "SQL statement \"";
        var context = error.Where ?? "";
        var end = context.LastIndexOf("\"\nPL/pgSQL function inline_code_block", StringComparison.Ordinal);
        var start = end < 0 ? -1 : context.LastIndexOf(Opening, end, StringComparison.Ordinal);
        return start < 0 ? null : context[(start + Opening.Length)..end];
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>New text for a part of a statement. A whole subcommand that is replaced by nothing is taken out.</summary>
internal readonly record struct Replacement(TextSpan Part, string Text)
{
    /// <summary>Takes a clause out of a text, along with the white space and comments in front of it.</summary>
    public static Replacement RemovingClause(SqlText text, TextSpan clause)
    {
        var endOfPreviousToken = text.Until(clause.Start).Trim().Span.End;
        return new Replacement(text.From(endOfPreviousToken).Until(clause.End).Span, "");
    }
}

/// <summary>One finding's share of the safe way to write its statement.</summary>
internal sealed record Rewrite
{
    /// <summary>The changes to the statement itself, in any order. They must not overlap.</summary>
    public IReadOnlyList<Replacement> Replacements { get; init; } = [];

    /// <summary>Statements to run just before it.</summary>
    public IReadOnlyList<string> Before { get; init; } = [];

    /// <summary>Statements to run just after it.</summary>
    public IReadOnlyList<string> After { get; init; } = [];

    /// <summary>A comment line for the migration tool.</summary>
    public string? Marker { get; init; }

    /// <summary>The same in a framework's own words. The edits and their safety are then taken from this.</summary>
    public CodeFix? InCode { get; init; }

    /// <summary>Statements that belong in a later migration; they are shown as comments.</summary>
    public IReadOnlyList<string> Later { get; init; } = [];

    /// <summary>Unsafe, unless the rule can vouch for it.</summary>
    public Applicability Applicability { get; init; }

    /// <summary>It shows what to write, but would not run in this migration, and so gives no edit.</summary>
    public bool IsOnlyAdvice { get; init; }

    /// <summary>
    /// Where it leaves a <see cref="Fix.Gap"/>: the same rewrite with a sample there, which can be run.
    /// </summary>
    public Rewrite? WithSample { get; init; }

    public bool AddsStatements => Before.Count > 0 || After.Count > 0;

    /// <summary>Writes a rewrite with a gap in place of a value that only the author knows.</summary>
    public static Rewrite? WithGap(string sample, Func<string, Rewrite?> write) =>
        write(Fix.Gap) is { } rewrite ? rewrite with { WithSample = write(sample) } : null;

    public static Rewrite Replacing(SqlText part, string text) =>
        new() { Replacements = [new Replacement(part.Span, text)] };

    public static Rewrite Inserting(int offset, string text) =>
        new() { Replacements = [new Replacement(new TextSpan(offset, offset), text)] };

    /// <summary>The start of the step's ALTER TABLE, up to its first subcommand.</summary>
    public static string AlterTable(Step step) =>
        AlterTable(step.Site.Statement) ?? $"ALTER TABLE {step.Table?.SqlName}";

    /// <summary>The start of a statement, up to its first subcommand; null when it has none.</summary>
    public static string? AlterTable(Statement statement) =>
        statement.Subcommands is [var first, ..] ? statement.Text.Until(first.Span.Start).Trim().ToString() : null;
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Fixes;

/// <summary>One finding's share of the safe way to write its statement.</summary>
internal sealed record Rewrite
{
    /// <summary>The part of the statement to replace; a whole subcommand replaced by nothing is taken out.</summary>
    public (TextSpan Part, string Text)? Replace { get; init; }

    public IReadOnlyList<string> Before { get; init; } = [];

    public IReadOnlyList<string> After { get; init; } = [];

    /// <summary>A comment line for the migration tool.</summary>
    public string? Marker { get; init; }

    /// <summary>Statements that belong in a later migration; they are shown as comments.</summary>
    public IReadOnlyList<string> Later { get; init; } = [];

    /// <summary>Unsafe, unless the rule can vouch for it.</summary>
    public Applicability Applicability { get; init; }

    public static Rewrite Replacing(SqlText part, string text) => new() { Replace = (part.Span, text) };

    public static Rewrite Inserting(int offset, string text) =>
        new() { Replace = (new TextSpan(offset, offset), text) };

    /// <summary>The start of the step's ALTER TABLE, up to its first subcommand.</summary>
    public static string AlterTable(Step step) =>
        AlterTable(step.Site.Statement) ?? $"ALTER TABLE {step.Table?.SqlName}";

    public static string? AlterTable(Statement statement) =>
        statement.Subcommands is [var first, ..] ? statement.Text.Until(first.Span.Start).Trim().ToString() : null;

    public static string DropConstraint(Constraint constraint) =>
        $"ALTER TABLE {constraint.Table.SqlName} DROP CONSTRAINT {Identifier.Quote(constraint.Name)}";
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.Locking;

/// <summary>Writes the fixes that make a change without a long lock. Each is null where it cannot be written.</summary>
internal static class LockFixes
{
    /// <summary>Turns CREATE INDEX into CREATE INDEX CONCURRENTLY.</summary>
    public static Rewrite? IndexConcurrently(Step step)
    {
        if (step.Text?.Find("index"u8) is not { } keyword)
        {
            return null;
        }

        // A table that the history does not show may be partitioned, and then refuses CONCURRENTLY.
        var isPlainTable = step.Table is { IsAssumed: false };

        // Duplicates would leave an invalid index, which IF NOT EXISTS then takes for the key at the next try.
        var mayLoseKey =
            step.Operation is CreateIndex { IfNotExists: true } && step.Text.Value.Find("unique"u8) is not null;
        var applicability = isPlainTable && !mayLoseKey ? Applicability.Safe : Applicability.Unsafe;
        var concurrently = Rewrite.Inserting(keyword.End, " CONCURRENTLY") with { Applicability = applicability };
        return Autocommit.Around(step, concurrently);
    }

    /// <summary>Builds the index of a key concurrently, and then adds the key USING INDEX.</summary>
    public static Rewrite? KeyUsingIndex(Step step, Table table, AddConstraint add, string name)
    {
        if (step.Text is not { } text || !IsPlainKey(table, add, text) || step.Site.Statement.Subcommands.Count != 1)
        {
            return null;
        }

        var sqlName = Identifier.Quote(name);
        var columns = Identifier.QuoteAll(add.Columns);
        var kind = add.Kind == ConstraintKind.Unique ? "UNIQUE" : "PRIMARY KEY";
        var buildIndex = $"CREATE UNIQUE INDEX CONCURRENTLY {sqlName} ON {table.SqlName} ({columns})";
        var addKey = $"ADD CONSTRAINT {sqlName} {kind} USING INDEX {sqlName}";

        var rewrite = Autocommit.RunsStatementsApart(step)
            ? Rewrite.Replacing(text, addKey)
            : Rewrite.Replacing(text, "") with
            {
                Later = [$"{Rewrite.AlterTable(step)} {addKey}"],
            };
        return Autocommit.Around(step, rewrite with { Before = [buildIndex] });
    }

    /// <summary>Validates a temporary CHECK before SET NOT NULL, which then needs no scan.</summary>
    public static Rewrite? NotNullThroughCheck(Step step, Column column)
    {
        if (step is not { Operation: SetNotNull, Text: { } text, Frame.IsInBlock: false })
        {
            return null;
        }

        var alterTable = Rewrite.AlterTable(step);
        var check = NotNullCheck.NameFor(column);
        var addCheck = Rewrite.Replacing(text, NotNullCheck.AddNotValid(check, column.SqlName));
        string[] remainingSteps =
        [
            $"{alterTable} VALIDATE CONSTRAINT {check}",
            $"{alterTable} ALTER COLUMN {column.SqlName} SET NOT NULL",
            $"{alterTable} DROP CONSTRAINT {check}",
        ];
        return Autocommit.StaysOn(step)
            ? addCheck with
            {
                After = remainingSteps,
            }
            : addCheck with
            {
                Later = remainingSteps,
            };
    }

    /// <summary>Adds a column without its default and NOT NULL, and brings those back in later steps.</summary>
    public static Rewrite? LateDefault(Step step, Table table, ColumnDefinition column)
    {
        if (column.Default is not { } value || step.Text is not { } text)
        {
            return null;
        }

        // A key or a CHECK would still read every row, and a domain's constraints cause a rewrite by themselves.
        var stillScans = step.Site.Statement.Operations.Any(operation =>
            operation is AddConstraint { Index: not null } or AddConstraint { Check: not null, SkipsValidation: false }
        );
        if (stillScans || column.Type is null || step.Catalog.Resolve(column.Type).HasDomainConstraints)
        {
            return null;
        }

        var defaultStart = StartOfDefaultClause(text, value);
        List<Replacement> removals =
        [
            Replacement.RemovingClause(text, new TextSpan(defaultStart, value.Text.Span.End)),
        ];
        if (column.NotNullClause is { } notNull)
        {
            removals.Add(Replacement.RemovingClause(text, notNull.Span));
        }

        var name = Identifier.Quote(column.Name);
        List<string> later = [$"UPDATE {table.SqlName} SET {name} = DEFAULT WHERE {name} IS NULL"];
        if (column.IsRequired)
        {
            later.Add($"ALTER TABLE {table.SqlName} ALTER COLUMN {name} SET NOT NULL");
        }

        return new Rewrite
        {
            Replacements = removals,
            After = [$"{Rewrite.AlterTable(step)} ALTER COLUMN {name} SET DEFAULT {value.Text}"],
            Later = later,
        };
    }

    /// <summary>The last DEFAULT before the value is the column's. ON DELETE SET DEFAULT may come earlier.</summary>
    private static int StartOfDefaultClause(SqlText definition, WrittenExpr value)
    {
        var start = value.Text.Span.Start;
        var rest = definition.Until(start);
        while (rest.Find("default"u8) is { } keyword)
        {
            start = keyword.Start;
            rest = rest.From(keyword.End);
        }

        return start;
    }

    /// <summary>Whether an index on just the key's columns can stand for the key.</summary>
    private static bool IsPlainKey(Table table, AddConstraint add, SqlText text)
    {
        if (add.DeclaredIn is not null || add.Kind == ConstraintKind.Exclusion || table.IsPartitioned)
        {
            return false;
        }

        // Whatever follows the columns, such as DEFERRABLE or a tablespace, would be lost.
        var columns = text.Parenthesized();
        var endsWithColumns = text.From(columns.Span.End).ToString().Trim() == ")";
        var hasPeriod = columns.Find("overlaps"u8) is not null;
        if (add.Index is not { Include: [], NullsNotDistinct: false } || !endsWithColumns || hasPeriod)
        {
            return false;
        }

        // A primary key on a nullable column would still scan the table for NULL.
        return add.Kind == ConstraintKind.Unique || add.ColumnsOf(table).All(column => column.NotNull is not null);
    }
}

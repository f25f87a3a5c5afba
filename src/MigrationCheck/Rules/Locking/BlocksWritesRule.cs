using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

internal sealed class BlocksWritesRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.BlocksWrites;

    public bool LooksAt(Operation operation) =>
        operation
            is CreateIndex
                or AddConstraint
                or ValidateConstraint
                or SetNotNull
                or Reindex
                or AlterType
                or SetParent { IsPartition: true, Attach: true, IsDefault: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        var table = step.Operation switch
        {
            Reindex reindex => TableOf(step.Catalog.FindRelation(reindex.Relation)),
            SetParent attach => step.Catalog.FindTable(attach.Other),
            _ => step.Table,
        };
        if (table is null || !Locks.Matter(step, table))
        {
            return;
        }

        var violation = step.Operation switch
        {
            CreateIndex { Concurrently: false } create
                when !(table.IsPartitioned && (step.Only || OnlyAttaches(table, create.Index.Bind(table)))) =>
                IndexBuild(step, table, create),
            Reindex => Blocked(
                table,
                null,
                "REINDEX",
                new Remedy($"Use REINDEX CONCURRENTLY. {Autocommit.Advice(step)}".TrimEnd())
            ),
            SetParent
                when step.Catalog.KnowsAllParts(table)
                    && !table.Constraints.Any(constraint => constraint is { IsValid: true, Check: not null }) =>
                Blocked(
                    table,
                    null,
                    "Checking the partition's bounds",
                    new Remedy(
                        "Add a CHECK that states the bounds NOT VALID and validate it first; attaching then needs no scan."
                    )
                ),
            AddConstraint { SkipsValidation: true } => null,
            AddConstraint { UsingIndex: null, Index: { } index } add => KeyBuild(step, table, add, index),
            AddConstraint { Kind: ConstraintKind.NotNull or ConstraintKind.PrimaryKey } add => add.ColumnsOf(table)
                .Select(column => NullScan(step, column))
                .FirstOrDefault(scan => scan is not null),
            AddConstraint { Index: null } add when !SkipsScan(add) => Validation(step, table, add),
            SetNotNull when step.Column is { } column => NullScan(step, column),
            AlterType change
                when step.Column is { } column && RebuildsIndexes(column, step.Catalog.Resolve(change.Type)) => Blocked(
                table,
                null,
                $"Rebuilding the indexes on {column.Name}",
                new Remedy("Drop those indexes first, and build them again CONCURRENTLY.")
            ) with
            {
                Target = Targets.Of(column),
            },
            AlterType
                when step.Column?.Constraints.FirstOrDefault(check => check is { IsValid: true, Check: not null })
                    is { } rechecked => Blocked(
                table,
                rechecked.Name,
                $"Validating {rechecked.Name} again",
                new Remedy(
                    "Drop the constraint first, add it again NOT VALID, and validate it in a transaction of its own."
                )
            ),
            ValidateConstraint validate
                when step.Database.Transaction.Locked.Contains(table)
                    && table.FindConstraint(validate.Constraint) is { IsValid: false } => Blocked(
                table,
                validate.Constraint,
                $"Validating {validate.Constraint} in a transaction that has locked the table",
                new Remedy("Validate it in a later migration, which needs no such lock.")
            ),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Table? TableOf(Relation? relation) => relation as Table ?? (relation as TableIndex)?.Table;

    // PostgreSQL takes over an equal index that a partition has. Partitions made at run time are known only by their names.
    private static bool OnlyAttaches(Table table, IndexShape index)
    {
        var partitions = table
            .Children.Concat(
                table
                    .Schema.Relations.Values.OfType<Table>()
                    .Where(other =>
                        other.IsAssumed && other.Name.StartsWith($"{table.Name}_", StringComparison.Ordinal)
                    )
            )
            .ToList();
        return partitions.Count > 0
            && partitions.TrueForAll(partition =>
                partition.Indexes.Any(own => !own.IsAttached && own.Shape.IsLike(index))
            );
    }

    // These types are stored alike, so the table stays, but they sort by different operators. An index with an expression or a predicate is never kept.
    private static bool RebuildsIndexes(Column column, SqlType type) =>
        column
            .Dependents.Select(dependency => dependency.Dependent)
            .OfType<TableIndex>()
            .Any(index =>
                index.Shape.Where is not null
                || index.Shape.Keys.Any(key => key.Column is null)
                || (column.Type?.Name, type.Name)
                    is
                        ("timestamp", "timestamptz")
                        or
                        ("timestamptz", "timestamp")
                        or
                        ("text" or "varchar", "citext")
                        or
                        ("citext", "text" or "varchar")
            );

    // PostgreSQL does not check a foreign key that comes with a new column without a default.
    private static bool SkipsScan(AddConstraint add) =>
        add is { References: not null, DeclaredIn: AddColumn { Definition: { Default: null, Generated: null } } };

    private static Violation Blocked(Table table, string? name, string what, Remedy remedy) =>
        new(
            Targets.Of(table) with
            {
                Name = name,
            },
            $"{what} blocks writes to {table.DisplayName} until every row has been read."
        )
        {
            Remedy = () => remedy,
        };

    private static Violation IndexBuild(Step step, Table table, CreateIndex create)
    {
        var remedy = table.IsPartitioned
            ? new Remedy(
                "Create the index ON ONLY this table, build it CONCURRENTLY on each partition, and attach those."
            )
            : new Remedy(
                $"Build it CONCURRENTLY. {Autocommit.Advice(step)}".TrimEnd(),
                step.Text?.Find("index"u8) is { } keyword
                    ? Autocommit.Around(step, Rewrite.Inserting(keyword.End, " CONCURRENTLY"))
                    : null
            );
        return Blocked(
            table,
            create.Name,
            create.Name is null ? "Building this index" : $"Building index {create.Name}",
            remedy
        );
    }

    private static Violation KeyBuild(Step step, Table table, AddConstraint add, IndexDefinition index)
    {
        var name = add.NameOf(table);
        var quoted = Identifier.Quote(name);
        var isPlain =
            add is { DeclaredIn: null, Kind: not ConstraintKind.Exclusion }
            && index is { Include: [], NullsNotDistinct: false }
            && !table.IsPartitioned
            && step.Site.Statement.Subcommands.Count == 1
            && add.ColumnsOf(table).All(column => add.Kind == ConstraintKind.Unique || column.NotNull is not null)
            && step.Text?.Find("deferrable"u8) is null;
        var constraint =
            $"ADD CONSTRAINT {quoted} {(add.Kind == ConstraintKind.Unique ? "UNIQUE" : "PRIMARY KEY")} USING INDEX {quoted}";
        var attach =
            !isPlain || step.Text is not { } text ? null
            : Autocommit.RunsStatementsApart(step) ? Rewrite.Replacing(text, constraint)
            : Rewrite.Replacing(text, "") with { Later = [$"{Rewrite.AlterTable(step)} {constraint}"] };
        var fix = attach is null
            ? null
            : Autocommit.Around(
                step,
                attach with
                {
                    Before =
                    [
                        $"CREATE UNIQUE INDEX CONCURRENTLY {quoted} ON {table.SqlName} ({Identifier.QuoteAll(add.Columns)})",
                    ],
                }
            );
        var help =
            add.Kind == ConstraintKind.Exclusion
                ? "On a large table, run it in a maintenance window."
                : $"Build a unique index CONCURRENTLY, then add the constraint USING INDEX. {Autocommit.Advice(step)}".TrimEnd();
        return Blocked(table, name, $"Building the index of {name}", new Remedy(help, fix));
    }

    private static Violation Validation(Step step, Table table, AddConstraint add)
    {
        var name = add.NameOf(table);
        var remedy = new Remedy(
            "Add it NOT VALID and validate it in a transaction of its own, which lets writes go on.",
            LateValidation.Of(step, add, name, validatesLater: !Autocommit.StaysOn(step))
        );
        return Blocked(table, name, $"Validating {name}", remedy);
    }

    private static Violation? NullScan(Step step, Column column)
    {
        if (
            column.NotNull is { IsValid: true }
            || column.Constraints.Any(check =>
                check is { IsValid: true, Check: { } test } && RulesOutNull(test.Tree, test, column)
            )
        )
        {
            return null;
        }

        var (table, name) = (column.Table, column.SqlName);
        var (alter, check) = (
            Rewrite.AlterTable(step),
            Identifier.Quote(GeneratedNames.ForConstraint(table.Schema, table.Name, column.Name, "required"))
        );
        string[] rest =
        [
            $"{alter} VALIDATE CONSTRAINT {check}",
            $"{alter} ALTER COLUMN {name} SET NOT NULL",
            $"{alter} DROP CONSTRAINT {check}",
        ];
        var fix = step is { Operation: SetNotNull, Text: { } text }
            ? Rewrite.Replacing(text, $"ADD CONSTRAINT {check} CHECK ({name} IS NOT NULL) NOT VALID")
            : null;
        var remedy = new Remedy(
            "Validate a CHECK first, which lets writes go on; SET NOT NULL then needs no scan.",
            fix is null ? null
                : Autocommit.StaysOn(step) ? fix with { After = rest }
                : fix with { Later = rest }
        );
        return Blocked(table, null, $"Checking {column.Name} for NULL", remedy) with { Target = Targets.Of(column) };
    }

    // PostgreSQL's own proof is this plain: an IS NOT NULL test among the terms of a valid CHECK.
    private static bool RulesOutNull(Expr test, BoundExpr check, Column column) =>
        test switch
        {
            NullTest { IsNull: false, Value: ColumnRef name } => check.Columns.Contains((name.Name, column)),
            Logic { Kind: LogicKind.Not, Operands: [NullTest { IsNull: true } inner] } => RulesOutNull(
                new NullTest(inner.Value, IsNull: false),
                check,
                column
            ),
            Logic { Kind: LogicKind.And } => test.Operands.Any(term => RulesOutNull(term, check, column)),
            Logic { Kind: LogicKind.Or } => test.Operands.All(term => RulesOutNull(term, check, column)),
            _ => false,
        };
}

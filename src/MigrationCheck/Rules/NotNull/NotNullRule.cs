using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.NotNull;

internal sealed class NotNullRule : IRule
{
    // With the column left NULL in every row, whatever else is asked of it fails for the same reason.
    private static readonly RuleDescriptor[] SameCause =
    [
        RuleCatalog.DeployWindow,
        RuleCatalog.UniqueFails,
        RuleCatalog.ConstraintFails,
    ];

    public RuleDescriptor Descriptor => RuleCatalog.NotNullFails;

    public bool LooksAt(Operation operation) =>
        operation
            is AddColumn
                or SetNotNull
                or AlterType
                or SetGenerated
                or ValidateConstraint
                or SetDomainNotNull
                or Insert
                or Update
                or AddConstraint { Kind: ConstraintKind.NotNull or ConstraintKind.PrimaryKey };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.Swallows(ErrorConditions.NotNullViolation))
        {
            return;
        }

        switch (step.Operation, step.Table)
        {
            case (AddColumn add, { } table):
                CheckNewColumn(step, table, add.Definition, outcomes);
                break;
            case (DataOperation write, { } table):
                foreach (var (column, isAlways) in NullWrites.Of(step, table, write))
                {
                    outcomes.Report(WritesNull(write, column, isAlways));
                }

                break;
            case (AlterType change, _) when step.Column is { } column:
                CheckNewType(step, column, change, outcomes);
                break;
            case (SetGenerated { Expression: { } expression }, _)
                when step.Column is { RejectsNull: true } column
                    && step.Rows.IsPossible(column.Table, step.Only, (holder, group) =>
                        Terms.IsNull(Evaluator.Stored(step.Rows, expression.Bind(holder), group))
                    ):
                outcomes.Report(MayComeOutNull(step, column, "its new expression", expression));
                break;
            default:
                foreach (var column in BecomingRequired(step))
                {
                    CheckExistingColumn(step, column, outcomes);
                }

                break;
        }
    }

    private static IEnumerable<Column> BecomingRequired(Step step) =>
        (step.Operation, step.Table) switch
        {
            (SetNotNull, _) when step.Column is { } column => [column],
            (
                AddConstraint
                {
                    Kind: ConstraintKind.NotNull or ConstraintKind.PrimaryKey,
                    SkipsValidation: false,
                    DeclaredIn: null
                } add,
                { } table
            ) => add.ColumnsOf(table),
            (ValidateConstraint validate, { } table)
                when table.FindConstraint(validate.Constraint) is { Kind: ConstraintKind.NotNull } constraint =>
                constraint.Columns,
            (SetDomainNotNull { NotNull: true } set, _) => step.Catalog.FindType(set.Domain)?.ScalarColumns ?? [],
            _ => [],
        };

    private static void CheckNewColumn(Step step, Table table, ColumnDefinition definition, IOutcomes outcomes)
    {
        var type = definition.Type is null ? null : step.Catalog.Resolve(definition.Type);
        if (!definition.IsRequired && type?.RejectsNull != true)
        {
            return;
        }

        var (target, name) = (Targets.Of(table, definition.Name), $"{table.DisplayName}.{definition.Name}");
        Term Value(Table holder, RowGroup group) => definition.InitialValue(step.Rows, holder, group);
        var isUnfilled = Value(table, new RowGroup(step.Rows.Unconstrained)) == Constant.Null;
        var mayPredate = isUnfilled && step.Database.Deploy.MayPredate.Contains(table);
        if (!mayPredate && !step.Rows.IsPossible(table, false, (holder, group) => Terms.IsNull(Value(holder, group))))
        {
            outcomes.Prove(
                target,
                step.Rows.MayHoldRows(table)
                    ? $"{name} is filled by its {Filler(definition)}, which is never NULL."
                    : $"{table.DisplayName} is empty here."
            );
            return;
        }

        var added =
            definition.NotNullClause is not null ? "is added NOT NULL"
            : definition.IsRequired ? "is added as a primary key"
            : $"is added with the NOT NULL domain {type}";
        var isCertain = isUnfilled && step.Rows.MayHoldRows(table);
        outcomes.Report(
            new Violation(
                target,
                isUnfilled
                    ? $"{name} {added} {(definition.Default is null ? "without a default" : "with a default of NULL")}, so the statement fails if {table.DisplayName} has any rows."
                    : $"{name} {added}, but its {Filler(definition)} may be NULL for existing rows."
            )
            {
                IsWarning = !isCertain,
                IsCertain = isCertain,
                Explains = isCertain ? SameCause : [],
                Preflight = (definition.Generated is { } expression ? NullResult(step, table, expression) : null)
                    ?? Preflights.HasRows(step, table),
                Remedy = NotNullRemedies.ForNewColumn(step, table, definition, type),
            }
        );
    }

    private static string Filler(ColumnDefinition definition) =>
        definition.Generated is not null ? "generation expression"
        : definition.IsIdentity || (definition.Type is { } type && Builtins.SerialBase(type) is not null) ? "sequence"
        : "default";

    private static void CheckExistingColumn(Step step, Column column, IOutcomes outcomes)
    {
        var (target, name, table) = (Targets.Of(column), column.DisplayName, column.Table);
        if (!step.Rows.MayBeNull(column, step.Only))
        {
            outcomes.Prove(target, WhyNoNull(step, column));
            return;
        }

        var isAllNull = !step.Rows.MayHoldValue(column);
        var attempt = isAllNull ? null : Attempt(step, column);
        var required = step.Operation switch
        {
            AddConstraint { Kind: ConstraintKind.PrimaryKey } => "becomes part of the primary key",
            _ => "becomes NOT NULL",
        };
        outcomes.Report(
            new Violation(
                target,
                isAllNull
                        ? $"{name} {required} while it is NULL in every row, so the statement fails if {table.DisplayName} has any rows."
                    : attempt is null
                        ? $"{name} {required} and nothing fills it first, so the statement fails if any row holds NULL there."
                    : $"{name} {required}, but {attempt}."
            )
            {
                IsWarning = attempt is not null,
                IsCertain = isAllNull,
                Explains =
                    isAllNull ? SameCause
                    : attempt is null ? [RuleCatalog.DeployWindow]
                    : [],
                Preflight = Preflights.HasNull(step, column),
                Remedy = NotNullRemedies.ForExistingColumn(step, column),
            }
        );
    }

    private static string WhyNoNull(Step step, Column column) =>
        column.IsNeverNull ? $"{column.DisplayName} is already NOT NULL."
        : !step.Rows.MayHoldRows(column.Table, step.Only) ? $"{column.Table.DisplayName} is empty here."
        : step.Database.Deploy.Intentions.Backfills.ContainsKey(column)
            ? $"the backfill of {column.DisplayName} leaves no NULL."
        : step.Catalog.IsNew(column) ? $"{column.DisplayName} got a value in every row when it was added."
        : $"constraints and earlier statements leave no NULL in {column.DisplayName}.";

    /// <summary>What fills the column, though not provably every row; null when nothing does.</summary>
    private static string? Attempt(Step step, Column column)
    {
        var now = step.Catalog.Now;
        var lastBackfill = column
            .Table.Family()
            .Select(table => table.FindColumn(column.Name)?.LastBackfill)
            .MaxBy(moment => moment?.Migration);
        return lastBackfill?.Deploy == now.Deploy ? "its backfill may leave NULL in some rows"
            : step.Database.LastUnknownWrite is { } unknown
            && (unknown.Deploy == now.Deploy || unknown.Migration == now.Migration - 1)
                ? "only a step that could not be analyzed may have filled it"
            : lastBackfill is not null ? "it was backfilled in an earlier deploy, and NULL may have been written since"
            : column.Generated is not null || step.Catalog.IsNew(column)
                ? "the value it was given may be NULL in some rows"
            : column.FillsItself && !(column.Default is { } own && step.Catalog.IsNew(own))
                ? "its default does not stop a NULL that was written on purpose"
            : column.NotNull is { IsDoubtful: true, IsValid: true }
                ? "it was made NOT NULL before only under a condition"
            : null;
    }

    private static void CheckNewType(Step step, Column column, AlterType change, IOutcomes outcomes)
    {
        var isRequiredByType = step.Catalog.Resolve(change.Type).RejectsNull;
        if (isRequiredByType && !change.Converts)
        {
            CheckExistingColumn(step, column, outcomes);
        }
        else if (
            change is { Converts: true, Using: { } expression }
            && (isRequiredByType || column.NotNull is not null)
            && step.Rows.IsPossible(
                column.Table,
                step.Only,
                (holder, group) => Terms.IsNull(change.ConvertedValue(step.Rows, holder, group)),
                trustGuesses: true
            )
        )
        {
            outcomes.Report(MayComeOutNull(step, column, "the USING expression", expression));
        }
    }

    private static Violation WritesNull(DataOperation write, Column column, bool isAlways) =>
        new(
            Targets.Of(column),
            $"{column.DisplayName} is NOT NULL, but this {(write is Insert ? "INSERT" : "UPDATE")} {(isAlways ? "gives it no value" : "may write NULL there")}."
        )
        {
            IsWarning = true,
            Remedy = () =>
                new Remedy(isAlways ? "Give it a value." : "Give those rows a value with COALESCE, or leave them out."),
        };

    private static Violation MayComeOutNull(Step step, Column column, string what, WrittenExpr expression) =>
        new(
            Targets.Of(column),
            $"{column.DisplayName} is NOT NULL, but {what} {(expression.Tree.WithoutCasts == Literal.Null ? "gives NULL for every row" : "may give NULL for some rows")}."
        )
        {
            IsWarning = expression.Tree.WithoutCasts != Literal.Null,
            IsCertain = expression.Tree.WithoutCasts == Literal.Null,
            Preflight = NullResult(step, column.Table, expression),
            Remedy = NotNullRemedies.ForExpression(step, column, expression),
        };

    private static string? NullResult(Step step, Table table, WrittenExpr expression) =>
        expression.Bind(table) is var bound && Preflights.CanRun(step, bound)
            ? Preflights.AnyRow(step, table, [.. bound.Columns.Select(read => read.Column)], $"({bound}) IS NULL")
            : null;
}

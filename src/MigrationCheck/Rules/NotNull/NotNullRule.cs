using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Reports a statement that may meet or write NULL in a required column.</summary>
internal sealed class NotNullRule : IRule
{
    /// <summary>When a column is left NULL in every row, these rules would only report the same cause again.</summary>
    public static readonly IReadOnlyList<RuleDescriptor> ExplainedByAllNull =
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
        if (step.Frame.Swallows(SqlStates.NotNullViolation))
        {
            return;
        }

        switch (step.Operation)
        {
            case AddColumn add when step.Table is { } table:
                NewColumnCheck.Run(step, table, add.Definition, outcomes);
                break;
            case DataOperation write when step.Table is { } table:
                CheckWrite(step, table, write, outcomes);
                break;
            case AlterType change when step.Column is { } column:
                CheckNewType(step, column, change, outcomes);
                break;
            case SetGenerated { Expression: { } expression } when step.Column is { RejectsNull: true } column:
                CheckNewExpression(step, column, expression, outcomes);
                break;
            default:
                foreach (var column in ColumnsBecomingRequired(step))
                {
                    ExistingColumnCheck.Run(step, column, outcomes);
                }

                break;
        }
    }

    private static IEnumerable<Column> ColumnsBecomingRequired(Step step) =>
        step.Operation switch
        {
            SetNotNull when step.Column is { } column => [column],
            AddConstraint add when step.Table is { } table && ChecksForNull(add) => add.ColumnsOf(table),
            ValidateConstraint validate => NotNullColumns(step.Table?.FindConstraint(validate.Constraint)),
            SetDomainNotNull { NotNull: true } set => step.Catalog.FindType(set.Domain)?.ScalarColumns ?? [],
            _ => [],
        };

    // A constraint in the definition of a new column is checked along with that column.
    private static bool ChecksForNull(AddConstraint add) =>
        add is { Kind: ConstraintKind.NotNull or ConstraintKind.PrimaryKey, SkipsValidation: false, DeclaredIn: null };

    private static IReadOnlyList<Column> NotNullColumns(Constraint? constraint) =>
        constraint is { Kind: ConstraintKind.NotNull } ? constraint.Columns : [];

    private static void CheckWrite(Step step, Table table, DataOperation write, IOutcomes outcomes)
    {
        var command = write is Insert ? "INSERT" : "UPDATE";
        foreach (var (column, isAlwaysNull) in NullWrites.Of(step, table, write))
        {
            var problem = isAlwaysNull ? "gives it no value" : "may write NULL there";
            var help = isAlwaysNull ? "Give it a value." : "Give those rows a value with COALESCE, or leave them out.";
            var message = $"{column.DisplayName} is NOT NULL, but this {command} {problem}.";
            outcomes.Report(
                new Violation(Targets.Of(column), message)
                {
                    IsWarning = true,
                    Preflight = NotNullPreflights.WritesNull(step, table, write, column),
                    Remedy = () => new Remedy(help),
                }
            );
        }
    }

    private static void CheckNewType(Step step, Column column, AlterType change, IOutcomes outcomes)
    {
        var isRequiredByType = step.Catalog.Resolve(change.Type).RejectsNull;
        if (isRequiredByType && !change.Converts)
        {
            ExistingColumnCheck.Run(step, column, outcomes);
            return;
        }

        var isRequired = isRequiredByType || column.NotNull is not null;
        if (!isRequired || change is not { Converts: true, Using: { } expression })
        {
            return;
        }

        Term GivesNull(Table holder, RowGroup group) => Terms.IsNull(change.ConvertedValue(step.Rows, holder, group));

        if (step.Rows.IsPossible(column.Table, step.Only, GivesNull))
        {
            outcomes.Report(NullFromExpression(step, column, "the USING expression", expression));
        }
    }

    private static void CheckNewExpression(Step step, Column column, WrittenExpr expression, IOutcomes outcomes)
    {
        Term GivesNull(Table holder, RowGroup group) =>
            Terms.IsNull(Evaluator.Stored(step.Rows, expression.Bind(holder), group));

        if (step.Rows.IsPossible(column.Table, step.Only, GivesNull))
        {
            outcomes.Report(NullFromExpression(step, column, "its new expression", expression));
        }
    }

    private static Violation NullFromExpression(Step step, Column column, string description, WrittenExpr expression)
    {
        var isAlwaysNull = expression.Tree.WithoutCasts == Literal.Null;
        var problem = isAlwaysNull ? "gives NULL for every row" : "may give NULL for some rows";
        return new Violation(Targets.Of(column), $"{column.DisplayName} is NOT NULL, but {description} {problem}.")
        {
            IsWarning = !isAlwaysNull,
            IsCertain = isAlwaysNull,
            Preflight = NotNullPreflights.GivesNull(step, column.Table, expression),
            Remedy = NotNullRemedies.ForExpression(step, column, expression),
        };
    }
}

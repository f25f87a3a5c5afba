using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

internal sealed class MissingColumnRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingColumn;

    public bool LooksAt(Operation operation) =>
        operation
            is ColumnOperation
                or ConstraintOperation
                or AddConstraint
                or CreateIndex
                or DataOperation
                or CreateView
                or CreateTable { As: not null }
                or SetPolicy;

    public void Check(Step step, IOutcomes outcomes)
    {
        // In a block a name may be a variable, and after a dot a function that takes the row.
        foreach (
            var ((qualifier, name), tables) in step.Frame.IsInBlock || step.Frame.IsGuarded
                ? []
                : step.UnknownNames.Columns.DistinctBy(column => column.Name.Name)
        )
        {
            if (
                !name.StartsWith('$')
                && tables.TrueForAll(candidate => step.IsMissing(candidate, name))
                && (
                    qualifier is null
                    || (
                        step.Catalog.FindRoutines(new QualifiedName(null, name)).Count == 0
                        && Builtins.YieldOf(name) == Yield.Unknown
                    )
                )
            )
            {
                outcomes.Report(
                    Missing(
                        step,
                        tables.Find(candidate =>
                            NearestName.Among(name, candidate.Columns.Select(column => column.Name)) is not null
                        ) ?? tables[0],
                        name
                    )
                );
            }
        }

        if (step.Frame.IsGuarded || step.Table is not { } table || !step.Catalog.KnowsAllParts(table))
        {
            return;
        }

        if (
            step.Operation is ConstraintOperation change and not RenameConstraint
            && table.FindConstraint(change.Constraint) is null
            && !step.Site.Script.HasUnresolvedPlaceholders
        )
        {
            var names = table.AllConstraints.Select(constraint => constraint.Name).ToList();
            var hint = table.Indexes.Any(index => index.Name == change.Constraint)
                ? ": that is an index."
                : Phrases.Suggestion(change.Constraint, names);
            outcomes.Report(
                new Violation(
                    Targets.Of(table) with
                    {
                        Name = change.Constraint,
                    },
                    $"Table {table.DisplayName} has no constraint {change.Constraint}{hint}"
                )
                {
                    Remedy = MissingNames.Respell(
                        step,
                        change.Constraint,
                        names,
                        "Correct the name; the schema command lists the names that PostgreSQL generated."
                    ),
                }
            );
        }

        foreach (var name in ColumnsNamed(step))
        {
            if (name != table.Name && step.IsMissing(table, name))
            {
                outcomes.Report(Missing(step, table, name));
            }
        }
    }

    public static Violation Missing(Step step, Table table, string name)
    {
        var names = table.Columns.Select(column => column.Name).ToList();
        return new Violation(
            Targets.Of(table, name),
            $"Table {table.DisplayName} has no column {name}{Phrases.Suggestion(name, names)}"
        )
        {
            TargetIsMissing = true,
            Remedy = MissingNames.Respell(step, name, names, "Correct the name, or add the column first."),
        };
    }

    private static IEnumerable<string> ColumnsNamed(Step step) =>
        step.Operation switch
        {
            RenameColumn => [],
            AlterType change => Reads(change.Using?.Tree).Prepend(change.Column).Distinct(),
            ColumnOperation change => [change.Column],
            AddConstraint add => add.Check is null ? add.Columns : Reads(add.Check.Tree),
            CreateIndex { Index: var index } => index
                .Keys.SelectMany(key => key.Column is null ? Reads(key.Expression?.Tree) : [key.Column])
                .Concat(index.Include)
                .Concat(Reads(index.Where?.Tree)),
            Insert insert => insert.Columns,
            Update update => update.Assignments.Select(assignment => assignment.Column),
            _ => [],
        };

    private static IEnumerable<string> Reads(Expr? expression) =>
        expression
            ?.Flatten()
            .OfType<ColumnRef>()
            .Where(name => name.Qualifier is null)
            .Select(name => name.Name)
            .Distinct()
        ?? [];
}

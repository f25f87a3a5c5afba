using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a statement that names a column or constraint that its table does not have.</summary>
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
                or SetPolicy
        || StatementNames.AreIn(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        foreach (var violation in MentionedParts.MissingColumnsAndConstraints(step))
        {
            outcomes.Report(violation);
        }

        // In a block, a name in a query may be a variable.
        if (!step.Frame.IsInBlock)
        {
            CheckQueries(step, outcomes);
        }

        var namesMissingField = step.Site.Script.ColumnsOfMissingFields.Count > 0;
        if (step.Table is { } table && (namesMissingField || step.SeemsComplete(table)))
        {
            CheckConstraintName(step, table, outcomes);
            CheckColumnNames(step, table, outcomes);
        }
    }

    private static void CheckQueries(Step step, IOutcomes outcomes)
    {
        foreach (var (reference, tables) in step.UnknownNames.Columns.DistinctBy(column => column.Name.Name))
        {
            var name = reference.Name;
            var isParameter = name.StartsWith('$');
            if (isParameter || !step.SeemsMissingFromAll(tables, name) || MayBeFunctionCall(step, reference))
            {
                continue;
            }

            var violation = MissingNames.Column(step, LikeliestTable(tables, name), name);
            var isSure = tables.TrueForAll(table => step.IsMissing(table, name));
            outcomes.Report(violation.IsWarning ? violation : violation.WarningUnless(isSure));
        }
    }

    // PostgreSQL reads users.full_name as full_name(users) if there is such a function.
    private static bool MayBeFunctionCall(Step step, ColumnRef reference)
    {
        if (reference.Qualifier is null)
        {
            return false;
        }

        var routines = step.Catalog.FindRoutines(new QualifiedName(Schema: null, reference.Name));
        return routines.Count > 0 || Builtins.YieldOf(reference.Name) != Yield.Unknown;
    }

    private static Table LikeliestTable(List<Table> tables, string name)
    {
        bool HasSimilarColumn(Table table) =>
            NearestName.Among(name, table.Columns.Select(column => column.Name)) is not null;

        return tables.Find(HasSimilarColumn) ?? tables[0];
    }

    private static void CheckConstraintName(Step step, Table table, IOutcomes outcomes)
    {
        // Renames have a rule of their own.
        if (step.Operation is not ConstraintOperation operation || operation is RenameConstraint)
        {
            return;
        }

        if (step.SeemsToLackConstraint(table, operation.Constraint))
        {
            outcomes.Report(MissingNames.Constraint(step, table, operation.Constraint));
        }
    }

    private static void CheckColumnNames(Step step, Table table, IOutcomes outcomes)
    {
        foreach (var name in ColumnsNamedBy(step.Operation))
        {
            var isWholeRow = name == table.Name;
            if (!isWholeRow && step.SeemsMissing(table, name))
            {
                outcomes.Report(MissingNames.Column(step, table, name));
            }
        }
    }

    private static IEnumerable<string> ColumnsNamedBy(Operation operation) =>
        operation switch
        {
            RenameColumn => [],
            AlterType change => ColumnsIn(change.Using).Prepend(change.Column).Distinct(),
            ColumnOperation change => [change.Column],
            AddConstraint { References: { } target } add => add.Columns.Union(target.SetOnDelete),
            AddConstraint add => add.Check is null ? add.Columns : ColumnsIn(add.Check),
            CreateIndex create => ColumnsIn(create.Index),

            // An expression in ON CONFLICT has an empty name.
            Insert insert => insert.Columns.Union(insert.ConflictColumns.Where(name => name != "")),
            Update update => update.Assignments.Select(assignment => assignment.Column),
            _ => [],
        };

    private static IEnumerable<string> ColumnsIn(IndexDefinition index)
    {
        var inKeys = index.Keys.SelectMany(key => key.Column is null ? ColumnsIn(key.Expression) : [key.Column]);
        return inKeys.Concat(index.Include).Concat(ColumnsIn(index.Where));
    }

    private static IEnumerable<string> ColumnsIn(WrittenExpr? expression)
    {
        if (expression is null)
        {
            return [];
        }

        var unqualified = expression.Tree.Flatten().OfType<ColumnRef>().Where(column => column.Qualifier is null);
        return unqualified.Select(column => column.Name).Distinct();
    }
}

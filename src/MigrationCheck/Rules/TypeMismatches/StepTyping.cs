using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Bodies;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>Hands every expression of a step to the typer, in the scope that PostgreSQL reads it in.</summary>
internal sealed class StepTyping
{
    private readonly Step _step;
    private readonly TypeCheck _check;

    private StepTyping(Step step)
    {
        _step = step;
        _check = CheckFor(step);
    }

    public static bool HasExpressions(Operation operation) =>
        operation
            is CreateTable
                or CreateView
                or CreateRoutine
                or CreateDomain
                or SetDomainDefault
                or AddDomainCheck
                or AddColumn
                or SetDefault
                or SetGenerated
                or AlterType
                or AddConstraint
                or CreateIndex
                or SetPolicy
                or CreateTrigger
                or DataOperation
                or StatementStarts;

    public static TypeCheck Of(Step step) =>
        step.Operation is CreateView or CreateTable { As: not null } ? TypedQuery.Of(step).Check : step.Shared(WorkOut);

    /// <summary>The enum labels that PostgreSQL reads from the step's constants.</summary>
    public static IEnumerable<LabelUse> LabelsIn(Step step) => Of(step).Labels.Except(OfEarlierParts(step).Labels);

    /// <summary>
    /// Types the writes of the statement that answer for what they share with this step, such as a WITH clause.
    /// </summary>
    public static TypeCheck OfEarlierParts(Step step)
    {
        var check = CheckFor(step);
        var statement = (step.Operation as StatementStarts)?.Statement ?? step.Site.Statement;
        var writes = statement.Operations.OfType<DataOperation>();
        foreach (var write in writes.TakeWhile(write => !ReferenceEquals(write, step.Operation)))
        {
            check.Statement(write);
        }

        return check;
    }

    /// <summary>The queries and writes of one statement, with those of ON CONFLICT and of MERGE.</summary>
    public static IEnumerable<Operation> QueriesOf(Statement statement) =>
        statement.Operations.SelectMany(operation =>
            operation switch
            {
                Branch { Then: [var part], Else: [] } when part.Text == statement.Text => QueriesOf(part),
                Select or Insert { Source: not null } or Update or Delete => [operation],
                _ => [],
            }
        );

    private static TypeCheck WorkOut(Step step)
    {
        var typing = new StepTyping(step);
        typing.TypeOperation();
        return typing._check;
    }

    // The start of a statement stands for its queries, which can see the variables of a block.
    private static TypeCheck CheckFor(Step step) =>
        step.Operation is StatementStarts
            ? TypeCheck.For(new Step(step.Database, step.Site, new Select(new Query()), step.Frame))
            : TypeCheck.For(step);

    // A subquery in a CHECK, an index or the like is refused as such, before anything in it is typed.
    private static bool HasSubquery(Expr expression) => expression.Flatten().Exists(part => part is Subquery);

    private static void TypeCondition(TypeCheck check, Expr? condition, string construct)
    {
        if (condition is not null && !HasSubquery(condition))
        {
            check.Condition(condition, construct);
        }
    }

    private static bool HasExpressions(IndexDefinition? index) =>
        index is not null && (index.Where is not null || index.Keys.Any(key => key.Expression is not null));

    private static void TypeIndex(TypeCheck row, IndexDefinition? index)
    {
        TypeCondition(row, index?.Where?.Tree, "WHERE");
        var expressions = (index?.Keys ?? []).Select(key => key.Expression?.Tree).OfType<Expr>();
        foreach (var expression in expressions.Where(expression => !HasSubquery(expression)))
        {
            row.TypeOf(expression);
        }
    }

    private static void TypeGenerated(TypeCheck row, WrittenExpr? value, SqlType? type, string column, bool isDoubtful)
    {
        if (value is not null && !HasSubquery(value.Tree))
        {
            row.Assignment(value.Tree, type, $"column {column}", isDoubtful);
        }
    }

    private void TypeOperation()
    {
        var catalog = _step.Catalog;
        switch (_step.Operation)
        {
            case StatementStarts start:
                TypePartsWithoutStep(start.Statement);
                break;
            case DataOperation:
                _check.Statement(_step.Operation);
                break;
            case CreateTable create:
                TypeNewTable(create);
                break;
            case CreateRoutine create:
                TypeRoutine(create);
                break;
            case CreateDomain { Definition.Type: { } baseType } create:
                TypeDomain(create.Name, catalog.Resolve(baseType), create.Definition.Default, create.Checks);
                break;
            case SetDomainDefault set when catalog.FindType(set.Domain) is Domain domain:
                TypeDomain(set.Domain, domain.BaseType, set.Default, checks: []);
                break;
            case AddDomainCheck add when catalog.FindType(add.Domain) is Domain domain:
                TypeDomain(add.Domain, domain.BaseType, defaultValue: null, [add.Constraint]);
                break;
            // Most keys and indexes only name columns, and then the table's row need not be typed.
            case AddConstraint { Check: null } add when !HasExpressions(add.Index):
            case CreateIndex index when !HasExpressions(index.Index):
                break;
            case TableOperation when _step.Table is { } table:
                TypeTableChange(table);
                break;
        }
    }

    // A SELECT gets no step, and ON CONFLICT DO UPDATE gets a guarded one although PostgreSQL always types it.
    private void TypePartsWithoutStep(Statement statement)
    {
        foreach (var part in QueriesOf(statement))
        {
            var hasOwnStep = part is DataOperation && statement.Operations.Any(own => ReferenceEquals(own, part));
            if (!hasOwnStep)
            {
                _check.Statement(part);
            }
        }
    }

    private void TypeTableChange(Table table)
    {
        var row = _check.Over(table);
        var isDoubtful = _step.Column is { IsDoubtful: true } || !_step.Catalog.IsCertain(table);
        switch (_step.Operation)
        {
            case AddColumn add:
                TypeColumn(table.DisplayName, add.Definition, row);
                break;
            case SetDefault set when _step.Column is { } column:
                TypeDefault(set.Default?.Tree, column.Type, column.Description, isDoubtful);
                break;
            case SetGenerated set when _step.Column is { } column:
                TypeGenerated(row, set.Expression, column.Type, column.DisplayName, isDoubtful);
                break;
            case AlterType change when _step.Column is { } column && !ReadsChangedColumn(change):
                TypeGenerated(row, change.Using, _step.Catalog.Resolve(change.Type), column.DisplayName, isDoubtful);
                break;
            case AddConstraint add:
                TypeCondition(row, add.Check?.Tree, "CHECK");
                TypeIndex(row, add.Index);
                break;
            case CreateIndex create:
                TypeIndex(row, create.Index);
                break;
            case SetPolicy policy:
                row.Condition(policy.Using, "USING");
                row.Condition(policy.WithCheck, "WITH CHECK");
                break;
            case CreateTrigger trigger:
                TypeCondition(_check.Over(table, "old", "new"), trigger.When, "WHEN");
                break;
        }
    }

    // USING sees the table as it was before the statement, but the replay has applied the statement's earlier parts.
    private bool ReadsChangedColumn(AlterType change)
    {
        var read = change.Using?.Tree.Flatten().OfType<ColumnRef>().Select(column => column.Name) ?? [];
        var earlier = _step.Site.Statement.Operations.TakeWhile(operation => !ReferenceEquals(operation, change));
        var changed = earlier.Where(operation => operation is AlterType or DropColumn).Cast<ColumnOperation>();
        return changed.Any(operation => read.Contains(operation.Column));
    }

    private void TypeNewTable(CreateTable create)
    {
        var definitions = create.Elements.OfType<ColumnDefinition>().ToList();
        var hasOtherColumns =
            definitions.Count < create.Elements.Count || create.Parents.Count > 0 || create.OfType is not null;

        var columns = definitions.Select(column => new TypedColumn(column.Name, TypeOf(column)));
        var row = _check.Over(create.Name.Name, columns, hasOtherColumns);
        foreach (var definition in definitions)
        {
            TypeColumn(create.Name.ToString(), definition, row);
        }
    }

    private void TypeColumn(string table, ColumnDefinition column, TypeCheck row)
    {
        var name = $"{table}.{column.Name}";
        TypeDefault(column.Default?.Tree, TypeOf(column), $"column {name}");

        // A generated column that reads itself is refused for that reason.
        var read = column.Generated?.Tree.Flatten().OfType<ColumnRef>() ?? [];
        if (read.All(other => other.Name != column.Name))
        {
            TypeGenerated(row, column.Generated, TypeOf(column), name, isDoubtful: false);
        }
    }

    private SqlType? TypeOf(ColumnDefinition column) => column.Type is null ? null : _step.Catalog.Resolve(column.Type);

    private void TypeDefault(Expr? value, SqlType? type, string place, bool isDoubtful = false)
    {
        // A default that reads a column or has a subquery is refused for that reason.
        if (value is not null && !value.Flatten().Exists(part => part is ColumnRef or Subquery))
        {
            _check.Assignment(value, type, place, isDoubtful);
        }
    }

    private void TypeDomain(
        QualifiedName name,
        SqlType type,
        WrittenExpr? defaultValue,
        IReadOnlyList<AddConstraint> checks
    )
    {
        TypeDefault(defaultValue?.Tree, type, $"domain {name}");
        var value = _check.Over(name.Name, [new TypedColumn("value", type)]);
        foreach (var constraint in checks)
        {
            TypeCondition(value, constraint.Check?.Tree, "CHECK");
        }
    }

    private void TypeRoutine(CreateRoutine routine)
    {
        foreach (var (position, parameter) in routine.Parameters.Index())
        {
            var name = parameter.Name ?? $"${position + 1}";
            TypeDefault(parameter.Default, _step.Catalog.Resolve(parameter.Type), $"parameter {name}");
        }

        if (CheckedBody.Of(_step) is not { CanBeTyped: true } body)
        {
            return;
        }

        var inside = _check.Inside(routine);
        foreach (var query in body.Queries)
        {
            inside.Statement(query);
        }
    }
}

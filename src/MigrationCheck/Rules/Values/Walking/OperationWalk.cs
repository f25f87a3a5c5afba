using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>Finds the expressions that an operation works out, and the rows that it works them out for.</summary>
internal sealed class OperationWalk(Walk walk)
{
    private IReadOnlyCatalog Catalog => walk.Step.Catalog;

    public static bool Evaluates(Operation operation) =>
        operation
            is Insert
                or Update
                or Delete
                or StatementStarts
                or AlterType
                or CreateIndex
                or ValidateConstraint
                or CreateTable { As.WithData: true }
                or CreateView { IsMaterialized: true, Source.WithData: true }
                or AddColumn { Definition: { Generated: not null } or { Default: not null } }
                or SetGenerated
                or AddConstraint { SkipsValidation: false };

    /// <summary>Walks the operation of a step.</summary>
    public static Walk Of(Step step) => step.Shared(WithShortcuts);

    /// <summary>The same walk, but with every value worked out, also those that no result depends on.</summary>
    public static Walk WithoutShortcuts(Step step) => Run(new Walk(step, takesShortcuts: false));

    /// <summary>The place of an expression that is worked out for every row of a table.</summary>
    public static Place OverRows(Walk walk, Table table) =>
        walk.Queries.AddTable(
            table,
            new Alias(table.Name, []),
            walk.Step.Only,
            new Place(new Scope(), Reach.Everywhere)
        );

    public void Read(Operation operation, Place place)
    {
        var query = operation switch
        {
            Select select => select.Query,
            CreateTable create => create.As?.Query,
            CreateView create => create.Source.Query,
            _ => null,
        };
        if (query is not null)
        {
            walk.Queries.Read(query, place);
        }

        switch (operation)
        {
            // What only reads is no step of its own, so it is read when its statement starts.
            case StatementStarts start:
                foreach (var reading in start.Statement.Operations.Where(part => part is Select or Assign or Branch))
                {
                    Read(reading, place);
                }

                break;
            case Assign assign:
                walk.Expressions.Visit(assign.Value, place);
                break;
            case Branch branch:
                walk.Expressions.Visit(branch.Condition, place);
                break;
            case TableOperation change when TableOf(change) is { } table:
                ReadChange(change, table, place);
                break;
        }
    }

    private static Walk WithShortcuts(Step step) => Run(new Walk(step));

    private static Walk Run(Walk walk)
    {
        var step = walk.Step;
        new OperationWalk(walk).Read(step.Operation, new Place(new Scope(step.Frame.Scope), Reach.Everywhere));
        return walk;
    }

    private Table? TableOf(TableOperation change) =>
        ReferenceEquals(change, walk.Step.Operation) ? walk.Step.Table : Catalog.FindTable(change.Table.Name);

    private void ReadChange(TableOperation change, Table table, Place place)
    {
        switch (change)
        {
            case Insert insert:
                ReadInsert(insert, table, walk.Queries.With(insert.With, place));
                break;
            case Update or Delete:
                ReadUpdateOrDelete((DataOperation)change, table, place);
                break;
            case not DataOperation when walk.Step.Rows.MayHoldRows(table):
                ReadDefinition(change, table, OverRows(walk, table));
                break;
        }
    }

    private void ReadInsert(Insert insert, Table table, Place place)
    {
        if (insert.Source is not { } source)
        {
            return;
        }

        var knowsPositions = insert.Columns.Count > 0 || !(table.IsAssumed || table.HasUnknownParts);
        var columns = knowsPositions && !insert.SetsPartOfColumn ? InsertedRows.TargetColumns(table, insert) : [];
        if (source.Values.Count == 0)
        {
            var rows = walk.Queries.Read(source, place);
            foreach (var (column, output) in columns.Zip(rows.IsOpen ? [] : rows.Outputs))
            {
                walk.Expressions.Assign(output.Value, column, column.Type, rows.Place);
            }

            return;
        }

        place = walk.Queries.With(source.With, place);
        foreach (var (position, value) in source.Values.SelectMany(row => row.Index()))
        {
            var column = columns.ElementAtOrDefault(position);
            Write(value, column, column?.Type, place);
        }
    }

    private void ReadUpdateOrDelete(DataOperation write, Table table, Place outer)
    {
        var alias = new Alias(write.Alias ?? write.Table.Name.Name, []);
        var place = walk.Queries.AddTable(table, alias, write.Table.Only, walk.Queries.With(write.With, outer));
        if (write is Update { ProposedBy: not null })
        {
            // The proposed row has been given the types of the table's columns already.
            var fields = table.Columns.Select(column => walk.Stored.FieldFor(column.Name, Value.Of(column.Type)));
            place.Scope.Sources.Add(new Source("excluded", FieldList.Of([.. fields]), IsOpen: false));
        }

        place = walk.Expressions.Filter(write.Where, walk.Queries.From(write.From, place));
        foreach (var assignment in (write as Update)?.Assignments ?? [])
        {
            var column = table.FindColumn(assignment.Column);
            Write(assignment.Value, column, column?.Type, place);
        }
    }

    private void ReadDefinition(TableOperation change, Table table, Place place)
    {
        switch (change)
        {
            case AlterType retype:
                var converted = retype.Using?.Tree ?? new ColumnRef(Qualifier: null, retype.Column);
                Write(converted, walk.Step.Column, Catalog.Resolve(retype.Type), place);
                break;
            case AddColumn { Definition: { Type: { } type, IsVirtual: false } added }
                when table.FindColumn(added.Name) is null:
                Write(
                    (added.Generated ?? added.Default)?.Tree,
                    Step.ColumnOf(table, added.Name),
                    Catalog.Resolve(type),
                    place
                );
                break;
            case SetGenerated set:
                Write(set.Expression?.Tree, walk.Step.Column, walk.Step.Column?.Type, place);
                break;
            case CreateIndex create when !create.IfNotExists || !table.Indexes.Any(index => index.Name == create.Name):
                ReadIndex(create.Index, place);
                break;
            case AddConstraint { Index: { } index }:
                ReadIndex(index, place);
                break;
            case AddConstraint add:
                walk.Expressions.Filter(add.Check?.Tree, place);
                break;
            case ValidateConstraint validate:
                var unproved = table.Constraints.FirstOrDefault(constraint =>
                    constraint.Name == validate.Constraint && !constraint.IsValid
                );
                walk.Expressions.Filter(unproved?.Check?.Tree, place);
                break;
        }
    }

    private void ReadIndex(IndexDefinition index, Place place)
    {
        var indexed = walk.Expressions.Filter(index.Where?.Tree, place);
        foreach (var key in index.Keys)
        {
            Write(key.Expression?.Tree, column: null, type: null, indexed);
        }
    }

    private void Write(Expr? expression, Column? column, SqlType? type, Place place)
    {
        if (expression is null or DefaultValue)
        {
            return;
        }

        var outerTarget = walk.Target;
        walk.Target = column;
        var value = walk.Expressions.Deferred(expression, place);
        if (column is not null)
        {
            walk.Expressions.Assign(value, column, type, place);
        }

        walk.Target = outerTarget;
    }
}

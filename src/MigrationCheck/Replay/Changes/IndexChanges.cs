using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes indexes, and the constraints that rest on one.</summary>
internal static class IndexChanges
{
    public static void Create(WritableStep step, Table table, CreateIndex create)
    {
        ConstraintChanges.ListColumns(table, create.Index.Bind(table).Reads.Where(column => column.IsAssumed));
        var columnNames = GeneratedNames.IndexColumns(create.Index);
        var index = Add(
            step,
            table,
            create.Name ?? GeneratedNames.ForIndex(table, columnNames, null),
            create.Index.Bind(table),
            columnNames
        );
        PassToPartitions(step, table, index);
    }

    public static void AddConstraint(
        WritableStep step,
        Table table,
        AddConstraint add,
        string name,
        List<Column> columns
    )
    {
        var index =
            add.UsingIndex is { } existing ? table.Indexes.FirstOrDefault(other => other.Name == existing)
            : add.Index is { } definition
                ? Add(step, table, name, definition.Bind(table), GeneratedNames.IndexColumns(definition))
            : null;
        if (index is null)
        {
            table.HasUnknownParts = true;
            return;
        }

        index.Move(table.Schema, name);
        Constrain(step, table, index, add.Kind, columns);
        PassToPartitions(step, table, index);
    }

    /// <summary>Gives another table an index like this one, under a generated name.</summary>
    public static TableIndex Copy(WritableStep step, TableIndex original, Table table)
    {
        var kind = original.Constraint?.Kind;
        var index = Add(
            step,
            table,
            GeneratedNames.ForIndex(table, original.ColumnNames, kind),
            original.Shape.For(table),
            original.ColumnNames
        );
        if (original.Constraint is { } constraint)
        {
            Constrain(
                step,
                table,
                index,
                constraint.Kind,
                [.. constraint.Columns.Select(column => Step.ColumnOf(table, column.Name))]
            );
        }

        return index;
    }

    private static TableIndex Add(
        WritableStep step,
        Table table,
        string name,
        IndexShape shape,
        IReadOnlyList<string> columnNames
    )
    {
        ObjectChanges.MakeRoom(step, table.Schema, name);
        var index = step.Catalog.Add(new TableIndex(table.Schema, name, table, shape) { ColumnNames = columnNames });
        table.Add(index);
        index.DependOn(shape.Reads, automatically: true);
        index.DependOn(shape.Where.Needs(step.Catalog));
        foreach (var key in shape.Keys)
        {
            index.DependOn(key.Expression.Needs(step.Catalog));
        }

        return index;
    }

    private static void Constrain(
        WritableStep step,
        Table table,
        TableIndex index,
        ConstraintKind kind,
        IReadOnlyList<Column> columns
    )
    {
        index.Constraint = step.Catalog.Stamp(new Constraint(table, index.Name, kind, columns) { Index = index });
        index.Constraint.Link();
        index.Constraint.DependOn(index.Shape.Include, automatically: true);
        index.DependOn(index.Constraint, automatically: true);
    }

    private static void PassToPartitions(WritableStep step, Table table, TableIndex index)
    {
        if (table.IsPartitioned && !step.Only)
        {
            table.Children.ToList().ForEach(partition => Inheritance.InheritIndex(step, index, partition));
        }
    }
}

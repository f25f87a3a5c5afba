using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes indexes, and the constraints that rest on one.</summary>
internal static class IndexChanges
{
    public static void Create(WritableStep step, Table table, CreateIndex create)
    {
        // The index is bound again below, so that it uses the stand-ins that are listed here.
        var standIns = create.Index.Bind(table).Reads.Where(column => column.IsAssumed);
        StandIns.ListColumns(table, standIns);

        var columnNames = GeneratedNames.IndexColumns(create.Index);
        var name = create.Name ?? GeneratedNames.ForIndex(table, columnNames, constraint: null);
        var index = Add(step, table, name, create.Index.Bind(table), columnNames);
        PassToPartitions(step, table, index);
    }

    /// <summary>Adds a primary key, unique or exclusion constraint, whose index takes its name.</summary>
    public static void AddConstraint(
        WritableStep step,
        Table table,
        AddConstraint add,
        string name,
        List<Column> columns
    )
    {
        var index = FindOrAddIndexFor(step, table, add, name);
        if (index is null)
        {
            table.HasUnknownParts = true;
            return;
        }

        index.Move(table.Schema, name);
        AddConstraintOnIndex(step, table, index, add.Kind, columns);
        PassToPartitions(step, table, index);
    }

    /// <summary>Gives another table an index like this one, under a generated name.</summary>
    public static TableIndex Copy(WritableStep step, TableIndex original, Table table)
    {
        var name = GeneratedNames.ForIndex(table, original.ColumnNames, original.Constraint?.Kind);
        var index = Add(step, table, name, original.Shape.For(table), original.ColumnNames);
        if (original.Constraint is { } constraint)
        {
            var columns = Binding.ColumnsNamed(table, constraint.Columns.Select(column => column.Name));
            AddConstraintOnIndex(step, table, index, constraint.Kind, columns);
        }

        return index;
    }

    /// <returns>Null when USING INDEX names an index that is not known.</returns>
    private static TableIndex? FindOrAddIndexFor(WritableStep step, Table table, AddConstraint add, string name)
    {
        if (add.UsingIndex is { } existingName)
        {
            return table.Indexes.FirstOrDefault(index => index.Name == existingName);
        }

        if (add.Index is { } definition)
        {
            return Add(step, table, name, definition.Bind(table), GeneratedNames.IndexColumns(definition));
        }

        return null;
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

    private static void AddConstraintOnIndex(
        WritableStep step,
        Table table,
        TableIndex index,
        ConstraintKind kind,
        IReadOnlyList<Column> columns
    )
    {
        var constraint = step.Catalog.Stamp(new Constraint(table, index.Name, kind, columns) { Index = index });
        index.Constraint = constraint;
        constraint.Link();
        constraint.DependOn(index.Shape.Include, automatically: true);
        index.DependOn(constraint, automatically: true);
    }

    private static void PassToPartitions(WritableStep step, Table table, TableIndex index)
    {
        if (!table.IsPartitioned || step.Only)
        {
            return;
        }

        foreach (var partition in table.Children)
        {
            Inheritance.InheritIndex(step, index, partition);
        }
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Replay.Changes;

/// <summary>Applies CREATE TABLE in all its forms.</summary>
internal static class TableCreation
{
    public static void Apply(WritableStep step, CreateTable create)
    {
        // These are worked out before the new table takes its name, which the query may use for another table.
        var queryRow = DescribeQuery(step, create);
        var typedColumns = create.As is null ? null : TypeCheck.For(step).ColumnsOf(create.As);
        var mayExist = !step.Catalog.IsSurelyAbsent(create.Name) && create.Name.Schema != Schema.Temporary;

        var table = AddTable(step, create);
        StartEmpty(step, table, create, mayExist);
        AttachToParents(step, table, create);
        AddColumns(step, table, create);
        table.Bound = create.Bound;
        table.IsUnlogged = create.IsUnlogged;
        table.PartitionKey = create.PartitionBy is { } partitionBy ? KeyOf(table, partitionBy) : null;
        table.DependOn(NeedsOfKey(step.Catalog, table));
        if (create.As is { } source)
        {
            table.IsFromQuery = true;
            var columns = AddQueryColumns(step, table, source, queryRow, typedColumns ?? []);
            if (source.WithData)
            {
                FillFromQuery(step, table, columns, queryRow);
            }

            Intent.NoteFilling(step, table);
        }

        step.Database.Deploy.NoteArrival(table, step.Site);
        if (create.DropsOnCommit)
        {
            DropOnCommit(step, table);
        }
    }

    private static PartitionKey KeyOf(Table table, PartitionBy partitionBy)
    {
        var asIndex = new IndexDefinition(partitionBy.Keys, IsUnique: false);
        return new PartitionKey(partitionBy.Strategy, asIndex.Bind(table).Keys);
    }

    // A table cannot lose a part of its partition key, so CASCADE takes the whole table.
    private static IEnumerable<CatalogObject> NeedsOfKey(Catalog catalog, Table table)
    {
        if (table.PartitionKey is not { } key)
        {
            return [];
        }

        var types = key.Reads.SelectMany(column => column.Uses);
        return types.Concat(key.Parts.SelectMany(part => part.Expression.Needs(catalog))).Distinct();
    }

    /// <returns>Null when there is no query, or it is not known.</returns>
    private static QueryRow? DescribeQuery(WritableStep step, CreateTable create) =>
        create.As?.Query is { } query ? new QueryEvaluator(step.Rows).Describe(query, step.Frame.Scope) : null;

    private static Table AddTable(WritableStep step, CreateTable create)
    {
        var catalog = step.Catalog;
        var schema = catalog.EnsureSchemaFor(create.Name);
        var name = create.Name.Name;
        ObjectChanges.MakeRoom(step, schema, name);

        var table = new Table(schema, name) { IsPartitioned = create.IsPartitioned, IsForeign = create.IsForeign };
        catalog.Add(table);
        if (!table.IsTemporary && !Builtins.IsSystemOrBookkeeping(name))
        {
            catalog.FirstDeployWithTables ??= catalog.Now.Deploy;
        }

        return table;
    }

    /// <param name="mayExist">A table of this name may be there without the catalog listing it.</param>
    private static void StartEmpty(WritableStep step, Table table, CreateTable create, bool mayExist)
    {
        if (mayExist && step.Frame.IsGuarded)
        {
            // If the condition is false, that may be because the table is already there, with rows.
            step.Rows.Empty(table);
            return;
        }

        step.Rows.Create(table);
        if (mayExist && create.IfNotExists && MayHaveBeenMadeElsewhere(step.Catalog, table))
        {
            step.Database.Deploy.MayPredate.Add(table);
        }
    }

    private static bool MayHaveBeenMadeElsewhere(Catalog catalog, Table table) =>
        catalog.MayHaveBeenMadeUnseen(table.Name) || table.Schema is { HasOutsideRelations: true, IsAssumed: false };

    private static void AttachToParents(WritableStep step, Table table, CreateTable create)
    {
        foreach (var name in create.Parents)
        {
            if (step.Catalog.FindTable(name) is { } parent && parent != table)
            {
                Inheritance.Attach(step, parent, table);
            }
            else
            {
                table.HasUnknownParts = true;
                table.HasDoubtfulParents = true;
            }
        }
    }

    private static void AddColumns(WritableStep step, Table table, CreateTable create)
    {
        if (create.OfType is { } typeName)
        {
            AddAttributesOfType(step, table, typeName);
        }

        foreach (var element in create.Elements)
        {
            switch (element)
            {
                case LikeClause like:
                    LikeClauses.Apply(step, table, like);
                    break;
                case ColumnDefinition definition:
                    ColumnCreation.Declare(step, table, definition);
                    break;
            }
        }

        // A generated column may read columns that are declared after it, so all of them are made first.
        foreach (var definition in create.Elements.OfType<ColumnDefinition>())
        {
            if (definition.Generated is { } expression)
            {
                ColumnProperties.SetGenerated(step, Step.ColumnOf(table, definition.Name), expression.Bind(table));
            }
        }
    }

    /// <summary>Adds the columns of CREATE TABLE ... OF.</summary>
    private static void AddAttributesOfType(WritableStep step, Table table, QualifiedName typeName)
    {
        table.HasUnknownParts = true;
        CompositeChanges.SetRowType(table, step.Catalog.FindType(typeName));
        var attributes = table.RowType?.Attributes ?? [];
        foreach (var attribute in attributes)
        {
            ColumnCreation.Declare(step, table, attribute);
        }
    }

    private static List<Column> AddQueryColumns(
        WritableStep step,
        Table table,
        QuerySource source,
        QueryRow? row,
        IReadOnlyList<TypedColumn> typedColumns
    )
    {
        table.HasUnknownParts = row is null || row.Output.IsOpen;
        if (row is null)
        {
            return [];
        }

        // Fields are worked out on demand, so all of them are fetched before the table changes.
        var output = QueryEvaluator.Rename(row.Output, new Alias(Name: "", source.Columns));
        var fields = output.Fields.DistinctBy(field => field.Name).ToList();
        var columns = new List<Column>(fields.Count);
        foreach (var field in fields)
        {
            var exactType = typedColumns.FirstOrDefault(column => column.Name == field.Name)?.Type;
            columns.Add(ColumnCreation.Create(step, table, field.Name, exactType ?? field.Type));
        }

        return columns;
    }

    private static void FillFromQuery(WritableStep step, Table table, List<Column> columns, QueryRow? row)
    {
        step.Rows.Activity.NoteNewRows(table, areCopied: true);
        if (row is null || !step.Rows.AreFollowed)
        {
            step.Rows.Set(table, [new RowGroup(step.Rows.Unconstrained)]);
            return;
        }

        var groups = InsertedRows.Settled(table, InsertedRows.FromQuery(step.Rows, columns, row));
        foreach (var copy in CopiedRows.OfQuery(step, columns, row))
        {
            step.Rows.Copies.Add(table, columns, copy);
        }

        step.Rows.Set(table, groups);
    }

    private static void DropOnCommit(WritableStep step, Table table)
    {
        step.Database.Transaction.AtEnd(() =>
        {
            if (!table.IsDropped)
            {
                ObjectChanges.Remove(step, [table]);
            }
        });
    }
}

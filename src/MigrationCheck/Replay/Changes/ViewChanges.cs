using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes, replaces and changes views.</summary>
internal static class ViewChanges
{
    public static void Create(WritableStep step, CreateView create)
    {
        var reads = new HashSet<CatalogObject>();
        var output = create.Source.Query is { } query
            ? new QueryEvaluator(step.Rows, reads).Describe(query, outer: null).Output
            : null;
        var typedColumns = new TypeCheck(step.Catalog).ColumnsOf(create.Source);
        var view = FindReplacedOrAdd(step, create);

        // If it is replaced under a condition, it may still read what it read before.
        view.IsDoubtful |= step.Catalog.IsConditional;

        // Whatever may have happened to it unseen, its definition is known again.
        view.CreatedAt = view.CreatedAt with { Epoch = step.Catalog.Now.Epoch };
        view.Release(static _ => true);
        view.DependOn(reads.Where(read => read != view));
        view.Columns = ColumnsOf(view, output, create.Source.Columns);
        view.Query = create.Source.Query;
        view.TypedColumns = typedColumns;
    }

    /// <summary>Applies to a view an operation that is written as one on a table.</summary>
    public static void Apply(WritableStep step, View view)
    {
        switch (step.Operation)
        {
            case RenameColumn rename:
                view.Columns = view.Columns?.Select(column => AfterRename(column, rename)).ToList();
                view.TypedColumns = view.TypedColumns?.Select(column => AfterRename(column, rename)).ToList();
                break;
            case CreateIndex create:
                AddIndex(step, view, create);
                break;
            case DataOperation:
                // A write is not followed through the view to its tables.
                step.Database.ApplyDoubt(Doubt.Rows);
                break;
        }
    }

    private static View FindReplacedOrAdd(WritableStep step, CreateView create)
    {
        var schema = step.Catalog.EnsureSchemaFor(create.Name);
        var name = create.Name.Name;
        if (create.OrReplace && schema.Relations.GetValueOrDefault(name) is View replaced)
        {
            return replaced;
        }

        ObjectChanges.MakeRoom(step, schema, name);
        return step.Catalog.Add(new View(schema, name, create.IsMaterialized));
    }

    /// <returns>Null when the query's columns are not all known.</returns>
    private static List<ViewColumn>? ColumnsOf(View view, Source? output, IReadOnlyList<string> writtenNames)
    {
        if (output is null || output.IsOpen)
        {
            return null;
        }

        var columns = new List<ViewColumn>();
        foreach (var field in QueryEvaluator.Rename(output, new Alias(Name: "", writtenNames)).Fields)
        {
            // A materialized view shows a copy, which need not match the table any more.
            var origin = view.IsMaterialized ? null : field.Origin;
            columns.Add(new ViewColumn(field.Name, field.Type, origin));
        }

        return columns;
    }

    private static ViewColumn AfterRename(ViewColumn column, RenameColumn rename) =>
        column.Name == rename.Column ? column with { Name = rename.NewName } : column;

    private static TypedColumn AfterRename(TypedColumn column, RenameColumn rename) =>
        column.Name == rename.Column ? column with { Name = rename.NewName } : column;

    private static void AddIndex(WritableStep step, View view, CreateIndex create)
    {
        var name = create.Name
            ?? GeneratedNames.ForIndex(view, GeneratedNames.IndexColumns(create.Index), constraint: null);
        if (view.Schema.Relations.ContainsKey(name))
        {
            return;
        }

        // The rows of a view are not followed, so the index needs no keys.
        var shape = new IndexShape(Keys: [], Include: [], Where: null, create.Index.IsUnique, NullsNotDistinct: false);
        var index = step.Catalog.Add(new TableIndex(view.Schema, name, table: null, shape));
        index.DependOn(view, automatically: true);
    }
}

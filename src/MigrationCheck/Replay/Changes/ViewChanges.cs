using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

internal static class ViewChanges
{
    public static void Create(WritableStep step, CreateView create)
    {
        var reads = new HashSet<CatalogObject>();
        var output = create.Source.Query is { } query
            ? new QueryEvaluator(step.Rows, reads).Describe(query, null).Output
            : null;
        var schema = step.Catalog.EnsureSchemaFor(create.Name);
        if (!create.OrReplace || schema.Relations.GetValueOrDefault(create.Name.Name) is not View view)
        {
            ObjectChanges.MakeRoom(step, schema, create.Name.Name);
            view = step.Catalog.Add(new View(schema, create.Name.Name, create.IsMaterialized));
        }

        // Replaced under a condition, it may still read what it read before.
        view.IsDoubtful |= step.Catalog.IsConditional;
        view.Born = view.Born with { Epoch = step.Catalog.Now.Epoch };
        view.Release(static _ => true);
        view.DependOn(reads.Where(read => read != view));
        view.Columns = output is null or { IsOpen: true }
            ? null
            :
            [
                .. QueryEvaluator
                    .Rename(output, new Alias("", create.Source.Columns))
                    .Fields.Select(field => new ViewColumn(
                        field.Name,
                        field.Type,
                        view.IsMaterialized ? null : field.Origin
                    )),
            ];
    }

    /// <summary>An operation written for a table, on a view.</summary>
    public static void Apply(WritableStep step, View view)
    {
        switch (step.Operation)
        {
            case RenameColumn rename:
                view.Columns = view
                    .Columns?.ToList()
                    .ConvertAll(column =>
                        column.Name == rename.Column ? column with { Name = rename.NewName } : column
                    );
                break;
            case CreateIndex create:
                var name = create.Name
                    ?? GeneratedNames.ForIndex(view, GeneratedNames.IndexColumns(create.Index), null);
                if (!view.Schema.Relations.ContainsKey(name))
                {
                    step.Catalog.Add(
                            new TableIndex(
                                view.Schema,
                                name,
                                null,
                                new IndexShape([], [], null, create.Index.IsUnique, false)
                            )
                        )
                        .DependOn(view, automatically: true);
                }

                break;
            case DataOperation:
                step.Database.Admit(Doubt.Rows);
                break;
        }
    }
}

using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

/// <summary>CREATE TABLE in all its forms.</summary>
internal static class TableCreation
{
    public static void Apply(WritableStep step, CreateTable create)
    {
        var catalog = step.Catalog;
        var row = create.As?.Query is { } query
            ? new QueryEvaluator(step.Rows).Describe(query, step.Frame.Scope)
            : null;
        var mayExist = !catalog.IsSurelyAbsent(create.Name) && create.Name.Schema != Schema.Temporary;
        var schema = catalog.EnsureSchemaFor(create.Name);
        ObjectChanges.MakeRoom(step, schema, create.Name.Name);
        var table = catalog.Add(
            new Table(schema, create.Name.Name) { IsPartitioned = create.IsPartitioned, IsForeign = create.IsForeign }
        );
        if (!table.IsTemporary && !Builtins.IsSystemOrBookkeeping(table.Name))
        {
            catalog.FirstDeployWithTables ??= catalog.Now.Deploy;
        }

        StartEmpty(step, table, create, mayExist);
        AddColumns(step, table, create);
        if (create.As is { } source)
        {
            FillFromQuery(step, table, source, row);
            Intent.NoteFilling(step, table, source.Query ?? new Query());
        }

        step.Database.Deploy.NoteArrival(table, step.Site);
        if (create.DropsOnCommit)
        {
            step.Database.Transaction.AtEnd(() => ObjectChanges.Remove(step, table.IsDropped ? [] : [table]));
        }
    }

    private static void StartEmpty(WritableStep step, Table table, CreateTable create, bool mayExist)
    {
        if (mayExist && step.Frame.IsGuarded)
        {
            // If the condition is false, that may be because the table is already there, with rows.
            step.Rows.Set(table, []);
            return;
        }

        step.Rows.Create(table);
        if (
            mayExist
            && create.IfNotExists
            && (
                step.Catalog.MayHaveBeenMadeUnseen(table.Name)
                || table.Schema is { HasOutsideRelations: true, IsAssumed: false }
            )
        )
        {
            step.Database.Deploy.MayPredate.Add(table);
        }
    }

    private static void AddColumns(WritableStep step, Table table, CreateTable create)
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
            }
        }

        var attributes = create.OfType is { } type ? step.Catalog.FindType(type)?.Attributes : [];
        table.HasUnknownParts |= create.OfType is not null;
        foreach (var element in (attributes ?? []).Concat(create.Elements))
        {
            if (element is LikeClause like)
            {
                CopyLike(step, table, like);
            }
            else
            {
                ColumnChanges.Declare(step, table, (ColumnDefinition)element);
            }
        }

        // Generated columns may read columns that are declared after them.
        foreach (
            var definition in create
                .Elements.OfType<ColumnDefinition>()
                .Where(definition => definition.Generated is not null)
        )
        {
            ColumnChanges.SetGenerated(step, Step.ColumnOf(table, definition.Name), definition.Generated?.Bind(table));
        }
    }

    private static void CopyLike(WritableStep step, Table table, LikeClause like)
    {
        var relation = step.Catalog.FindRelation(like.Source);
        if (relation is not Table source || source == table)
        {
            var columns = (relation as View)?.Columns;
            table.HasUnknownParts |= columns is null;
            columns?.ToList().ForEach(column => ColumnChanges.Create(step, table, column.Name, column.Type));
            return;
        }

        table.HasUnknownParts |= !step.Catalog.KnowsAllParts(source);
        foreach (var original in source.Columns)
        {
            var column = table.FindColumn(original.Name)
                ?? ColumnChanges.Create(step, table, original.Name, original.Type);
            ColumnChanges.SetDefault(step, column, like.Defaults ? original.Default?.Value : null);
            if (original.NotNull is { } notNull)
            {
                ConstraintChanges.Require(step, column, notNull.Name);
            }

            if (like.Identity && original.IsIdentity)
            {
                ColumnChanges.MakeIdentity(step, column, null);
            }
        }

        foreach (var original in source.Columns.Where(column => like.Generated && column.Generated is not null))
        {
            ColumnChanges.SetGenerated(step, Step.ColumnOf(table, original.Name), original.Generated?.For(table));
        }

        source
            .Constraints.ToList()
            .FindAll(constraint => like.Constraints && constraint.Check is not null)
            .ForEach(check => ConstraintChanges.Copy(step, check, table));
        source.Indexes.ToList().FindAll(_ => like.Indexes).ForEach(index => IndexChanges.Copy(step, index, table));
    }

    private static void FillFromQuery(WritableStep step, Table table, QuerySource source, QueryRow? row)
    {
        table.HasUnknownParts = row is null or { Output.IsOpen: true };
        var fields = row is null
            ? []
            : QueryEvaluator
                .Rename(row.Output, new Alias("", source.Columns))
                .Fields.DistinctBy(field => field.Name)
                .ToList();
        var columns = fields.ConvertAll(field => ColumnChanges.Create(step, table, field.Name, field.Type));
        if (source.WithData)
        {
            var groups = row is null
                ? [new RowGroup(step.Rows.Unconstrained)]
                : InsertedRows.Settled(table, InsertedRows.FromQuery(step.Rows, columns, row));
            InsertedRows.Copies(step, columns, row).ForEach(copy => step.Rows.Copies.Add(table, columns, copy));
            step.Rows.Set(table, groups);
        }
    }
}

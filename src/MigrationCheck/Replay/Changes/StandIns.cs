using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Changes;

/// <summary>Adds to the catalog the tables and columns that the history uses but never creates.</summary>
internal static class StandIns
{
    /// <summary>Lists the table and the column that an operation showed to exist.</summary>
    public static void ListTargets(WritableStep step, Table table)
    {
        if (table.IsAssumed)
        {
            ListTable(step, table);
        }

        if (step.Column is { IsAssumed: true } column && table.FindColumn(column.Name) is null)
        {
            table.Add(column);
            table.HasUnknownParts |= step.Site.Migration.State == ChangeState.Merged;
        }
    }

    /// <summary>A merged statement has run, so whatever it read is there. Call this once it has been replayed.</summary>
    public static void NoteTablesRead(Catalog catalog, Site site, Statement statement)
    {
        foreach (var operation in statement.Operations)
        {
            foreach (var name in TablesRead.By(operation))
            {
                if (catalog.FindRelation(name) is null && !Step.IsMissing(catalog, site, name))
                {
                    catalog.SchemaFor(name).NoteOutsideRelation(name.Name);
                }
            }
        }
    }

    /// <summary>Lists the stand-ins among columns that a statement showed to exist.</summary>
    /// <returns>The columns as the table now lists them, without system columns.</returns>
    public static List<Column> ListColumns(Table table, IEnumerable<Column> columns)
    {
        var listed = new List<Column>();
        foreach (var column in columns.Where(column => !Builtins.IsSystemColumn(column.Name)))
        {
            var known = table.FindColumn(column.Name);
            if (known is null)
            {
                table.Add(column);
            }

            listed.Add(known ?? column);
        }

        return listed;
    }

    /// <summary>Resolves what a new foreign key references, and lists what that shows to exist.</summary>
    public static Reference ListReferenced(WritableStep step, ForeignKeyTarget target)
    {
        var catalog = step.Catalog;
        if (step.Site.Migration.State == ChangeState.Merged && catalog.FindRelation(target.Table) is null)
        {
            catalog.LearnSearchPath(target.Table);
        }

        var isMissing = catalog.FindRelation(target.Table) is null && step.IsMissing(target.Table);
        if (catalog.FindTable(target.Table) is null)
        {
            catalog.EnsureSchemaFor(target.Table);
        }

        var reference = target.Bind(catalog);
        var table = reference.Table;
        if (!table.IsAssumed)
        {
            return reference;
        }

        if (!step.Frame.IsGuarded)
        {
            var isFirstUse = table.Schema.TryAdd(table);
            table.Schema.HasOutsideRelations |= isFirstUse && !isMissing;
        }

        return reference with
        {
            Columns = ListColumns(table, reference.Columns),
        };
    }

    private static void ListTable(WritableStep step, Table table)
    {
        var mustExist = step is { Operation: TableOperation { Table.IfExists: false }, Frame.IsGuarded: false };
        if (!mustExist || table.Name.StartsWith("pg_", StringComparison.Ordinal))
        {
            return;
        }

        var isFirstUse = table.Schema.TryAdd(table);
        if (isFirstUse && ComesFromOutside(step, table))
        {
            table.Schema.HasOutsideRelations = true;
        }
    }

    private static bool ComesFromOutside(Step step, Table table) =>
        !step.TableIsMissing
        && !Builtins.IsSystemOrBookkeeping(table.Name)
        && !step.Catalog.MayHaveBeenMadeUnseen(table.Name);
}

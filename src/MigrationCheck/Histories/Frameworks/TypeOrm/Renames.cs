using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Renames a table or a column, and with it each object whose name TypeORM made from the old one.</summary>
internal sealed class Renames(TableSql table)
{
    public void RenameTable(string newName)
    {
        var followers = Followers(newName, column => column);
        table.Alter($"RENAME TO {Identifier.Quote(newName)}");
        followers.ForEach(table.Send);
    }

    public void RenameColumn(string oldName, string newName)
    {
        var followers = Followers(table.Name.Name, column => column == oldName ? newName : column);
        table.Alter($"RENAME COLUMN {Identifier.Quote(oldName)} TO {Identifier.Quote(newName)}");
        followers.ForEach(table.Send);
    }

    private List<string> Followers(string newTable, Func<string, string> newColumn)
    {
        if (table.Known is not { } known)
        {
            return [];
        }

        var before = table.Names;
        var after = new GeneratedNames(newTable);
        var statements = new List<string>();
        foreach (var key in known.Constraints.Where(key => key.Name == before.Of(key.Kind, key.Columns)))
        {
            var command = $"ALTER TABLE {table.Beside(newTable)} RENAME CONSTRAINT {Identifier.Quote(key.Name)}";
            Add(command, key.Name, after.Of(key.Kind, key.Columns.Select(newColumn))!);
        }

        foreach (var index in known.Indexes.Where(index => index.Name == before.Index(index.Columns, where: null)))
        {
            Rename("INDEX", index.Name, after.Index(index.Columns.Select(newColumn), where: null));
        }

        foreach (var column in known.Columns)
        {
            if (column.Sequence == before.Sequence(column.Name))
            {
                Rename("SEQUENCE", column.Sequence, after.Sequence(newColumn(column.Name)));
            }

            if (column.Type?.Name.Name == before.Enum(column.Name))
            {
                Rename("TYPE", column.Type.Name.Name, after.Enum(newColumn(column.Name)));
            }
        }

        return statements;

        void Rename(string kind, string from, string to) => Add($"ALTER {kind} {table.Beside(from)} RENAME", from, to);

        void Add(string command, string from, string to)
        {
            if (from != to)
            {
                statements.Add($"{command} TO {Identifier.Quote(to)}");
            }
        }
    }
}

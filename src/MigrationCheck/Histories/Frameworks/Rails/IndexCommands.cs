using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Adds, finds, renames and removes indexes.</summary>
internal sealed class IndexCommands(Session session)
{
    private const decimal FirstVersionThatLooksUp = 5.0m;

    public bool TryRun(Command command)
    {
        Action<Command>? run = command.Name switch
        {
            "add_index" => Add,
            "remove_index" => Remove,
            "rename_index" => rename => Rename(rename, rename.Text(1), rename.Text(2)),
            _ => null,
        };
        run?.Invoke(command);
        return run is not null;
    }

    /// <summary>The indexes that have the command's columns and name, where it gives them.</summary>
    public static IEnumerable<KnownIndex> Matching(KnownTable table, Command command)
    {
        var columns = ColumnsOf(command);
        var name = command.Text("name");
        if (columns.Exists(RailsNames.IsExpression) || command.Version < FirstVersionThatLooksUp)
        {
            name ??= RailsNames.Index(command.Table, columns, command.Version);
            columns = [];
        }

        return IndexesOf(table)
            .Where(index => name is null || index.Name == name)
            .Where(index => columns.Count == 0 || index.Columns.SequenceEqual(columns));
    }

    /// <summary>To Rails, the index behind a unique constraint is one like any other.</summary>
    public static IEnumerable<KnownIndex> IndexesOf(KnownTable table) =>
        table.Indexes.Concat(
            table
                .Constraints.Where(key => key.Kind == ConstraintKind.Unique)
                .Select(key => new KnownIndex
                {
                    Name = key.Name,
                    IsSure = key.IsSure,
                    Columns = key.Columns,
                    IsUnique = true,
                })
        );

    public void Add(Command command)
    {
        var columns = ColumnsOf(command);
        var name = command.Text("name") ?? RailsNames.Index(command.Table, columns, command.Version);
        var keys = columns.Exists(RailsNames.IsExpression) ? columns : columns.Select(column => Key(command, column));
        var included = Command.NamesIn(command["include"]);
        string?[] parts =
        [
            command.IsOn("unique") ? "CREATE UNIQUE INDEX" : "CREATE INDEX",
            Concurrently(command),
            command.IsOn("if_not_exists") ? "IF NOT EXISTS" : null,
            $"{RailsNames.Quote(name)} ON {RailsNames.QuoteTable(command.Table)}",
            command.Text("using") is { } method ? $"USING {method}" : null,
            $"({string.Join(", ", keys)})",
            included.Count > 0 ? $"INCLUDE ({string.Join(", ", included.Select(QuoteUnlessSql))})" : null,
            command.IsOn("nulls_not_distinct") ? "NULLS NOT DISTINCT" : null,
            command.Text("where") is { } condition ? $"WHERE {Condition(command, condition)}" : null,
        ];
        session.Send(command, string.Join(' ', parts.OfType<string>()));
        if (command["comment"] is { } comment)
        {
            var index = RailsNames.QuoteBeside(command.Table, name);
            session.Send(command, $"COMMENT ON INDEX {index} IS {ColumnSql.CommentSql(comment)}");
        }
    }

    /// <summary>After a rename, gives the new default name to each index that had the old one.</summary>
    /// <param name="command">Its table has its present name.</param>
    public void FollowRename(Command command, string oldTable, Func<List<string>, List<string>> oldColumnsOf)
    {
        if (session.Table(command.Table) is not { } table)
        {
            return;
        }

        foreach (var index in IndexesOf(table).OrderBy(index => index.Name, StringComparer.Ordinal).ToList())
        {
            var oldName = RailsNames.Index(oldTable, oldColumnsOf(index.Columns), command.Version);
            var newName = RailsNames.Index(command.Table, index.Columns, command.Version);
            if (index.Name == oldName && newName != oldName)
            {
                Rename(command, oldName, newName);
            }
        }
    }

    public void Rename(Command command, string oldName, string newName) =>
        session.Send(
            command,
            $"ALTER INDEX {RailsNames.QuoteBeside(command.Table, oldName)} RENAME TO {RailsNames.Quote(newName)}"
        );

    private static List<string> ColumnsOf(Command command) => Command.NamesIn(command[1] ?? command["column"]);

    private static string? Concurrently(Command command) =>
        command.Text("algorithm") == "concurrently" ? "CONCURRENTLY" : null;

    private static string QuoteUnlessSql(string column) =>
        RailsNames.IsExpression(column) ? column : RailsNames.Quote(column);

    private static string Key(Command command, string column)
    {
        string?[] parts = [RailsNames.Quote(column), For("opclass"), For("order")?.ToUpperInvariant()];
        return string.Join(' ', parts.OfType<string>());

        // An option is a hash by column, or one value for all of them.
        string? For(string option) =>
            command[option]?.AsMap is null ? command.Text(option) : command.WithOptions(command[option]).Text(column);
    }

    private string Condition(Command command, string condition)
    {
        var isColumn = !RailsNames.IsExpression(condition) && session.Column(command.Table, condition) is not null;
        return isColumn ? RailsNames.Quote(condition) : condition;
    }

    private void Remove(Command command)
    {
        // Where no index fits, Rails raises an error. Dropping the default name shows that as a missing index.
        var name = command.Text("name")
            ?? FindName(command)
            ?? RailsNames.Index(command.Table, ColumnsOf(command), command.Version);
        var hasOwnSchema = command["name"] is not null && RailsNames.Parse(name).Schema is not null;
        string?[] parts =
        [
            "DROP INDEX",
            Concurrently(command),
            command.IsOn("if_exists") ? "IF EXISTS" : null,
            hasOwnSchema ? RailsNames.QuoteTable(name) : RailsNames.QuoteBeside(command.Table, name),
        ];
        session.Send(command, string.Join(' ', parts.OfType<string>()));
    }

    private string? FindName(Command command) =>
        session.Table(command.Table) is { } table ? Matching(table, command).FirstOrDefault()?.Name : null;
}

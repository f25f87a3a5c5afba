using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Creates, renames and drops tables.</summary>
internal sealed class TableCommands(Session session)
{
    private const int MaxNameLength = 63;

    public bool TryRun(Command command)
    {
        Action<Command>? run = command.Name switch
        {
            "create_table" => table => Create(table, first: []),
            "create_join_table" => CreateJoinTable,
            "drop_table" => Drop,
            "drop_join_table" => join => Drop(join.As("drop_table", JoinTableName(join))),
            "rename_table" => Rename,
            "change_table_comment" => table => Comment(session, table, ColumnCommands.NewValue(table, position: 1)),
            "truncate" or "truncate_tables" => tables => session.Send(tables, $"TRUNCATE TABLE {Quoted(tables)}"),
            TableBlock.UnknownMethod => AdmitUnknownMethod,
            _ => null,
        };
        run?.Invoke(command);
        return run is not null;
    }

    public static void Comment(Session session, Command table, Value comment) =>
        session.Send(
            table,
            $"COMMENT ON TABLE {RailsNames.QuoteTable(table.Table)} IS {ColumnSql.CommentSql(comment)}"
        );

    private static string Quoted(Command tables) =>
        string.Join(", ", tables.Values.Select(table => RailsNames.QuoteTable(Command.TextOf(table))));

    /// <summary>A start that both names share is written once: <c>music_artists_records</c>.</summary>
    private static Value JoinTableName(Command command)
    {
        List<string> names = [command.Text(0), command.Text(1)];
        names.Sort(StringComparer.Ordinal);
        var shared = names[0][..names[0].AsSpan().CommonPrefixLength(names[1])];
        var prefixLength = shared.LastIndexOfAny(['_', '.']) + 1;
        return command["table_name"] ?? Value.Of($"{names[0]}_{names[1][prefixLength..]}");
    }

    // Rails finds a primary key by way of its sequence or its default, and renames no other.
    private static bool IsGenerated(KnownColumn? key, decimal version)
    {
        var expression = key?.Default ?? "";
        return key?.Sequence is not null
            || expression.Contains("nextval", StringComparison.Ordinal)
            || expression.Contains("uuid_generate", StringComparison.Ordinal)
            || (version >= 7.1m && expression.Contains("gen_random_uuid", StringComparison.Ordinal));
    }

    private static string WithEnding(string table, string ending)
    {
        var name = RailsNames.Parse(table).Name;
        return name[..Math.Clamp(MaxNameLength - ending.Length, 0, name.Length)] + ending;
    }

    private void Create(Command table, IEnumerable<Command> first)
    {
        if (table.IsOn("force"))
        {
            Drop(table.With("if_exists", Value.True));
        }

        new NewTable(session, table).Create(first);
    }

    private void CreateJoinTable(Command command)
    {
        var name = JoinTableName(command);
        var column = command
            .WithOptions(command["column_options"])
            .WithDefault("null", Value.False)
            .WithDefault("index", Value.False);
        var references = new[] { command.Text(0), command.Text(1) }
            .Select(table => session.Project.Inflector.Singular(RailsNames.Parse(table).Name))
            .Select(reference => column.As("add_reference", name, Value.Of(reference)));
        var hasKey = command["primary_key"] is not null;
        Create(command.WithDefault("id", Value.Of(hasKey)).As("create_table", name), references);
    }

    private void Drop(Command command)
    {
        var condition = command.IsOn("if_exists") ? "IF EXISTS " : "";
        var cascade = command.Text("force") == "cascade" ? " CASCADE" : "";
        session.Send(command, $"DROP TABLE {condition}{Quoted(command)}{cascade}");
    }

    private void Rename(Command command)
    {
        var oldName = command.Table;
        var newName = command.Text(1);
        session.Alter(command, $"RENAME TO {RailsNames.QuoteTable(newName)}");

        var renamed = command.As(command.Name, Value.Of(newName));
        var indexes = new IndexCommands(session);
        if (
            session.Table(newName) is { PrimaryKey: { } key } table
            && IsGenerated(table.Column(key.Columns.FirstOrDefault() ?? ""), command.Version)
        )
        {
            indexes.Rename(renamed, WithEnding(oldName, "_pkey"), WithEnding(newName, "_pkey"));
            var ending = $"_{key.Columns.FirstOrDefault()}_seq";
            if (table.Columns.Exists(column => column.Sequence == WithEnding(oldName, ending)))
            {
                var sequence = command.As(command.Name, Value.Of(WithEnding(oldName, ending)));
                session.Alter(sequence, $"RENAME TO {RailsNames.Quote(WithEnding(newName, ending))}");
            }
        }

        indexes.FollowRename(renamed, oldName, columns => columns);
    }

    // The methods that gems add to a table block, such as Devise's, make or remove columns and indexes of that table.
    private void AdmitUnknownMethod(Command command)
    {
        const string Hole = TextValue.Hole;
        var removes = command.Text(1).StartsWith("remove", StringComparison.Ordinal);
        session.Alter(
            command,
            removes ? $"DROP COLUMN {Hole}" : $"ADD {Hole} {Hole}, ADD CONSTRAINT {Hole} UNIQUE ({Hole})"
        );
    }
}

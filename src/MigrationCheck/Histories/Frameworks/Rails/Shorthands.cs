using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Spells out the commands that stand for several others, such as <c>add_reference</c>.</summary>
internal sealed class Shorthands(Inflector inflector)
{
    private static readonly string[] Timestamps = ["created_at", "updated_at"];
    private static readonly string[] Conditions = ["if_exists", "if_not_exists"];

    /// <summary>The columns of an attachment of the Paperclip gem.</summary>
    private static readonly (string Ending, string Type)[] AttachmentColumns =
    [
        ("file_name", "string"),
        ("content_type", "string"),
        ("file_size", "bigint"),
        ("updated_at", "datetime"),
    ];

    /// <summary>Null for a command that is no shorthand.</summary>
    public IEnumerable<Command>? Expand(Command command)
    {
        var table = command[0] ?? Value.Unknown;
        var names = command.Values.Skip(1);
        return command.Name switch
        {
            "add_reference" or "add_belongs_to" => AddReference(command, table),
            "remove_reference" or "remove_belongs_to" => RemoveReference(command, table),
            "add_timestamps" => AddTimestamps(command, table),
            "remove_timestamps" =>
            [
                command.As("remove_columns", [table, .. Timestamps.Select(name => Value.Of(name))]),
            ],
            "add_columns" => names.Select(name =>
                command.As("add_column", table, name, command["type"] ?? Value.Unknown)
            ),
            "add_attachment" => names.SelectMany(name => Attachment(command, "add_column", table, name)),
            "remove_attachment" => names.SelectMany(name => Attachment(command, "remove_column", table, name)),
            "add_concurrent_index" => [Concurrently(command, "add_index").With("if_not_exists", Value.True)],
            "remove_concurrent_index" => [Concurrently(command, "remove_index").With("if_exists", Value.True)],
            _ => null,
        };
    }

    private static Command Concurrently(Command command, string name) =>
        command.As(name, command.Values).With("algorithm", Value.Of("concurrently"));

    private static IEnumerable<Command> Attachment(Command command, string action, Value table, Value name) =>
        AttachmentColumns.Select(column =>
            command.As(action, table, Value.Of($"{Command.TextOf(name)}_{column.Ending}"), Value.Of(column.Type))
        );

    private static IEnumerable<Command> AddTimestamps(Command command, Value table)
    {
        var column = command["null"] is null ? command.With("null", Value.Of(command.Version < 5.0m)) : command;
        if (command.Version >= 6.0m)
        {
            column = column.WithDefault("precision", Value.Of(6));
        }

        return Timestamps.Select(name => column.As("add_column", table, Value.Of(name), Value.Of("datetime")));
    }

    private IEnumerable<Command> AddReference(Command command, Value table)
    {
        var name = command.Text(1);
        var id = Value.Of($"{name}_id");
        var columns = new ListValue([id]);
        if (command.IsOn("polymorphic"))
        {
            columns.Items.Insert(0, Value.Of($"{name}_type"));
            var typeColumn = command.WithOptions(command["polymorphic"]).Taking(command, [.. Conditions, "null"]);
            yield return typeColumn.As("add_column", table, columns.Items[0], Value.Of("string"));
        }

        var type = command["type"] ?? Value.Of(command.Version >= 5.1m ? "bigint" : "integer");
        yield return command.Without("index", "foreign_key", "polymorphic").As("add_column", table, id, type);

        if (command.Has("index") ? command.IsOn("index") : command.Version >= 5.0m)
        {
            var index = command.WithOptions(command["index"]).Taking(command, Conditions);
            if (command.IsOn("polymorphic") && command.Version >= 6.1m)
            {
                index = index.WithDefault("name", Value.Of($"index_{command.Table}_on_{name}"));
            }

            yield return index.As("add_index", table, columns);
        }

        if (command.IsOn("foreign_key"))
        {
            var key = command.WithOptions(command["foreign_key"]).Taking(command, Conditions).With("column", id);
            yield return key.As("add_foreign_key", table, key["to_table"] ?? Value.Of(inflector.TableFor(name)));
        }
    }

    private static IEnumerable<Command> RemoveReference(Command command, Value table)
    {
        var name = command.Text(1);
        var id = Value.Of($"{name}_id");
        if (command.IsOn("foreign_key"))
        {
            var key = command.WithOptions(command["foreign_key"]).Taking(command, Conditions);
            yield return key.WithDefault("column", id).As("remove_foreign_key", table);
        }

        var column = command.WithOptions(hash: null).Taking(command, Conditions);
        yield return column.As("remove_column", table, id);
        if (command.IsOn("polymorphic"))
        {
            yield return column.As("remove_column", table, Value.Of($"{name}_type"));
        }
    }
}

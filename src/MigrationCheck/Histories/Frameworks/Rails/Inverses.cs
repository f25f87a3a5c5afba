using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The command that undoes another, as <c>revert</c> needs it.</summary>
internal static class Inverses
{
    private static readonly (string Forward, string Back)[] Opposites =
    [
        ("create_table", "drop_table"),
        ("create_join_table", "drop_join_table"),
        ("create_enum", "drop_enum"),
        ("create_schema", "drop_schema"),
        ("create_view", "drop_view"),
        ("create_function", "drop_function"),
        ("create_trigger", "drop_trigger"),
        ("enable_extension", "disable_extension"),
        ("reversible", Connection.ReversibleDown),
        ("up_only", Connection.DownOnly),
        .. "column columns index reference belongs_to timestamps foreign_key attachment"
            .Split(' ')
            .Concat(["check_constraint", "unique_constraint", "exclusion_constraint"])
            .Select(thing => ($"add_{thing}", $"remove_{thing}")),
    ];

    /// <summary>Null when Rails cannot undo the command.</summary>
    public static Command? Of(Command command)
    {
        var values = command.Values;
        return command.Name switch
        {
            "rename_table" or "rename_schema" or "rename_enum" when values is [var from, var to] => command.As(
                command.Name,
                to,
                from
            ),
            "rename_enum" when values is [var from] && command["to"] is { } to => command
                .Without("to")
                .As(command.Name, to, from),
            "rename_column" or "rename_index" when values is [var table, var from, var to] => command.As(
                command.Name,
                table,
                to,
                from
            ),
            "change_column_null" when values is [var table, var column, { AsBool: { } allows }, ..] => command.As(
                command.Name,
                [table, column, Value.Of(!allows), .. values.Skip(3)]
            ),
            "change_column_default" or "change_column_comment" or "change_table_comment" or "rename_enum_value" =>
                Swapped(command),
            "update_view" or "replace_view" or "update_function" or "update_trigger" => command["revert_to_version"]
                is { } version
                ? command.With("version", version)
                : null,
            _ => Opposite(command),
        };
    }

    private static Command? Swapped(Command command) =>
        command.Options["from"] is { } from && command.Options["to"] is { } to
            ? command.With("from", to).With("to", from)
            : null;

    private static Command? Opposite(Command command)
    {
        var (forward, back) = Array.Find(Opposites, pair => pair.Forward == command.Name || pair.Back == command.Name);
        if (forward is null)
        {
            return null;
        }

        var inverse = command.Without("if_exists", "if_not_exists", "force") with
        {
            Name = command.Name == forward ? back : forward,
        };
        if (command.IsOn("if_exists") || command.IsOn("if_not_exists"))
        {
            inverse = inverse.With(command.Name == forward ? "if_exists" : "if_not_exists", Value.True);
        }

        return command["revert_to_version"] is { } version ? inverse.With("version", version) : inverse;
    }
}

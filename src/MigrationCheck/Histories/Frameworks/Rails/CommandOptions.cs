namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Tells the options that are understood from those that are not.</summary>
internal static class CommandOptions
{
    /// <summary>Those that are read, and those that Rails ignores on PostgreSQL.</summary>
    private static readonly HashSet<string> Known =
    [
        .. "limit precision scale default null collation comment primary_key array using cast_as as type".Split(' '),
        .. "enum_type stored if_exists if_not_exists index polymorphic foreign_key to_table column name".Split(' '),
        .. "id force temporary options table_name column_options bulk unique order opclass where include".Split(' '),
        .. "algorithm nulls_not_distinct on_delete on_update validate deferrable enforced using_index".Split(' '),
        .. "expression from to before after first length unsigned charset references auto_increment size".Split(' '),
        .. "version revert_to_version sql_definition materialized cascade on srid geographic has_z has_m".Split(' '),
        "dependent",
    ];

    /// <summary>An unknown value of these is dealt with where it is used, or does not matter.</summary>
    private static readonly HashSet<string> MayBeUnknown =
    [
        .. "default limit precision scale null type id comment from to name where using".Split(' '),
    ];

    public static IEnumerable<string> Unread(Command command) =>
        command.Options.Entries.Keys.Where(option => !Known.Contains(option));

    /// <summary>Whether an option that changes the statement is only known when the code runs.</summary>
    public static bool AreInDoubt(Command command) =>
        command.Options.IsPartial
        || command.Options.Entries.Any(option =>
            option.Value.IsUnknown && Known.Contains(option.Key) && !MayBeUnknown.Contains(option.Key)
        );
}

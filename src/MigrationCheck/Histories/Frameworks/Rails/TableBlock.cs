using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>
/// The <c>t</c> of <c>create_table</c> and <c>change_table</c>. Each of its methods is a command with the table left
/// out.
/// </summary>
/// <param name="run">Takes those commands. It gives null for one that it does not know.</param>
internal sealed class TableBlock(Command table, Func<Command, Value?> run) : HostValue("t")
{
    /// <summary>The command for a method that nothing knows, such as Devise's <c>t.confirmable</c>.</summary>
    public const string UnknownMethod = "t.unknown";

    private Value Table => table[0] ?? Unknown;

    public override Value? Call(Invocation call)
    {
        var method = Command.Of(call, table.Version);
        if (method.Values is [{ AsMap: { } options }] && call.Name != "change_default")
        {
            method = method.WithOptions(options).As(method.Name);
        }

        switch (call.Name)
        {
            case "name":
                return Table;
            case "respond_to?":
                return ColumnTypes.IsMethod(method.Text(0)) || CommandFor(method.Text(0)) is not null ? True : Unknown;
            // Only t.primary_key keeps the short keys of old versions.
            case "column" when method.Text(1) == "primary_key":
                AddColumn(method with { Version = MigrationClasses.CurrentVersion }, method[0], method[1]);
                return this;
            case "column":
                AddColumn(method, method[0], method[1]);
                return this;
            case "primary_key":
                run(PrimaryKey(method.As("add_column", Table, method[0] ?? Unknown, method[1] ?? Of("primary_key"))));
                return this;
            case "references" or "belongs_to" or "remove_references" or "remove_belongs_to":
                var name = call.Name.StartsWith("remove", StringComparison.Ordinal)
                    ? "remove_reference"
                    : "add_reference";
                method.Values.ToList().ForEach(reference => run(method.As(name, Table, reference)));
                return this;
            case var type when ColumnTypes.IsMethod(type):
                method.Values.ToList().ForEach(column => AddColumn(method, column, Of(type)));
                return this;
            default:
                var command = method.As(CommandFor(call.Name) ?? "", [Table, .. method.Values]);
                return run(command) ?? run(command.WithOptions(hash: null).As(UnknownMethod, Table, Of(call.Name)));
        }
    }

    /// <summary>Marks the column as the key, with the default that Rails gives a uuid.</summary>
    public static Command PrimaryKey(Command column)
    {
        var key = column.With("primary_key", True);
        return key.Text(2) == "uuid" ? key.WithDefault("default", Of("gen_random_uuid()")) : key;
    }

    private static string? CommandFor(string method) =>
        method switch
        {
            "index" or "timestamps" or "foreign_key" or "attachment" => $"add_{method}",
            "check_constraint" or "unique_constraint" or "exclusion_constraint" => $"add_{method}",
            "change" => "change_column",
            "change_default" => "change_column_default",
            "change_null" => "change_column_null",
            "rename" => "rename_column",
            "remove" => "remove_columns",
            "rename_index" or "remove_index" or "remove_timestamps" or "remove_foreign_key" => method,
            "remove_attachment" => method,
            _ when method.EndsWith("_constraint", StringComparison.Ordinal) => method,
            _ when method.EndsWith("_exists?", StringComparison.Ordinal) => method,
            _ => null,
        };

    private void AddColumn(Command method, Value? name, Value? type)
    {
        run(method.Without("index").As("add_column", Table, name ?? Unknown, type ?? Unknown));
        if (method.IsOn("index"))
        {
            run(method.WithOptions(method["index"]).As("add_index", Table, name ?? Unknown));
        }
    }
}

using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Collects what the block of <c>create_table</c> defines, and sends the table.</summary>
internal sealed class NewTable(Session session, Command table)
{
    private readonly int _branch = session.Code.Branches.Current;
    private readonly OrderedDictionary<string, ColumnSql> _columns = [];
    private readonly List<string> _constraints = [];
    private readonly List<Action> _followUps = [];

    /// <param name="first">Commands that come before those of the block.</param>
    public void Create(IEnumerable<Command> first)
    {
        AddPrimaryKey();
        foreach (var command in first)
        {
            Take(command);
        }

        session.RunBlock(table, new TableBlock(table, Take));
        session.Send(table, Statement());
        foreach (var column in _columns.Values)
        {
            column.Finish();
        }

        _followUps.ForEach(send => send());
        if (table["comment"] is { } comment)
        {
            TableCommands.Comment(session, table, comment);
        }
    }

    private void AddPrimaryKey()
    {
        if ((table.Has("id") && !table.IsOn("id")) || table["as"] is not null)
        {
            return;
        }

        if (table["primary_key"]?.AsList is not null)
        {
            _constraints.Add($"PRIMARY KEY ({RailsNames.QuoteAll(Command.NamesIn(table["primary_key"]))})");
            return;
        }

        var key = table.WithOptions(table["id"]?.AsMap).Taking(table, "limit", "default", "precision");
        var written = table["id"]?.AsMap is null ? table["id"] : key["type"];
        var type = written is { AsBool: null } ? written : Value.Of("primary_key");
        if (table.Version <= 5.0m && (type.AsString is "uuid" or "integer" or "bigint"))
        {
            key = key.WithDefault("default", type.AsString == "uuid" ? Value.Of("uuid_generate_v4()") : Value.Null);
        }

        var name = table["primary_key"] is { AsBool: null } given ? given : Value.Of("id");
        Take(TableBlock.PrimaryKey(key.As("add_column", table[0] ?? Value.Unknown, name, type)));
    }

    private Value? Take(Command command)
    {
        if (new Shorthands(session.Project.Inflector).Expand(command) is { } parts)
        {
            parts.ToList().ForEach(part => Take(part));
            return Value.Null;
        }

        if (command.Name == "" || command.Name.EndsWith('?'))
        {
            return command.Name == "" ? null : Value.Unknown;
        }

        // What a branch of the block defines cannot be part of the statement, which surely runs.
        var isCertain = session.Code.Branches.Current == _branch;
        if (!isCertain || CommandOptions.AreInDoubt(command) || !TryDefine(command))
        {
            var isKeptIfThere = table.IsOn("if_not_exists") && command.Name == "add_index";
            var later = isKeptIfThere ? command.With("if_not_exists", Value.True) : command;
            _followUps.Add(() =>
                session.When(isCertain ? true : null, () => new SchemaCommands(session).TryRun(later))
            );
        }

        return Value.Null;
    }

    private bool TryDefine(Command command)
    {
        switch (command.Name)
        {
            case "add_column" when !TextValue.HasHole(command.Text(1)):
                _columns[command.Text(1)] = new ColumnSql(session, command);
                break;
            case "add_foreign_key" or "add_check_constraint" or "add_unique_constraint" or "add_exclusion_constraint":
                _constraints.Add(new ConstraintCommands(session).Definition(command));
                break;
            default:
                return false;
        }

        session.NoteUnreadOptions(command);
        return true;
    }

    private string Statement()
    {
        List<string> elements = [.. _columns.Values.Select(column => column.Definition()), .. _constraints];
        var query = table.Text("as");
        string?[] parts =
        [
            table.IsOn("temporary") ? "CREATE TEMPORARY TABLE" : "CREATE TABLE",
            table.IsOn("if_not_exists") ? "IF NOT EXISTS" : null,
            RailsNames.QuoteTable(table.Table),
            elements.Count > 0 || query is null ? $"({string.Join(", ", elements)})" : null,
            table.Text("options"),
            query is null ? null : $"AS {query}",
        ];
        return string.Join(' ', parts.OfType<string>());
    }
}

using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>Writes the SQL for the calls of the query interface on functions and triggers.</summary>
internal static class RoutineCommands
{
    /// <summary>Null for another method.</summary>
    public static Func<string>? For(Invocation call)
    {
        var arguments = call.Arguments;
        var table = new SequelizeTable(arguments[0]).Quoted;
        return call.Name switch
        {
            "createFunction" => () => CreateFunction(arguments),
            "dropFunction" => () => $"DROP FUNCTION {Signature(arguments[0], arguments[1])}",
            "renameFunction" => () =>
                $"ALTER FUNCTION {Signature(arguments[0], arguments[1])} "
                + $"RENAME TO {ScriptLiterals.Text(arguments[2])}",
            "createTrigger" => () => CreateTrigger(table, arguments),
            "dropTrigger" => () => $"DROP TRIGGER {Name(arguments[1])} ON {table}",
            "renameTrigger" => () => $"ALTER TRIGGER {Name(arguments[1])} ON {table} RENAME TO {Name(arguments[2])}",
            _ => null,
        };
    }

    private static string Name(Value? name) => Identifier.Quote(ScriptLiterals.Text(name));

    private static string Words(Value? list) => string.Join(' ', OptionsObject.TextsOf(list));

    private static string Signature(Value? name, Value? parameters)
    {
        string[] keys = ["direction", "name", "type"];
        var declared = OptionsObject
            .ItemsOf(parameters)
            .Select(OptionsObject.Of)
            .Select(parameter => string.Join(' ', keys.Select(parameter.Text).OfType<string>()));
        return $"{ScriptLiterals.Text(name)}({string.Join(", ", declared)})";
    }

    private static string CreateFunction(Arguments arguments)
    {
        var options = OptionsObject.Of(arguments[6]);
        var variables = OptionsObject
            .ItemsOf(options["variables"])
            .Select(OptionsObject.Of)
            .Select(variable =>
                $"DECLARE {variable.Text("name")} {variable.Text("type")}{variable.Clause(":=", "default")}; "
            );
        return $"CREATE{options.Keyword("OR REPLACE", "force")} FUNCTION {Signature(arguments[0], arguments[1])} "
            + $"RETURNS {ScriptLiterals.Text(arguments[2])} "
            + $"AS $func$ {string.Concat(variables)}BEGIN {ScriptLiterals.Text(arguments[4])} END; $func$ "
            + $"LANGUAGE {Name(arguments[3])} {Words(arguments[5])}";
    }

    private static string CreateTrigger(string table, Arguments arguments)
    {
        var (kind, timing) = arguments[2]?.AsString switch
        {
            "before" => ("TRIGGER", "BEFORE"),
            "after" => ("TRIGGER", "AFTER"),
            "instead_of" => ("TRIGGER", "INSTEAD OF"),
            "after_constraint" => ("CONSTRAINT TRIGGER", "AFTER"),
            _ => throw new UnreadableCallException(),
        };
        var events = arguments[3]?.AsList ?? [.. OptionsObject.Of(arguments[3]).Map.Entries.Values];
        return $"CREATE {kind} {Name(arguments[1])} {timing} "
            + $"{string.Join(" OR ", events.Select(ScriptLiterals.Text))} "
            + $"ON {table} {Words(arguments[6])} EXECUTE PROCEDURE {Signature(arguments[4], arguments[5])}";
    }
}

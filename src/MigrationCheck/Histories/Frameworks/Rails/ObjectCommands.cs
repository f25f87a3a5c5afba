using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The commands for extensions, enums and schemas.</summary>
internal sealed class ObjectCommands(Session session)
{
    public bool TryRun(Command command)
    {
        var name = RailsNames.QuoteTable(command.Text(0));
        var ifExists = command.IsOn("if_exists") ? "IF EXISTS " : "";
        var ifNotExists = command.IsOn("if_not_exists") ? "IF NOT EXISTS " : "";
        if (command.Name == "create_schema" && command.IsOn("force"))
        {
            session.Send(command, $"DROP SCHEMA IF EXISTS {name} CASCADE");
        }

        var sql = command.Name switch
        {
            "enable_extension" => EnableExtension(RailsNames.Parse(command.Text(0))),
            "disable_extension" => DisableExtension(command),
            "create_enum" => CreateEnum(command, name),
            "drop_enum" => $"DROP TYPE {ifExists}{name}",
            "rename_enum" => $"ALTER TYPE {name} RENAME TO {RailsNames.Quote(command.Text("to") ?? command.Text(1))}",
            "add_enum_value" => $"ALTER TYPE {name} ADD VALUE {ifNotExists}{Label(command[1])}{Position(command)}",
            "rename_enum_value" => $"ALTER TYPE {name} RENAME VALUE {Label(command["from"] ?? command[1])} "
                + $"TO {Label(command["to"] ?? command[2])}",
            "create_schema" => $"CREATE SCHEMA {ifNotExists}{name}",
            "drop_schema" => $"DROP SCHEMA {ifExists}{name} CASCADE",
            "rename_schema" => $"ALTER SCHEMA {name} RENAME TO {RailsNames.Quote(command.Text(1))}",
            _ => null,
        };
        if (sql is not null)
        {
            session.Send(command, sql);
        }

        return sql is not null;
    }

    private static string Label(Value? label) => Identifier.QuoteLiteral(Command.TextOf(label));

    private static string Position(Command command)
    {
        if (command["before"] is { } next)
        {
            return $" BEFORE {Label(next)}";
        }

        return command["after"] is { } previous ? $" AFTER {Label(previous)}" : "";
    }

    private static string EnableExtension(QualifiedName name) =>
        $"CREATE EXTENSION IF NOT EXISTS {RailsNames.Quote(name.Name)}"
        + (name.Schema is null ? "" : $" SCHEMA {RailsNames.Quote(name.Schema)}");

    private static string DisableExtension(Command command)
    {
        var cascades = command.Version <= 7.0m || command.Text("force") == "cascade";
        var name = RailsNames.Quote(RailsNames.Parse(command.Text(0)).Name);
        return $"DROP EXTENSION IF EXISTS {name}{(cascades ? " CASCADE" : "")}";
    }

    // Rails leaves a type of that name alone.
    private string CreateEnum(Command command, string quotedName)
    {
        var labels = Command.NamesIn(command[1] ?? Value.Unknown).Select(Identifier.QuoteLiteral);
        var create = $"CREATE TYPE {quotedName} AS ENUM ({string.Join(", ", labels)})";
        var name = RailsNames.Parse(command.Text(0)).Name;
        if (session.Schema.Has(ObjectKind.Type, name) == false)
        {
            return create;
        }

        var lookUp = $"SELECT 1 FROM pg_type WHERE typname = {Identifier.QuoteLiteral(name)}";
        return $"DO $enum$ BEGIN IF NOT EXISTS ({lookUp}) THEN {create}; END IF; END $enum$";
    }
}

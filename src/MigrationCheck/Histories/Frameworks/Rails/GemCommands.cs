using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The commands of gems. Scenic and F(x) keep their SQL in numbered files.</summary>
internal sealed class GemCommands(Session session)
{
    public bool TryRun(Command command)
    {
        Action<Command>? run = command.Name switch
        {
            "create_view" => view => CreateView(view, "CREATE"),
            "replace_view" => view => CreateView(view, "CREATE OR REPLACE"),
            "update_view" => UpdateView,
            "drop_view" => DropView,
            "create_function" => function => SendDefinition(function, "functions"),
            "update_function" => UpdateFunction,
            "drop_function" => DropFunction,
            "create_trigger" when command[0] is not null && !command.Has("generated") => CreateTrigger,
            "update_trigger" when command.Has("on") => UpdateTrigger,
            "drop_trigger" when command.Has("on") => DropTrigger,
            "create_trigger" or "create_hypertable" or "create_continuous_aggregate" => AdmitNewObjects,
            "add_monetize" or "add_money" or "remove_monetize" or "remove_money" => AdmitColumns,
            _ => null,
        };
        run?.Invoke(command);
        return run is not null;
    }

    private static string ViewOf(Command command) =>
        $"{(command.IsOn("materialized") ? "MATERIALIZED VIEW" : "VIEW")} {RailsNames.QuoteTable(command.Text(0))}";

    private Value DefinitionOf(Command command, string folder)
    {
        var version = command.Has("version") ? command["version"]?.AsInteger : 1;
        var file = $"{command.Text(0).Replace('.', '_')}_v{version:00}.sql";
        return command["sql_definition"] ?? FileFunctions.Read(session.Code, $"db/{folder}/{file}");
    }

    private void CreateView(Command command, string verb)
    {
        if (DefinitionOf(command, "views").AsString is not { } query)
        {
            AdmitNewObjects(command);
            return;
        }

        var hasNoData = command.WithOptions(command["materialized"]).IsOn("no_data");
        var ending = hasNoData ? "\nWITH NO DATA" : "";
        session.Send(command, $"{verb} {ViewOf(command)} AS {query.TrimEnd().TrimEnd(';')}{ending}");
    }

    // Scenic puts back those indexes of a materialized view that still fit.
    private void UpdateView(Command command)
    {
        DropView(command);
        CreateView(command, "CREATE");
        if (command.IsOn("materialized"))
        {
            const string Hole = TextValue.Hole;
            session.Send(command, $"CREATE INDEX {Hole} ON {RailsNames.QuoteTable(command.Text(0))} ({Hole})");
        }
    }

    private void DropView(Command command) => session.Send(command, $"DROP {ViewOf(command)}");

    private void SendDefinition(Command command, string folder)
    {
        var definition = DefinitionOf(command, folder);
        if (definition.IsUnknown)
        {
            AdmitNewObjects(command);
            return;
        }

        session.Output.SendRaw(command.Place, definition);
    }

    private void UpdateFunction(Command command)
    {
        DropFunction(command);
        SendDefinition(command, "functions");
    }

    private void DropFunction(Command command) => session.Send(command, $"DROP FUNCTION {command.Text(0)}");

    private void CreateTrigger(Command command) => SendDefinition(command, "triggers");

    private void UpdateTrigger(Command command)
    {
        DropTrigger(command);
        CreateTrigger(command);
    }

    private void DropTrigger(Command command) =>
        session.Send(command, $"DROP TRIGGER {command.Text(0)} ON {command.Text("on")}");

    private void AdmitNewObjects(Command command) =>
        session.Output.Unknown(command.Place, $"what {command.Name} creates", Reach.NewObjects);

    private void AdmitColumns(Command command) =>
        new TableCommands(session).TryRun(
            command.As(TableBlock.UnknownMethod, command[0] ?? Value.Unknown, Value.Of(command.Name))
        );
}

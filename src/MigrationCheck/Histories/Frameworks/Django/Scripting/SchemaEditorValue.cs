using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Operations;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Scripting;

/// <summary>The <c>schema_editor</c> that RunPython is given. It changes the database, not the models.</summary>
internal sealed class SchemaEditorValue(Workbench bench, PythonRunner python) : HostValue("schema_editor")
{
    public override Value? Read(string member) => member == "connection" ? new ConnectionValue() : null;

    public override Value? Call(Invocation call)
    {
        var arguments = call.Arguments;
        switch (call.Name)
        {
            case "quote_value":
                return Of(Literals.Of(arguments[0] ?? Unknown, type: null));
            case "_create_index_name":
                return IndexName(arguments);
            case "_constraint_names":
                return Unknown;
            default:
                var isUnderstood = false;
                python.At(call, () => bench.State.Temporarily(() => isUnderstood = TryEdit(call.Name, arguments)));
                return isUnderstood ? Null : null;
        }
    }

    private static Value IndexName(Arguments arguments)
    {
        var suffix = arguments[2, "suffix"] is { } given ? given.AsString : "";
        var columns = Construction.Strings(arguments[1, "column_names"]);
        return arguments[0, "table_name"]?.AsString is { } table && columns is not null && suffix is not null
            ? Of(DjangoNames.ForKey(table, columns, suffix))
            : Unknown;
    }

    private bool TryEdit(string method, Arguments arguments)
    {
        if (method == "execute")
        {
            RawSql.Send(bench.Sender, arguments[0, "sql"] ?? Unknown, arguments[1, "params"]);
            return true;
        }

        if (method == "alter_db_table" && arguments[1]?.AsString is { } table && arguments[2]?.AsString is { } newName)
        {
            bench.Editor.RenameTable(table, newName);
            return true;
        }

        return arguments[0, "model"] is ModelValue model && TryEdit(method, model.Model, arguments);
    }

    private bool TryEdit(string method, Model model, Arguments arguments)
    {
        var keys = new KeyOperations(bench);
        var subject = arguments[1] ?? arguments["index"] ?? arguments["constraint"] ?? arguments["field"];
        var concurrently = arguments[2, "concurrently"]?.AsBool == true;
        switch (method)
        {
            case "create_model":
                bench.Editor.CreateTable(model);
                return true;
            case "delete_model":
                bench.Editor.DropTable(model);
                return true;
            case "add_field" when subject is FieldValue added:
                bench.Editor.AddField(model, added.Field);
                return true;
            case "remove_field" when subject is FieldValue removed:
                bench.Editor.RemoveField(model, removed.Field);
                return true;
            case "add_index" or "add_constraint":
                keys.Add(model, subject, concurrently);
                return true;
            case "remove_index" when DefinitionWriter.NameOf(subject) is { } name:
                keys.RemoveIndex(model, name, concurrently);
                return true;
            case "remove_constraint" when subject is not null && DefinitionWriter.NameOf(subject) is { } name:
                keys.RemoveConstraint(model with { Definitions = model.Definitions.SetItem(name, subject) }, name);
                return true;
            case "alter_unique_together"
            or "alter_index_together"
                when KeyOperations.Groups(subject) is { } before && KeyOperations.Groups(arguments[2]) is { } after:
                keys.SendTogether(
                    model,
                    method == "alter_unique_together" ? KeyKind.Unique : KeyKind.Index,
                    before,
                    after
                );
                return true;
            case "add_field" or "remove_field" or "alter_field":
                bench.Sender.UnknownChange(bench.Tables.NameOf(model));
                return true;
            default:
                return false;
        }
    }
}

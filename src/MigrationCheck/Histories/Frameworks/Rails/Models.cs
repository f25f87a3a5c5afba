using System.Text;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Finds the table of a model that the migration defines, or that it takes from the application.</summary>
internal sealed class Models(Session session)
{
    /// <summary>With one of these, a model's queries may leave rows out or name another table.</summary>
    private static readonly string[] Complications =
    [
        .. "default_scope acts_as_paranoid acts_as_tenant table_name_prefix establish_connection".Split(' '),
    ];

    /// <summary>Null when the call is not one on a model that is understood.</summary>
    public Value? Call(Invocation call)
    {
        var isUnderstood =
            call.Name is "all" or "unscoped" or "where" or "in_batches" or "update_all" or "delete_all"
            || call.Name is "table_name" or "quoted_table_name";
        if (!isUnderstood || call.Receiver is not { } model || TableOf(model, call.Name == "unscoped") is not { } table)
        {
            return null;
        }

        return call.Name switch
        {
            "table_name" => Value.Of(table),
            "quoted_table_name" => Value.Of(RailsNames.QuoteTable(table)),
            _ => new ModelRows(session, model.Path, table, conditions: []).Call(call),
        };
    }

    // A subclass of another model has only some of that model's rows.
    private static bool IsDirectModel(ClassValue type) =>
        type.Bases is [var parent, ..]
        && (parent.Path is "ApplicationRecord" or "ActiveRecord.Base" || IsAbstract(parent));

    private static bool IsAbstract(Value type) =>
        type is ClassValue parent && parent.Members["abstract_class"] is not null;

    private static bool IsComplicated(ClassValue type)
    {
        var source = type.Place.File.Text;
        return Complications.Any(word => type.Place.Span.Of(source).IndexOf(Encoding.UTF8.GetBytes(word)) >= 0);
    }

    private string? TableOf(Value model, bool isUnscoped)
    {
        var isConstant = model is Reference { Target: null, Name: [>= 'A' and <= 'Z', ..] };
        var type = isConstant ? session.Project.Code.Model(model.Path) : model as ClassValue;
        var isSimple = type is null ? isConstant : IsDirectModel(type) && (isUnscoped || !IsComplicated(type));
        if (!isSimple)
        {
            return null;
        }

        var name = type?.Find("table_name") is { } set ? set.AsString : session.Project.Inflector.TableFor(model.Path);
        return name is not null && session.Table(name) is not null ? name : null;
    }
}

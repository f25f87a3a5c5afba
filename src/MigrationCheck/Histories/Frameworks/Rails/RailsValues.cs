using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>What Rails adds to Ruby and tells of the application, as far as migrations use it.</summary>
internal sealed class RailsValues(RailsProject project)
{
    public Value? Call(Invocation call)
    {
        if (call.Receiver?.AsString is { } text && OfText(text, call) is { } result)
        {
            return result;
        }

        return call.Callee.Path.Replace("()", "") switch
        {
            "Rails.root" => Value.Of($"/{project.Top.Path}"),
            "Rails.env.test?" or "Rails.env.development?" or "Rails.env.local?" => Value.False,
            "Rails.configuration.generators" or "Rails.application.config.generators" => Generators(),
            "File.expand_path" when call.Arguments.Positional is [{ AsString: { } path }, { AsString: { } start }] =>
                Value.Of($"{start}/{path}"),
            var path when path.EndsWith("connection_db_config.adapter", StringComparison.Ordinal) => Value.Of(
                "postgresql"
            ),
            _ => null,
        };
    }

    private Value? OfText(string text, Invocation call) =>
        call.Name switch
        {
            "pluralize" => Value.Of(project.Inflector.Plural(text)),
            "singularize" => Value.Of(project.Inflector.Singular(text)),
            "tableize" => Value.Of(project.Inflector.Plural(Inflector.Underscore(text))),
            "classify" => Value.Of(Inflector.Camelize(project.Inflector.Singular(text))),
            "underscore" => Value.Of(Inflector.Underscore(text)),
            "camelize" => Value.Of(Inflector.Camelize(text)),
            "constantize" => new Reference(target: null, text),

            // Only a Pathname has this method, and it is kept as a string.
            "join" => Value.Of(string.Join('/', call.Arguments.Positional.Select(Command.TextOf).Prepend(text))),
            _ => null,
        };

    // The migrations of Active Storage and Action Text take the type of their keys from here.
    private MapValue Generators()
    {
        var keyType = project.PrimaryKeyType is { } type ? Value.Of(type) : Value.Null;
        var settings = new MapValue { Entries = { ["primary_key_type"] = keyType } };
        var options = new MapValue { Entries = { ["active_record"] = settings } };
        return new MapValue { Entries = { ["orm"] = Value.Of("active_record"), ["options"] = options } };
    }
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>A call of Rails' schema API, such as <c>add_column :users, :age, :integer, null: false</c>.</summary>
/// <param name="Version">The number in <c>ActiveRecord::Migration[7.1]</c>, which decides many defaults.</param>
internal sealed record Command(string Name, IReadOnlyList<Value> Values, MapValue Options, Place Place, decimal Version)
{
    public Value? Block { get; init; }

    /// <summary>The first argument, which for most commands is the table.</summary>
    public string Table => Text(0);

    /// <summary>Null when the argument is left out or nil.</summary>
    public Value? this[int position] => Values.ElementAtOrDefault(position) is { IsNull: false } value ? value : null;

    /// <summary>Null when the option is left out or nil.</summary>
    public Value? this[string option] => Options[option] is { IsNull: false } value ? value : null;

    public static Command Of(Invocation call, decimal version)
    {
        List<Value> values = [.. call.Arguments.Positional];
        var options = call.Arguments.Named.Copy();

        // Older code passes its options as a hash. In these commands, a hash is a value for the column.
        var takesHashAsValue =
            call.Name is "change_column_default" or "change_default" or "change_column_null" or "change_null";
        if (values is [_, .., { AsMap: { } hash }] && !takesHashAsValue)
        {
            options.AddAll(hash);
            values.RemoveAt(values.Count - 1);
        }

        return new Command(call.Name, values, options, call.Place, version) { Block = call.Arguments.Block };
    }

    /// <summary>The value as text, with a hole for what is not known.</summary>
    public static string TextOf(Value? value) => Conversions.Text(value ?? Value.Unknown, Language.Ruby).ToString();

    /// <summary>One name or a list of them.</summary>
    public static List<string> NamesIn(Value? value) =>
        value is null ? [] : [.. (value.AsList ?? [value]).Select(TextOf)];

    public string Text(int position) => TextOf(this[position]);

    public string? Text(string option) => this[option] is { } value ? TextOf(value) : null;

    public bool Has(string option) => Options[option] is not null;

    public bool IsOn(string option) => this[option] is { AsBool: not false };

    public bool IsOff(string option) => this[option] is { AsBool: false };

    /// <summary>Another command for the same place, with the same options.</summary>
    public Command As(string name, params IEnumerable<Value> values) => this with { Name = name, Values = [.. values] };

    public Command With(string option, Value value)
    {
        var options = Options.Copy();
        options.Entries[option] = value;
        return this with { Options = options };
    }

    public Command WithDefault(string option, Value value) => Has(option) ? this : With(option, value);

    /// <summary>Replaces the options with those of a hash, such as that in <c>index: { unique: true }</c>.</summary>
    public Command WithOptions(Value? hash) =>
        this with
        {
            Options = hash?.AsMap?.Copy() ?? new MapValue { IsPartial = hash is { IsUnknown: true } },
        };

    public Command Without(params IEnumerable<string> names)
    {
        var options = Options.Copy();
        foreach (var name in names)
        {
            options.Entries.Remove(name);
        }

        return this with
        {
            Options = options,
        };
    }

    /// <summary>Takes those of the options that another command has.</summary>
    public Command Taking(Command other, params IEnumerable<string> names) =>
        names.Where(other.Has).Aggregate(this, (command, name) => command.With(name, other.Options[name]!));
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Reading;

/// <summary>An object that a migration makes, such as a field, an index or an operation.</summary>
/// <param name="Name">The name of its class or, for a class of the project, of the nearest base from outside.</param>
internal sealed record Construction(string Name, Arguments Arguments, Place Place)
{
    /// <summary>The whole name of the class from outside, such as <c>django.db.models.CharField</c>.</summary>
    public string Path { get; private init; } = "";

    /// <summary>The object, when the project defines its class.</summary>
    public ObjectValue? Local { get; private init; }

    /// <summary>The name that the migration uses.</summary>
    public string WrittenName => Local?.Class.Name ?? Name;

    public Value? this[string name] => Given(Arguments[name]);

    public Value? this[int position, string name] => Given(Arguments[position, name]);

    /// <param name="isKnown">Picks the base that matters when a class of the project also has mixins.</param>
    public static Construction? Of(Value? value, Predicate<string>? isKnown = null)
    {
        if (value?.Resolved is Invocation call)
        {
            return new Construction(call.Name, call.Arguments, call.Place) { Path = call.Callee.Path };
        }

        if (value?.Resolved is not ObjectValue local)
        {
            return null;
        }

        var bases = local.Class.ForeignBases.OfType<Reference>().ToList();
        var chosen = bases.Find(type => isKnown is not null && isKnown(type.Name)) ?? bases.LastOrDefault();
        return new Construction(chosen?.Name ?? "", local.BaseArguments, local.Place)
        {
            Path = chosen?.Path ?? "",
            Local = local,
        };
    }

    /// <summary>The strings of a list. Null when there is no list, or one of its items is not known.</summary>
    public static List<string>? Strings(Value? list)
    {
        var strings = list?.AsList?.Select(item => item.AsString).ToList();
        return strings is null || strings.Contains(null) ? null : [.. strings.OfType<string>()];
    }

    public bool IsTrue(string name) => this[name] is { } flag && (flag.AsBool ?? flag.AsInteger is not (null or 0));

    /// <summary>An argument, or else an attribute that the project's class sets.</summary>
    public Value? Setting(string name) => this[name] ?? Given(Local?.Fields[name] ?? Local?.Class.Find(name));

    /// <summary>Passing None is the same as leaving an argument out.</summary>
    private static Value? Given(Value? value) => value is NullValue ? null : value;
}

using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>One call in a chain of builder methods, kept until the builder is turned into SQL.</summary>
internal sealed record ChainCall(string Name, Arguments Arguments, Place Place)
{
    public IReadOnlyList<Value> All => Arguments.Positional;

    /// <summary>An argument, or <see cref="Value.Undefined"/>.</summary>
    public Value this[int position] => Arguments[position] ?? Value.Undefined;

    /// <summary>For a method that takes either a list or several arguments.</summary>
    public IEnumerable<Value> Flattened => All.SelectMany(ScriptLiterals.Items);

    /// <summary>
    /// All calls of a chain begin where the chain does. The first argument tells on which line this one is.
    /// </summary>
    public Place OwnPlace
    {
        get
        {
            var origin = (this[0] as TextValue)?.Pieces.ElementAtOrDefault(0)?.Origin;
            if (origin is not { } argument || argument.File != Place.File)
            {
                return Place;
            }

            var isInCall = argument.Span.Start >= Place.Span.Start && argument.Span.End <= Place.Span.End;
            return isInCall ? Place with { Span = Place.Span with { Start = argument.Span.Start } } : Place;
        }
    }

    /// <summary>A call with arguments that cannot be counted gets a name that no builder knows.</summary>
    public static ChainCall Of(Invocation call) =>
        new(call.Arguments.IsPartial ? TextValue.Hole : call.Name, call.Arguments, call.Place);

    public bool Has(int position) => Arguments[position] is not null;
}

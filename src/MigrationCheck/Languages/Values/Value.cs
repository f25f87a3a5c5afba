using System.Globalization;

namespace MigrationCheck.Languages.Values;

/// <summary>
/// What a piece of code evaluates to. Each <c>As...</c> property follows imports, and is null when the value is of
/// another kind or is not known.
/// </summary>
internal abstract class Value
{
    public static Value Null { get; } = new NullValue();

    /// <summary>JavaScript's <c>undefined</c>, and what any language gets for an entry that is not there.</summary>
    public static Value Undefined { get; } = new NullValue();

    /// <summary>A value that only running the code would tell.</summary>
    public static Value Unknown { get; } = new UnknownValue();

    public static Value True { get; } = new BoolValue(true);

    public static Value False { get; } = new BoolValue(false);

    /// <summary>The value itself or, for a name imported from a file of the project, what that file gives it.</summary>
    public virtual Value Resolved => this;

    public bool IsNull => Resolved is NullValue;

    public bool IsUnknown => Resolved is SymbolicValue;

    /// <summary>A string or symbol of which every part is known.</summary>
    public string? AsString => Resolved is TextValue { IsWhole: true } text ? text.ToString() : null;

    public bool? AsBool => (Resolved as BoolValue)?.IsTrue;

    public decimal? AsNumber => (Resolved as NumberValue)?.Number;

    public int? AsInteger =>
        AsNumber is { } number and >= int.MinValue and <= int.MaxValue && decimal.IsInteger(number)
            ? (int)number
            : null;

    public IReadOnlyList<Value>? AsList => (Resolved as ListValue)?.Items;

    public MapValue? AsMap => Resolved as MapValue;

    /// <summary>How a path names it. See <see cref="Reference.Path"/>.</summary>
    public virtual string Path => "?";

    public static Value Of(bool? truth) =>
        truth switch
        {
            true => True,
            false => False,
            null => Unknown,
        };

    public static Value Of(string? text) => text is null ? Unknown : TextValue.Plain(text);

    public static Value Of(decimal? number) => number is { } known ? new NumberValue(known) : Unknown;
}

internal sealed class NullValue : Value;

internal sealed class BoolValue(bool isTrue) : Value
{
    public bool IsTrue { get; } = isTrue;
}

/// <summary>It keeps the decimals that were written, so <c>1.0</c> is not spelt like <c>1</c>.</summary>
internal sealed class NumberValue(decimal number) : Value
{
    public decimal Number { get; } = number;

    public override string ToString() => Number.ToString(CultureInfo.InvariantCulture);
}

/// <summary>A list, tuple or set.</summary>
internal sealed class ListValue(IEnumerable<Value> items) : Value
{
    /// <summary>A <see cref="Value.Unknown"/> among them may stand for any number of items.</summary>
    public List<Value> Items { get; } = [.. items];

    public bool IsWhole => !Items.Contains(Unknown);
}

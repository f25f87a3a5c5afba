namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>Some characters in a row, like <c>[0-9]{1,4}</c>.</summary>
/// <param name="Characters">Those that may occur; null for any.</param>
internal readonly record struct Run(string? Characters, int Min, int Max)
{
    public const string Digits = "0123456789";
    public const string HexDigits = "0123456789abcdefABCDEF";
    public const string Spaces = " \t\n\r\f\v";

    public bool IsAmong(string allowed) => Characters is not null && Characters.All(allowed.Contains);
}

/// <summary>What a text may look like: one of several sequences of runs.</summary>
internal sealed record TextShape(IReadOnlyList<Run[]> Forms)
{
    public const int Unlimited = int.MaxValue;

    /// <summary>A shape with more forms, or a form with more runs, keeps only its length.</summary>
    private const int MaxParts = 64;

    public static TextShape Any { get; } = UpTo(Unlimited);

    public static TextShape Empty { get; } =
        new([
            [],
        ]);

    public static TextShape Uuid { get; } =
        new([
            [Hex(8), Dash, Hex(4), Dash, Hex(4), Dash, Hex(4), Dash, Hex(12)],
        ]);

    public int MaxLength => Forms.Select(LengthOf).DefaultIfEmpty().Max();

    /// <summary>Something is known of every character.</summary>
    public bool IsSpelledOut => Forms.All(form => Array.TrueForAll(form, run => run.Characters is not null));

    private static Run Dash => new("-", 1, 1);

    public static TextShape UpTo(int length) => Of(new Run(Characters: null, 0, length));

    public static TextShape Of(Run run) =>
        new([
            [run],
        ]);

    public static TextShape Of(string text)
    {
        if (text.Length > MaxParts || text.Any(char.IsSurrogate))
        {
            return UpTo(text.EnumerateRunes().Count());
        }

        return new([
            [.. text.Select(character => new Run(character.ToString(), 1, 1))],
        ]);
    }

    public static Run Hex(int count) => new(Run.HexDigits, count, count);

    public static int LengthOf(IEnumerable<Run> runs) => Capped(runs.Sum(run => (long)run.Max));

    public static int Capped(long length) => (int)Math.Min(length, Unlimited);

    public TextShape Or(TextShape other) =>
        Forms.Count + other.Forms.Count > MaxParts
            ? UpTo(Math.Max(MaxLength, other.MaxLength))
            : new([.. Forms, .. other.Forms]);

    public TextShape Then(TextShape next)
    {
        var isTooLarge = Forms.Count * next.Forms.Count > MaxParts || Forms.Any(form => form.Length > MaxParts);
        if (isTooLarge)
        {
            return UpTo(Capped((long)MaxLength + next.MaxLength));
        }

        return new([.. Forms.SelectMany(start => next.Forms.Select(end => (Run[])[.. start, .. end]))]);
    }

    /// <summary>The texts of this shape that have no more than so many characters.</summary>
    public TextShape NoLongerThan(int length)
    {
        if (MaxLength <= length)
        {
            return this;
        }

        if (Forms is [[var only]])
        {
            return Of(only with { Min = Math.Min(only.Min, length), Max = length });
        }

        return Part(length);
    }

    /// <summary>Any part of such a text, with no more than so many characters.</summary>
    public TextShape Part(int length)
    {
        var runs = Forms.SelectMany(form => form);
        var characters = IsSpelledOut ? string.Concat(runs.SelectMany(run => run.Characters ?? "").Distinct()) : null;
        return Of(new Run(characters, 0, Math.Min(length, MaxLength)));
    }

    public TextShape WithoutEmpty()
    {
        return new([.. Forms.Where(form => form.Length > 0).Select(AtLeastOne)]);

        static Run[] AtLeastOne(Run[] form) => form is [{ Min: 0 } only] ? [only with { Min = 1 }] : form;
    }

    /// <summary>Every text of this shape, or null when there are too many to list.</summary>
    public List<string>? Texts()
    {
        var isListed = Forms.All(form =>
            Array.TrueForAll(form, run => run is { Characters.Length: 1, Min: 1, Max: 1 })
        );
        return isListed ? [.. Forms.Select(form => string.Concat(form.Select(run => run.Characters)))] : null;
    }
}

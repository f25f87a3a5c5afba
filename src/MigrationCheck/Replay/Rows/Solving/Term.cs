using System.Globalization;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>The value that an expression has in one arbitrary row, in terms of what is unknown about that row.</summary>
internal abstract class Term(bool mayBeNull, params Term[] parts)
{
    private bool? _hasFreshPart;

    /// <summary>False when its form alone rules NULL out.</summary>
    public bool MayBeNull { get; } = mayBeNull;

    public Term[] Parts { get; } = parts;

    /// <summary>How many nodes it has when written out as a tree.</summary>
    public long Size { get; } = SizeOf(parts);

    /// <summary>Something in it differs in every row.</summary>
    public bool HasFreshPart =>
        _hasFreshPart ??=
            this is Unknown { IsFresh: true } or Unknown { Preserves.HasFreshPart: true }
            || Array.Exists(Parts, part => part.HasFreshPart);

    private static long SizeOf(Term[] parts)
    {
        var size = 1L;
        foreach (var part in parts)
        {
            size = Math.Min(size + part.Size, int.MaxValue);
        }

        return size;
    }
}

internal sealed class Constant(Literal value) : Term(value.Kind == LiteralKind.Null)
{
    public static Constant Null { get; } = new(Literal.Null);

    public static Constant True { get; } = new(Literal.True);

    public static Constant False { get; } = new(Literal.False);

    public Literal Value { get; } = value;

    public decimal? Number =>
        field ??= decimal.TryParse(Value.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    public bool? Truth { get; } =
        value.Value.Length > "false".Length
            ? null
            : value.Value.ToLowerInvariant() switch
            {
                "true" or "t" or "yes" or "on" => true,
                "false" or "f" or "no" or "off" => false,
                _ => null,
            };

    public static Constant Of(Literal value) =>
        value.Kind switch
        {
            LiteralKind.Null => Null,
            LiteralKind.Boolean => Of(value == Literal.True),
            _ => new(value),
        };

    public static Constant Of(bool truth) => truth ? True : False;

    public static Constant Of(decimal number) =>
        new(new Literal(LiteralKind.Number, number.ToString(CultureInfo.InvariantCulture)));

    public static Constant Of(string text) => new(new Literal(LiteralKind.Text, text));

    /// <summary>How two values that are not NULL are ordered; for text, only whether they are equal.</summary>
    public int CompareTo(Constant other) =>
        (Value.Kind == LiteralKind.Number || other.Value.Kind == LiteralKind.Number)
        && Number is { } a
        && other.Number is { } b
            ? a.CompareTo(b)
        : (Value.Kind == LiteralKind.Boolean || other.Value.Kind == LiteralKind.Boolean)
        && Truth is { } p
        && other.Truth is { } q
            ? p.CompareTo(q)
        : string.CompareOrdinal(Value.Value, other.Value.Value);
}

/// <summary>A value that is not known: a column as deployed, or a function's result. It is NULL whenever an argument is.</summary>
/// <param name="ownNull">It may be NULL even when no argument is.</param>
internal sealed class Unknown(bool ownNull, params Term[] arguments)
    : Term(ownNull || Array.Exists(arguments, argument => argument.MayBeNull), arguments)
{
    public bool OwnNull { get; } = ownNull;

    /// <summary>It is only for lack of knowledge that it counts as maybe NULL.</summary>
    public bool IsGuess { get; init; }

    public SqlType? Type { get; init; }

    /// <summary>The values it can have, as those of an enum.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>The most characters it can have.</summary>
    public decimal? MaxLength { get; init; }

    /// <summary>No two rows get the same value, and none that the table had before.</summary>
    public bool IsFresh { get; init; }

    /// <summary>The argument that can be told from the result, as with a cast.</summary>
    public Term? Preserves { get; init; }

    /// <summary>The columns in which each value also occurs.</summary>
    public IReadOnlyList<ColumnContent> OccursIn { get; init; } = [];

    /// <summary>The function that it is the result of, if equal arguments give equal results.</summary>
    public FunctionCall? Call { get; init; }

    /// <summary>The value of the same kind in some other row.</summary>
    public Unknown Another(FunctionCall? call = null) =>
        new(MayBeNull)
        {
            Call = call,
            IsGuess = IsGuess,
            Type = Type,
            Labels = Labels,
            MaxLength = MaxLength,
            IsFresh = IsFresh,
            OccursIn = OccursIn,
        };
}

/// <param name="IsStrict">The result is NULL when an argument is.</param>
internal sealed record FunctionCall(string Name, Term[] Arguments, bool IsStrict)
{
    /// <summary>For the value that a query gave to the row with a certain key, the value that it gives to an arbitrary row.</summary>
    public Unknown? Template { get; init; }
}

/// <summary>The values of a column, as long as none is removed or changed.</summary>
internal sealed record ColumnContent(Column Column, int Version);

/// <summary>Compares a value with a constant; NULL when the value is.</summary>
/// <param name="sign">The ordering for which it is true: -1, 0 or 1.</param>
internal sealed class Comparison(Term value, Constant constant, int sign) : Term(value.MayBeNull, value)
{
    public Constant Constant { get; } = constant;

    public int Sign { get; } = sign;
}

internal sealed class IsNull(Term value) : Term(false, value);

internal sealed class Not(Term value) : Term(value.MayBeNull, value);

internal sealed class And(Term left, Term right) : Term(left.MayBeNull || right.MayBeNull, left, right);

/// <summary>How many of the conditions, none of which is ever NULL, are true.</summary>
internal sealed class Tally(Term[] conditions) : Term(false, conditions);

/// <summary>The first value when the condition is true; the second when it is false or NULL.</summary>
internal sealed class Choice(Term condition, Term then, Term otherwise, bool mayBeNull)
    : Term(mayBeNull, condition, then, otherwise)
{
    public Term Condition => Parts[0];

    public Term Then => Parts[1];

    public Term Otherwise => Parts[2];
}

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// The value that an expression has in one arbitrary row, in terms of what is unknown about that row. After
/// <c>UPDATE users SET tier = 'pro' WHERE paid</c>, the term for <c>tier</c> is a <see cref="Choice"/> between the
/// <see cref="Constant"/> 'pro' and the old value, whose condition is the <see cref="Unknown"/> <c>paid</c>.
/// </summary>
/// <remarks>Build terms through <see cref="Terms"/>, which simplifies them and limits their size.</remarks>
internal abstract class Term(bool mayBeNull, params Term[] parts)
{
    private bool? _hasFreshPart;
    private bool? _hasUnknown;
    private int? _callDepth;

    /// <summary>False when its form alone rules NULL out. If it is true, the solver may still rule NULL out.</summary>
    public bool MayBeNull { get; } = mayBeNull;

    /// <summary>The terms directly inside this one.</summary>
    public Term[] Parts { get; } = parts;

    /// <summary>How many nodes it has when written out as a tree.</summary>
    public long Size { get; } = SizeOf(parts);

    /// <summary>Whether something in it differs in every row, as in <c>'user-' || gen_random_uuid()</c>.</summary>
    public bool HasFreshPart => _hasFreshPart ??= LookForFreshPart();

    /// <summary>Whether it is or holds an <see cref="Unknown"/>.</summary>
    public bool HasUnknown => _hasUnknown ??= this is Unknown || Array.Exists(Parts, part => part.HasUnknown);

    /// <summary>How deeply unknowns are nested in it. That is 3 for <c>lower(trim(name))</c>.</summary>
    public int CallDepth => _callDepth ??= MeasureCallDepth();

    private int MeasureCallDepth()
    {
        var deepestPart = Parts.Length == 0 ? 0 : Parts.Max(part => part.CallDepth);
        return this is Unknown ? deepestPart + 1 : deepestPart;
    }

    private bool LookForFreshPart() =>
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

/// <summary>Compares a value with a constant, as in <c>age &gt; 17</c>. It is NULL when the value is.</summary>
/// <param name="sign">The <see cref="Ordering"/> for which it is true.</param>
internal sealed class Comparison(Term value, Constant constant, int sign) : Term(value.MayBeNull, value)
{
    public Term Operand => Parts[0];

    public Constant Constant { get; } = constant;

    public int Sign { get; } = sign;
}

/// <summary>SQL's <c>value IS NULL</c>.</summary>
internal sealed class IsNull(Term value) : Term(mayBeNull: false, value)
{
    public Term Operand => Parts[0];
}

/// <summary>SQL's <c>NOT value</c>, which is NULL when the value is.</summary>
internal sealed class Not(Term value) : Term(value.MayBeNull, value)
{
    public Term Operand => Parts[0];
}

/// <summary>SQL's <c>left AND right</c>. There is no term for OR, which is written with NOT and AND.</summary>
internal sealed class And(Term left, Term right) : Term(left.MayBeNull || right.MayBeNull, left, right)
{
    public Term Left => Parts[0];

    public Term Right => Parts[1];
}

/// <summary>How many of the conditions are true, as in <c>num_nonnulls(a, b)</c>. No condition is ever NULL.</summary>
internal sealed class Tally(Term[] conditions) : Term(mayBeNull: false, conditions);

/// <summary>
/// SQL's <c>CASE WHEN condition THEN then ELSE otherwise END</c>. A condition that is NULL counts as false.
/// </summary>
internal sealed class Choice(Term condition, Term then, Term otherwise, bool mayBeNull)
    : Term(mayBeNull, condition, then, otherwise)
{
    public Term Condition => Parts[0];

    public Term Then => Parts[1];

    public Term Otherwise => Parts[2];

    /// <summary>The value that it takes when its condition is true, or when it is not.</summary>
    public Term Side(bool conditionIsTrue) => conditionIsTrue ? Then : Otherwise;
}

using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>
/// Gives one term to each function applied to the same arguments, so that what one statement says of it carries to the
/// next. After <c>DELETE FROM users WHERE lower(name) = 'root'</c>, a new <c>CHECK (lower(name) &lt;&gt; 'root')</c>
/// holds only because both calls of <c>lower</c> are the same unknown.
/// </summary>
internal sealed class FunctionTerms
{
    private readonly Dictionary<string, Term> _termsByCall = [];
    private readonly Dictionary<object, int> _ids = [];

    /// <summary>
    /// The routines that may return NULL, so that their bodies need not be read again. Each comes with its depth of
    /// nesting and with which of its arguments may be NULL.
    /// </summary>
    public HashSet<(Routine Routine, int Depth, string Arguments)> MayReturnNull { get; } = [];

    public ListTests ListTests => field ??= new ListTests(this);

    /// <summary>
    /// A function that is NULL when an argument is. The optional parameters describe the result, like the properties of
    /// <see cref="Unknown"/> with the same names.
    /// </summary>
    public Term Strict(
        string function,
        Term[] arguments,
        bool ownNull = false,
        Term? preserves = null,
        SqlType? type = null,
        decimal? maxLength = null
    )
    {
        if (Array.IndexOf(arguments, Constant.Null) >= 0)
        {
            return Constant.Null;
        }

        return Remember(function, arguments, CreateResult);

        Term CreateResult()
        {
            var result = new Unknown(ownNull, arguments)
            {
                Call = new FunctionCall(function, arguments, IsStrict: true),
                Preserves = preserves,
                Type = type,
                MaxLength = maxLength,
            };
            return Terms.Bounded(result);
        }
    }

    /// <summary>A function of which it is only known that the same arguments give the same result.</summary>
    public Term Opaque(string function, Term[] arguments)
    {
        return Remember(function, arguments, CreateResult);

        Term CreateResult() =>
            new Unknown(ownNull: true)
            {
                IsGuess = true,
                Call = arguments.Length == 0 ? null : new FunctionCall(function, arguments, IsStrict: false),
            };
    }

    /// <summary>
    /// What an unknown turned out to be in the row that was derived from the row with this key. After
    /// <c>INSERT INTO teams SELECT gen_random_uuid(), id FROM users</c>, the team of one user has the same UUID however
    /// often it is looked up.
    /// </summary>
    public Term PerRow(Unknown template, Term key)
    {
        return Remember($"#{IdOf(template)}", [key], CreateResult);

        Term CreateResult() =>
            template.Another(new FunctionCall("per row", [key], IsStrict: false) { Template = template });
    }

    /// <summary>
    /// Compares any two values. Where <see cref="Terms.Compare"/> has no answer, as for <c>starts = ends</c>, the
    /// comparison is treated as a function of its two sides.
    /// </summary>
    /// <param name="sign">The <see cref="Ordering"/> for which the comparison is true.</param>
    public Term Compare(Term left, Term right, int sign)
    {
        if (Terms.Compare(left, right, sign) is { } comparison)
        {
            return comparison;
        }

        return sign == Ordering.Equal ? Strict("=", [left, right]) : Ordered(left, right, sign);
    }

    /// <summary>Whether a value occurs in a column. It is NULL when the value is.</summary>
    public Term Member(Term value, ColumnContent content)
    {
        if (value is Choice choice)
        {
            return Terms.If(choice.Condition, Member(choice.Then, content), Member(choice.Otherwise, content));
        }

        if (value is Unknown unknown && unknown.OccursIn.Contains(content))
        {
            return Terms.UnlessNull(value, Constant.True);
        }

        return Strict($"in {IdOf(content)}", [value]);
    }

    /// <summary>Whether values occur in one row, each in its column. The order of the pairs does not matter.</summary>
    public Term MemberTogether(IEnumerable<(Term Value, ColumnContent Content)> pairs)
    {
        var ordered = pairs.OrderBy(pair => IdOf(pair.Content)).ToList();
        var contents = string.Join(' ', ordered.Select(pair => IdOf(pair.Content)));
        return Strict($"in {contents}", [.. ordered.Select(pair => pair.Value)]);
    }

    /// <summary>
    /// Whether one value is less or greater than another. <c>a &lt; b</c>, <c>a &gt; b</c> and <c>b &gt; a</c> all test
    /// the sign of one unknown, so the first excludes the second and implies the third.
    /// </summary>
    private Term Ordered(Term left, Term right, int sign)
    {
        var needsSwap = string.CompareOrdinal(KeyOf(left), KeyOf(right)) > 0;
        if (needsSwap)
        {
            return Ordered(right, left, -sign);
        }

        var order = Strict("order", [left, right]);
        return Terms.Compare(order, Constant.Of(0), sign) ?? Terms.Guess();
    }

    private Term Remember(string function, Term[] arguments, Func<Term> create)
    {
        var call = $"{function}({string.Join(',', arguments.Select(KeyOf))})";
        if (!_termsByCall.TryGetValue(call, out var term))
        {
            term = create();
            _termsByCall[call] = term;
        }

        return term;
    }

    /// <summary>Constants and NULL tests are built anew each time, so they are identified by what they hold.</summary>
    private string KeyOf(Term argument) =>
        argument switch
        {
            Constant constant => $"{IdOf(constant.Value)}",
            IsNull test => $"null {KeyOf(test.Operand)}",
            _ => $"{IdOf(argument)}",
        };

    /// <summary>Numbers the items in the order in which they are first seen.</summary>
    private int IdOf(object item)
    {
        var nextId = _ids.Count;
        return _ids.TryAdd(item, nextId) ? nextId : _ids[item];
    }
}

using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>Gives one term to each function applied to the same arguments, so that what one statement says of it carries to the next.</summary>
internal sealed class FunctionTerms
{
    private readonly Dictionary<string, Term> _known = [];
    private readonly Dictionary<object, int> _ids = [];

    /// <summary>The routines whose bodies need not be read again, each with its depth of nesting and which arguments may be NULL.</summary>
    public HashSet<(Routine Routine, int Depth, string Arguments)> MayReturnNull { get; } = [];

    /// <summary>A function that is NULL when an argument is.</summary>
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

        return Remember(function, arguments, () => Terms.Bounded(
                new Unknown(ownNull, arguments)
                {
                    Call = new(function, arguments, IsStrict: true),
                    Preserves = preserves,
                    Type = type,
                    MaxLength = maxLength,
                }
            ));
    }

    /// <summary>A function about which nothing is known, but that it gives the same result for the same arguments.</summary>
    public Term Opaque(string function, Term[] arguments) =>
        Remember(function, arguments, () =>
            new Unknown(ownNull: true)
            {
                IsGuess = true,
                Call = arguments.Length == 0 ? null : new(function, arguments, IsStrict: false),
            }
        );

    /// <summary>What an unknown, such as a generated id, turned out to be in the row that was derived from the one with this key.</summary>
    public Term PerRow(Unknown template, Term key) =>
        Remember($"#{Id(template)}", [key], () =>
            template.Another(new FunctionCall("per row", [key], IsStrict: false) { Template = template })
        );

    /// <summary>Whether one unknown is less or greater than another. Both questions go to one term, so that they exclude each other.</summary>
    public Term Ordered(Term left, Term right, int sign) =>
        string.CompareOrdinal(KeyOf(left), KeyOf(right)) > 0
            ? Ordered(right, left, -sign)
            : Terms.Compare(Strict("order", [left, right]), Constant.Of(0), sign) ?? Terms.Guess();

    /// <summary>Whether a value occurs in a column; NULL when the value is.</summary>
    public Term Member(Term value, ColumnContent content) =>
        value switch
        {
            Choice choice => Terms.If(
                choice.Condition,
                Member(choice.Then, content),
                Member(choice.Otherwise, content)
            ),
            Unknown unknown when unknown.OccursIn.Contains(content) => Terms.If(
                Terms.IsNull(value),
                Constant.Null,
                Constant.True
            ),
            _ => Strict($"in {Id(content)}", [value]),
        };

    private Term Remember(string function, Term[] arguments, Func<Term> create)
    {
        var key = $"{function}({string.Join(',', arguments.Select(KeyOf))})";
        if (!_known.TryGetValue(key, out var term))
        {
            _known[key] = term = create();
        }

        return term;
    }

    private string KeyOf(Term argument) =>
        argument switch
        {
            Constant constant => $"{Id(constant.Value)}",
            IsNull test => $"null {KeyOf(test.Parts[0])}",
            _ => $"{Id(argument)}",
        };

    private int Id(object item) => _ids.TryAdd(item, _ids.Count) ? _ids.Count - 1 : _ids[item];
}

using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Values.Bounds;

namespace MigrationCheck.Rules.TypeChanges;

/// <summary>
/// Builds the condition under which a text surely reads as a type: it is a valid constant, or it has passed a test
/// such as <c>zip ~ '^[0-9]{5}$'</c> or <c>pg_input_is_valid(zip, 'integer')</c>.
/// </summary>
/// <param name="ignoresRange">A number counts as valid even if it may be too large.</param>
/// <param name="known">The terms in which to look for such tests.</param>
internal sealed class ValidText(SqlType type, bool ignoresRange, IEnumerable<Term> known)
{
    private readonly List<Unknown> _calls = CallsIn(known);

    /// <summary>True in the rows where the value is NULL or reads as the type.</summary>
    public Term Holds(Term value)
    {
        var byItsForm = value switch
        {
            Constant constant => Constant.Of(constant.MayBeNull || Spellings.IsValid(constant.Value.Value, type)),
            Choice choice => Terms.If(choice.Condition, Holds(choice.Then), Holds(choice.Otherwise)),
            _ => Terms.IsNull(value),
        };

        // These tests are NULL only for NULL, which any type takes.
        var passedTests = _calls.Where(call => Vouches(call, value)).Select(Terms.IsNotFalse);
        return Terms.Any(passedTests.Prepend(byItsForm));
    }

    private bool Vouches(Unknown test, Term value)
    {
        if (test.Call is not { Arguments: [var tested, Constant argument] } call || !Terms.AreSame(tested, value))
        {
            return false;
        }

        var text = argument.Value.Value;
        return call.Name switch
        {
            "~" or "~*" => MatchesOnlyValidText(text, ignoresCase: call.Name == "~*"),
            "pg_input_is_valid" => NamesType(text),
            _ => false,
        };
    }

    private bool MatchesOnlyValidText(string pattern, bool ignoresCase)
    {
        if (type.IsArray || PatternReader.Read(pattern, ignoresCase) is not { } shape)
        {
            return false;
        }

        if (!type.IsNumeric)
        {
            return type.Name == "uuid" && Spellings.IsUuid(shape);
        }

        return Spellings.NumbersIn(shape, type.IsInteger) is { } numbers && (ignoresRange || numbers.Fits(type));
    }

    private bool NamesType(string name)
    {
        var internalName = name == "int" ? "int4" : name;
        var isPlain = type is { IsArray: false, Modifiers: [] };
        return name == type.ToString() || (isPlain && internalName == type.Name);
    }

    private static List<Unknown> CallsIn(IEnumerable<Term> terms)
    {
        var visited = new HashSet<Term>();
        var pending = new Stack<Term>(terms);
        var calls = new List<Unknown>();
        while (pending.TryPop(out var term))
        {
            if (!visited.Add(term))
            {
                continue;
            }

            if (term is Unknown { Call.Arguments: [_, Constant] } call)
            {
                calls.Add(call);
            }

            foreach (var part in term.Parts)
            {
                pending.Push(part);
            }
        }

        return calls;
    }
}

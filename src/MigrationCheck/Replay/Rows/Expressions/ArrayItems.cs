using System.Buffers;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>Reads the items of an array that is written out, as <c>ARRAY['a', 'b']</c> or <c>'{a,b}'</c>.</summary>
internal static class ArrayItems
{
    private static readonly SearchValues<char> UnreadSymbols = SearchValues.Create(@"{}[]()\;");

    /// <summary>The items, or null when the expression is no such array or a cast may change them.</summary>
    public static IReadOnlyList<Expr>? Of(Expr array) =>
        array switch
        {
            Call { Function.Name: "array" } list when !list.Arguments.Any(IsNestedArray) => list.Arguments,
            Literal { Kind: LiteralKind.Text } text => Parse(text.Value),
            Cast { Type: { IsArray: true, Modifiers: [] } type } cast => Converted(Of(cast.Value), type),
            _ => null,
        };

    /// <summary>The spellings of the items, if each is a literal other than NULL.</summary>
    public static HashSet<string>? SpellingsOf(Expr array)
    {
        if (Of(array) is not { } items)
        {
            return null;
        }

        var literals = items.Select(LiteralIn).OfType<Literal>().Where(item => item != Literal.Null).ToList();
        return literals.Count == items.Count ? [.. literals.Select(item => item.Value)] : null;
    }

    /// <summary>pg_dump casts each item, as in <c>('a'::character varying)::text</c>.</summary>
    private static Literal? LiteralIn(Expr item) =>
        item switch
        {
            Literal literal => literal,
            Cast { Type.Modifiers: [] } cast when LiteralIn(cast.Value) is { } inner && !MayRound(inner) => inner,
            _ => null,
        };

    private static bool MayRound(Literal item) => item.Kind == LiteralKind.Number && !long.TryParse(item.Value, out _);

    private static bool IsNestedArray(Expr item) => item.WithoutCasts is Call { Function.Name: "array" };

    private static IReadOnlyList<Expr>? Converted(IReadOnlyList<Expr>? items, TypeName type)
    {
        if (items is null || type.Name.Name is not ("int2" or "int4" or "int8"))
        {
            return items;
        }

        // A cast for each item lets a fraction be rounded, and a quoted number be read as one.
        return [.. items.Select(AsInteger)];

        Expr AsInteger(Expr item) =>
            item is Literal literal && long.TryParse(literal.Value, out _)
                ? literal with
                {
                    Kind = LiteralKind.Number,
                }
                : new Cast(item, type with { IsArray = false });
    }

    /// <summary>Reads a literal of one dimension. One with escapes or bounds is left alone.</summary>
    private static List<Expr>? Parse(string literal)
    {
        if (literal.Trim() is not ['{', .. var content, '}'] || content.AsSpan().ContainsAny(UnreadSymbols))
        {
            return null;
        }

        if (content.Trim(' ').Length == 0)
        {
            return [];
        }

        var written = SplitOutsideQuotes(content);
        List<Expr> items = [.. written.Select(ParseItem).OfType<Literal>()];
        return items.Count == written.Count ? items : null;
    }

    private static List<string> SplitOutsideQuotes(string content)
    {
        var parts = new List<string>();
        var start = 0;
        var isQuoted = false;
        for (var position = 0; position < content.Length; position++)
        {
            if (content[position] == '"')
            {
                isQuoted = !isQuoted;
            }
            else if (content[position] == ',' && !isQuoted)
            {
                parts.Add(content[start..position]);
                start = position + 1;
            }
        }

        parts.Add(content[start..]);
        return parts;
    }

    private static Literal? ParseItem(string written)
    {
        var item = written.Trim(' ', '\t', '\n', '\r');
        if (item is ['"', .. var quoted, '"'])
        {
            return quoted.Contains('"', StringComparison.Ordinal) ? null : new Literal(LiteralKind.Text, quoted);
        }

        if (item.Length == 0 || item.Contains('"', StringComparison.Ordinal))
        {
            return null;
        }

        return item.Equals("null", StringComparison.OrdinalIgnoreCase) ? Literal.Null : new(LiteralKind.Text, item);
    }
}

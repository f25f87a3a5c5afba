using System.Globalization;

namespace MigrationCheck.Rules.Values.Bounds;

/// <summary>
/// Works out which texts a regular expression of PostgreSQL lets through. It reads characters, classes, groups,
/// alternatives and repetitions, and gives up on anything else.
/// </summary>
internal sealed class PatternReader
{
    private const int MaxPatternLength = 400;
    private const int MaxGroupRepeats = 8;

    // The anchors travel through a shape as runs of no length.
    private static readonly Run Start = new("^", 0, 0);
    private static readonly Run End = new("$", 0, 0);

    private readonly string _pattern;
    private readonly bool _ignoresCase;
    private int _position;
    private bool _gaveUp;

    private PatternReader(string pattern, bool ignoresCase)
    {
        _pattern = pattern;
        _ignoresCase = ignoresCase;
    }

    private bool IsAtEnd => _gaveUp || _position >= _pattern.Length;

    /// <summary>The shape of the matching texts; null unless the pattern is understood and tied to both ends.</summary>
    public static TextShape? Read(string pattern, bool ignoresCase)
    {
        if (pattern.Length > MaxPatternLength)
        {
            return null;
        }

        var reader = new PatternReader(pattern, ignoresCase);
        var shape = reader.Alternatives();
        if (reader._gaveUp || !reader.IsAtEnd || !shape.Forms.All(IsAnchored))
        {
            return null;
        }

        return new TextShape([.. shape.Forms.Select(form => form[1..^1])]);
    }

    private static bool IsAnchored(Run[] form) => form is [var first, .., var last] && first == Start && last == End;

    private TextShape Alternatives()
    {
        var shape = Sequence();
        while (Take("|"))
        {
            shape = shape.Or(Sequence());
        }

        return shape;
    }

    private TextShape Sequence()
    {
        var shape = TextShape.Empty;
        while (!IsAtEnd && _pattern[_position] is not ('|' or ')'))
        {
            shape = shape.Then(Repeated(Atom()));
        }

        return shape;
    }

    private TextShape Atom()
    {
        var character = Next();
        return character switch
        {
            '^' => TextShape.Of(Start),
            '$' => TextShape.Of(End),
            '(' => Group(),
            '.' => One(characters: null),
            '[' => One(Bracket()),
            '\\' => One(Escape()),
            '*' or '+' or '?' or '{' => One(GiveUp()),
            _ => One(character.ToString()),
        };
    }

    private TextShape One(string? characters)
    {
        if (_ignoresCase && characters is not null)
        {
            characters = string.Concat((characters.ToLowerInvariant() + characters.ToUpperInvariant()).Distinct());
        }

        return TextShape.Of(new Run(characters, 1, 1));
    }

    private TextShape Group()
    {
        Take("?:");
        var shape = Alternatives();
        _gaveUp |= !Take(")");
        return shape;
    }

    private TextShape Repeated(TextShape atom)
    {
        if (Repetition() is not var (min, max))
        {
            return atom;
        }

        if (atom.Forms is [[{ Min: 1, Max: 1 } run]])
        {
            return TextShape.Of(run with { Min = min, Max = max });
        }

        if (max > MaxGroupRepeats)
        {
            return TextShape.Any;
        }

        var shape = TextShape.Empty;
        for (var count = 0; count < max; count++)
        {
            shape = shape.Then(count < min ? atom : atom.Or(TextShape.Empty));
        }

        return shape;
    }

    private (int Min, int Max)? Repetition()
    {
        if (IsAtEnd || _pattern[_position] is not ('?' or '*' or '+' or '{'))
        {
            return null;
        }

        return Next() switch
        {
            '?' => (0, 1),
            '*' => (0, TextShape.Unlimited),
            '+' => (1, TextShape.Unlimited),
            _ => Counts(),
        };
    }

    private (int Min, int Max) Counts()
    {
        var min = Number();
        var max = Take(",") ? Number() : min;
        _gaveUp |= min is null || !Take("}");
        return (min ?? 0, max ?? TextShape.Unlimited);
    }

    private int? Number()
    {
        var start = _position;
        while (!IsAtEnd && char.IsAsciiDigit(_pattern[_position]))
        {
            _position++;
        }

        return int.TryParse(_pattern[start.._position], CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    private string? Bracket()
    {
        var isNegated = Take("^");
        List<string?> items = [BracketItem()];
        while (!IsAtEnd && _pattern[_position] != ']')
        {
            items.Add(BracketItem());
        }

        _gaveUp |= !Take("]");
        return isNegated || items.Contains(null) ? null : string.Concat(items);
    }

    private string? BracketItem()
    {
        if (Take("[:digit:]"))
        {
            return Run.Digits;
        }

        if (Take("[:xdigit:]"))
        {
            return Run.HexDigits;
        }

        var first = Next();
        if (first is '[' or '\\')
        {
            return first == '[' ? GiveUp() : Escape();
        }

        if (IsNext("-]") || !Take("-"))
        {
            return first.ToString();
        }

        var last = Next();
        if (last < first || last is '\\' or '[' || !char.IsAscii(last))
        {
            return GiveUp();
        }

        return string.Concat(Enumerable.Range(first, last - first + 1).Select(code => (char)code));
    }

    private string? Escape()
    {
        var character = Next();
        return character switch
        {
            'd' => Run.Digits,
            's' => Run.Spaces,
            'w' or 'W' or 'D' or 'S' => null,
            _ when char.IsLetterOrDigit(character) => GiveUp(),
            _ => character.ToString(),
        };
    }

    private char Next()
    {
        _gaveUp |= IsAtEnd;
        return _gaveUp ? ' ' : _pattern[_position++];
    }

    private bool IsNext(string text) => _pattern.AsSpan(_position).StartsWith(text, StringComparison.Ordinal);

    private bool Take(string text)
    {
        if (_gaveUp || !IsNext(text))
        {
            return false;
        }

        _position += text.Length;
        return true;
    }

    private string? GiveUp()
    {
        _gaveUp = true;
        return null;
    }
}

using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Languages.Values;

/// <summary>A part of a string, and the code that it came from.</summary>
/// <param name="IsVerbatim">The file has exactly these characters at <paramref name="Origin"/>.</param>
internal sealed record TextPiece(string Text, Place? Origin = null, bool IsVerbatim = false)
{
    public bool IsUnknown { get; init; }

    public TextPiece Slice(int start, int end)
    {
        if (IsUnknown || (start == 0 && end == Text.Length))
        {
            return this;
        }

        var part = Text[start..end];
        var splitsCharacter = char.IsLowSurrogate(part[0]) || char.IsHighSurrogate(part[^1]);
        if (!IsVerbatim || splitsCharacter || Origin is not { } origin)
        {
            return new TextPiece(part, Origin);
        }

        var first = origin.Span.Start + Encoding.UTF8.GetByteCount(Text.AsSpan(0, start));
        var span = new TextSpan(first, first + Encoding.UTF8.GetByteCount(part));
        return new TextPiece(part, origin with { Span = span }, IsVerbatim: true);
    }
}

/// <summary>A string that remembers where each part was written, so that findings can point inside it.</summary>
internal sealed class TextValue : Value
{
    /// <summary>
    /// Stands for an unknown part. It is a valid SQL name, so the text around it can still be parsed.
    /// </summary>
    public const string Hole = "migration_check_unknown";

    private const int MaxLength = 8 * 1024 * 1024;
    private const int MaxPieces = 100_000;

    private readonly string _text;

    public TextValue(IEnumerable<TextPiece> pieces)
    {
        List<TextPiece> kept = [];
        long length = 0;
        foreach (var piece in pieces.Where(piece => piece.Text.Length > 0))
        {
            length += piece.Text.Length;
            if (length > MaxLength || kept.Count == MaxPieces)
            {
                throw new CodeLimitException("builds a string that is too long");
            }

            kept.Add(piece);
        }

        Pieces = kept;
        IsWhole = !kept.Exists(piece => piece.IsUnknown);
        _text = kept is [var only] ? only.Text : string.Concat(kept.Select(piece => piece.Text));
    }

    public static TextValue Missing { get; } = new([new TextPiece(Hole) { IsUnknown = true }]);

    public IReadOnlyList<TextPiece> Pieces { get; }

    public bool IsWhole { get; }

    /// <summary>Ruby's <c>:name</c>.</summary>
    public bool IsSymbol { get; init; }

    public int Length => _text.Length;

    /// <summary>Whether text that was put together from values has an unknown part.</summary>
    public static bool HasHole(string? text) => text is not null && text.Contains(Hole, StringComparison.Ordinal);

    public static TextValue Plain(string text) => new([new TextPiece(text)]);

    public static TextValue Concat(params IEnumerable<TextValue> parts) => new(parts.SelectMany(part => part.Pieces));

    /// <summary>The text, with a <see cref="Hole"/> for each unknown part.</summary>
    public override string ToString() => _text;

    public TextValue Slice(int start, int end)
    {
        var kept = new List<TextPiece>();
        var pieceStart = 0;
        foreach (var piece in Pieces)
        {
            var from = Math.Max(start - pieceStart, 0);
            var to = Math.Min(end - pieceStart, piece.Text.Length);
            if (from < to)
            {
                kept.Add(piece.Slice(from, to));
            }

            pieceStart += piece.Text.Length;
        }

        return new TextValue(kept);
    }

    /// <summary>Puts other text in place of some ranges, which must be in order. The rest keeps its origin.</summary>
    public TextValue Replace(IEnumerable<(int Start, int End, TextValue With)> replacements)
    {
        return Concat(Parts());

        IEnumerable<TextValue> Parts()
        {
            var position = 0;
            foreach (var (start, end, with) in replacements)
            {
                yield return Slice(position, start);
                yield return with;
                position = end;
            }

            yield return Slice(position, Length);
        }
    }
}

using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Reads a regular, verbatim or raw string of C#, with or without interpolation.</summary>
internal sealed partial class CSharpStrings
{
    private const int RawQuoteCount = 3;

    private readonly TreeNode _node;
    private readonly bool _isVerbatim;
    private readonly bool _isInterpolated;
    private readonly bool _isRaw;
    private readonly TextSpan _content;

    /// <summary>What a raw string takes off the start of each line.</summary>
    private readonly string _indent = "";

    private CSharpStrings(TreeNode node)
    {
        var text = node.Text;
        var unprefixed = text.TrimStart('$', '@');
        var prefix = text[..^unprefixed.Length];
        var quotes = unprefixed.Length - unprefixed.TrimStart('"').Length;
        _node = node;
        _isVerbatim = prefix.Contains('@');
        _isInterpolated = prefix.Contains('$');
        _isRaw = !_isVerbatim && quotes >= RawQuoteCount;

        var delimiter = _isRaw ? quotes : 1;
        var start = prefix.Length + delimiter;
        var endLength = delimiter;
        if (_isRaw && text.Contains('\n') && text.AsSpan(start).TrimStart(" \t").StartsWith('\n'))
        {
            var lastLine = text[text.LastIndexOf('\n')..];
            start = text.IndexOf('\n');
            endLength = Encoding.UTF8.GetByteCount(lastLine);
            _indent = lastLine[1..].TrimEnd('"');
        }

        var contentStart = node.Span.Start + start;
        _content = new TextSpan(contentStart, Math.Max(contentStart, node.Span.End - endLength));
    }

    [GeneratedRegex("""\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[0-9a-fA-F]{1,4}|[ -~])|\{\{|\}\}""")]
    private static partial Regex RegularEscape { get; }

    [GeneratedRegex("""\x22\x22|\{\{|\}\}""")]
    private static partial Regex VerbatimEscape { get; }

    [GeneratedRegex(@"\n[ \t]*")]
    private static partial Regex LineStart { get; }

    private Regex Escapes =>
        (_isRaw, _isVerbatim) switch
        {
            (true, _) => LineStart,
            (_, true) => VerbatimEscape,
            _ => RegularEscape,
        };

    public static Form Read(TreeNode node, Reader reader) => new TextForm([.. new CSharpStrings(node).Parts(reader)]);

    private static BlockForm Interpolation(TreeNode node, Reader reader)
    {
        var isFormatted = node.Has("interpolation_format_clause") || node.Has("interpolation_alignment_clause");
        var value = isFormatted
            ? new LiteralForm(Value.Unknown)
            : reader.Read(node.Parts.FirstOrDefault(part => part.Type != "interpolation_brace"));
        return new BlockForm([value]) { Span = node.Span };
    }

    private List<Form> Parts(Reader reader)
    {
        var parts = new List<Form>();
        var position = _content.Start;
        foreach (var interpolation in _node.Parts.Where(part => part.Type == "interpolation"))
        {
            // The grammar may count the white space and the literal braces before it as a part of it.
            var start = Math.Max(position, StartOf(interpolation));
            parts.AddRange(Characters(new TextSpan(position, start)));
            parts.Add(Interpolation(interpolation, reader));
            position = interpolation.Span.End;
        }

        parts.AddRange(Characters(new TextSpan(position, Math.Max(position, _content.End))));
        return parts;
    }

    private int StartOf(TreeNode interpolation)
    {
        var dollars = _isRaw ? _node.Children[0].Text.Count('$') : 1;
        return interpolation.Children[0].Span.End - dollars;
    }

    private IEnumerable<Form> Characters(TextSpan span)
    {
        var text = _node.TextOf(span);
        var index = 0;
        var position = span.Start;
        foreach (Match escape in Escapes.Matches(text))
        {
            var start = position + Encoding.UTF8.GetByteCount(text.AsSpan(index..escape.Index));
            yield return StringParts.Verbatim(_node, new TextSpan(position, start));
            index = escape.Index + escape.Length;
            position = start + escape.Length;
            var meaning = _isRaw ? Unindented(escape.Value, isFirst: start == _content.Start) : Meaning(escape.Value);
            yield return new CharactersForm(meaning, IsVerbatim: false) { Span = new TextSpan(start, position) };
        }

        yield return StringParts.Verbatim(_node, new TextSpan(position, span.End));
    }

    private string Unindented(string lineStart, bool isFirst)
    {
        var kept = lineStart[Math.Min(lineStart.Length, 1 + _indent.Length)..];
        return isFirst ? kept : $"\n{kept}";
    }

    private string Meaning(string escape) =>
        escape switch
        {
            "\"\"" => "\"",
            "{{" or "}}" => _isInterpolated ? escape[..1] : escape,
            _ => StringParts.Unescape(escape, Language.CSharp),
        };
}

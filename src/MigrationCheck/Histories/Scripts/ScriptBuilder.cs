using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Edits a file down to its forward SQL. All offsets are those of the file as written, which is never changed.
/// </summary>
internal sealed class ScriptBuilder(byte[] written)
{
    private readonly byte[] _written = written;
    private readonly Replacements _replacements = new();
    private readonly List<OpaqueStep> _opaqueSteps = [];
    private readonly List<TextSpan> _conditionalSpans = [];

    /// <summary>The file with what has been blanked out so far. Replacements show only in the built script.</summary>
    public byte[] Text { get; private set; } = written;

    public TextSpan Whole => new(0, _written.Length);

    public List<ScriptSection> Sections { get; } = [];

    public PlaceholderSyntax Syntax { get; set; }

    /// <summary>Values that the tool's own files give to placeholders.</summary>
    public IReadOnlyDictionary<string, string>? ToolPlaceholders { get; set; }

    public bool HasUnresolvedPlaceholders { get; set; }

    /// <summary>The file is a schema dump, whose <c>\connect</c> only enters the database that it describes.</summary>
    public bool IsDump { get; init; }

    /// <summary>The replay starts from a schema dump.</summary>
    public bool HasBaseline { get; init; }

    /// <summary>False for a merged migration in a remote tree: it is not worth a request for another file.</summary>
    public bool MayReadOtherFiles { get; init; }

    /// <summary>Makes the whole file one section.</summary>
    public void RunWhole(TransactionMode transaction) => Sections.Add(new ScriptSection(Whole, transaction));

    /// <summary>Overwrites a span with spaces. Line breaks stay, so that every line keeps its number.</summary>
    public void Blank(TextSpan span)
    {
        CopyBeforeFirstEdit();
        foreach (ref var character in Text.AsSpan(span.Start, span.Length))
        {
            if (character != '\n')
            {
                character = (byte)' ';
            }
        }
    }

    /// <summary>Comments are kept because, even outside the forward part, they may acknowledge findings.</summary>
    public void BlankAllButComments(TextSpan span)
    {
        var lexer = new SqlLexer(_written.AsSpan(0, span.End), span.Start);
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind != TokenKind.Comment || IsUnclosedBlockComment(token.Span.Of(_written)))
            {
                Blank(token.Span);
            }
        }
    }

    /// <summary>Turns a tool's own delimiter into a semicolon.</summary>
    public void EndStatement(TextSpan delimiter)
    {
        Blank(delimiter);
        Text[delimiter.Start] = (byte)';';
    }

    /// <summary>Call in order of position.</summary>
    public void Replace(TextSpan span, string text) => _replacements.Add(span, text);

    public void AddOpaqueStep(int offset, string reason) => _opaqueSteps.Add(new OpaqueStep(offset, reason));

    /// <summary>Call in order of position, with spans that begin and end between statements.</summary>
    public void MarkConditional(TextSpan span) => _conditionalSpans.Add(span);

    /// <param name="placeholders">The values that the configuration gives to placeholders.</param>
    public MigrationScript Build(IReadOnlyDictionary<string, string> placeholders)
    {
        ClientSyntax.Translate(this, placeholders);
        var (sql, map) = _replacements.ApplyTo(Text);
        var sections = Sections
            .SelectMany(SplitAtConditions)
            .Select(section => section with { Span = _replacements.ToSql(section.Span) });
        var opaqueSteps = _opaqueSteps
            .OrderBy(step => step.Offset)
            .Select(step => step with { Offset = _replacements.ToSql(step.Offset) });
        return new MigrationScript(sql, [.. sections])
        {
            Source = new SourceText(_written),
            Map = map,
            HasUnresolvedPlaceholders = HasUnresolvedPlaceholders,
            OpaqueSteps = [.. opaqueSteps],
        };
    }

    private static bool IsUnclosedBlockComment(ReadOnlySpan<byte> comment) =>
        comment.StartsWith("/*"u8) && !comment["/*".Length..].EndsWith("*/"u8);

    private void CopyBeforeFirstEdit()
    {
        if (ReferenceEquals(Text, _written))
        {
            Text = [.. _written];
        }
    }

    private IEnumerable<ScriptSection> SplitAtConditions(ScriptSection section)
    {
        var position = section.Span.Start;
        foreach (var conditional in _conditionalSpans.Where(span => section.Span.Contains(span.Start)))
        {
            if (conditional.Start > position)
            {
                yield return Part(position, conditional.Start);
            }

            yield return section with
            {
                Span = conditional,
                IsConditional = true,
            };
            position = conditional.End;
        }

        yield return Part(position, section.Span.End);

        ScriptSection Part(int start, int end) => section with { Span = new TextSpan(start, end) };
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Splits a file as goose and sql-migrate do: after every line that ends in a semicolon, except between StatementBegin
/// and StatementEnd.
/// </summary>
/// <param name="markerPrefix">The first word of the tool's markers, such as <c>+goose</c>.</param>
/// <param name="markerLines">The comment lines of the file that begin with that word.</param>
internal sealed class StatementBlocks(
    ScriptBuilder script,
    string markerPrefix,
    List<CommentLine> markerLines,
    bool inTransaction
)
{
    private const string CutBodyReason =
        "goose cuts this body at its semicolons, and the pieces will not run; "
        + "it needs -- +goose StatementBegin and StatementEnd around it";

    /// <summary>Adds the sections for one forward part of the file.</summary>
    public void AddSections(TextSpan forward)
    {
        var beginMarker = $"{markerPrefix} StatementBegin";
        var endMarker = $"{markerPrefix} StatementEnd";
        var position = forward.Start;
        int? openBlockStart = null;
        foreach (var line in markerLines.Where(line => forward.Contains(line.Span.Start)))
        {
            if (line.Begins(beginMarker))
            {
                openBlockStart ??= line.Span.Start;
            }
            else if (line.Begins(endMarker) && openBlockStart is { } blockStart)
            {
                AddPlainStatements(new TextSpan(position, blockStart));
                AddBlock(blockStart, line);
                position = line.Span.End;
                openBlockStart = null;
            }
        }

        AddPlainStatements(new TextSpan(position, forward.End));
        if (inTransaction)
        {
            script.Sections.Add(new ScriptSection(forward, TransactionMode.Wrapped));
        }
    }

    private void AddBlock(int start, CommentLine endMarker)
    {
        script.EndStatement(endMarker.Span);
        if (!inTransaction)
        {
            script.Sections.Add(new ScriptSection(new TextSpan(start, endMarker.Span.End), TransactionMode.Implicit));
        }
    }

    private void AddPlainStatements(TextSpan span)
    {
        // Other runners borrow sql-migrate's markers and split properly, so only goose is known to cut bodies.
        if (markerPrefix == "+goose")
        {
            ReportCutBodies(span);
        }

        if (!inTransaction)
        {
            script.Sections.Add(new ScriptSection(span, TransactionMode.None));
        }
    }

    private void ReportCutBodies(TextSpan span)
    {
        var mayHoldBody = span.Of(script.Text).Contains((byte)'$');
        if (!mayHoldBody)
        {
            return;
        }

        var lexer = new SqlLexer(script.Text.AsSpan(0, span.End), span.Start);
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind == TokenKind.DollarString && HasLineEndingInSemicolon(token.Span.Of(script.Text)))
            {
                script.AddOpaqueStep(token.Start, CutBodyReason);
            }
        }
    }

    private static bool HasLineEndingInSemicolon(ReadOnlySpan<byte> body)
    {
        foreach (var range in body.Split((byte)'\n'))
        {
            var line = body[range];
            var isLastLine = range.End.Value >= body.Length;
            if (!isLastLine && !Utf8Text.Contains(line, "--"u8) && line.TrimEnd(Lines.Blanks).EndsWith((byte)';'))
            {
                return true;
            }
        }

        return false;
    }
}

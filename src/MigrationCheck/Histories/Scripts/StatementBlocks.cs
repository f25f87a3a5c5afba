using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// How goose and sql-migrate split: after every line that ends in a semicolon, except between StatementBegin and StatementEnd.
/// </summary>
internal static class StatementBlocks
{
    /// <param name="prefix">The first word of the tool's markers.</param>
    public static void AddSections(
        ScriptBuilder script,
        TextSpan forward,
        List<CommentLine> lines,
        string prefix,
        bool inTransaction
    )
    {
        string beginMarker = $"{prefix} StatementBegin",
            endMarker = $"{prefix} StatementEnd";
        var position = forward.Start;
        int? begin = null;
        foreach (var line in lines.Where(line => forward.Contains(line.Span.Start)))
        {
            if (line.Begins(beginMarker))
            {
                begin ??= line.Span.Start;
            }
            else if (line.Begins(endMarker) && begin is { } start)
            {
                AddPlain(new TextSpan(position, start));
                script.EndStatement(line.Span);
                Add(new TextSpan(start, line.Span.End), TransactionMode.Implicit);
                (position, begin) = (line.Span.End, null);
            }
        }

        AddPlain(new TextSpan(position, forward.End));
        if (inTransaction)
        {
            script.Sections.Add(new ScriptSection(forward, TransactionMode.Wrapped));
        }

        void AddPlain(TextSpan span)
        {
            // Other runners borrow sql-migrate's markers and split properly, so only goose is held to it.
            if (prefix == "+goose")
            {
                ReportCutBodies(script, span);
            }

            Add(span, TransactionMode.None);
        }

        void Add(TextSpan span, TransactionMode transaction)
        {
            if (!inTransaction)
            {
                script.Sections.Add(new ScriptSection(span, transaction));
            }
        }
    }

    private static void ReportCutBodies(ScriptBuilder script, TextSpan span)
    {
        var lexer = new SqlLexer(
            script.Text.AsSpan(0, span.End),
            span.Of(script.Text).Contains((byte)'$') ? span.Start : span.End
        );
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind == TokenKind.DollarString && HasLineEndingInSemicolon(token.Span.Of(script.Text)))
            {
                script.AddOpaqueStep(
                    token.Start,
                    "goose cuts this body at its semicolons, and the pieces will not run; it needs -- +goose StatementBegin and StatementEnd around it"
                );
            }
        }
    }

    private static bool HasLineEndingInSemicolon(ReadOnlySpan<byte> body)
    {
        foreach (var range in body.Split((byte)'\n'))
        {
            var line = body[range];
            if (range.End.Value < body.Length && line.IndexOf("--"u8) < 0 && line.TrimEnd(" \t"u8).EndsWith((byte)';'))
            {
                return true;
            }
        }

        return false;
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing;

/// <summary>Parses SQL into statements. One that does not parse becomes a <see cref="SyntaxError"/>, and the rest are still read.</summary>
internal static class ScriptParser
{
    /// <summary>The most text given to the parser at once, since its tree takes many times the space.</summary>
    public const int BatchSize = 128 * 1024;

    /// <summary>Text longer than a batch is parsed as it is enumerated, and never held whole.</summary>
    public static IEnumerable<Statement> Parse(SqlText sql) =>
        sql.Span.Length <= BatchSize ? ParseBatch(sql) : ParseInBatches(sql);

    private static IEnumerable<Statement> ParseInBatches(SqlText sql)
    {
        var spans = StatementSplitter.Split(sql.Source, sql.Span);
        for (int first = 0, last; first < spans.Count; first = last + 1)
        {
            for (last = first; last + 1 < spans.Count && spans[last + 1].End - spans[first].Start <= BatchSize; )
            {
                last++;
            }

            var batch = sql with { Span = new TextSpan(spans[first].Start, spans[last].End) };
            foreach (var statement in batch.Span.Length > BatchSize ? ParseLong(batch) : ParseBatch(batch))
            {
                yield return statement;
            }
        }
    }

    private static IEnumerable<Statement> ParseLong(SqlText statement) =>
        LongInsert.Split(statement, BatchSize) is { } pieces
            ? pieces.SelectMany(ParseBatch).Select(piece => piece with { Text = statement })
            : ParseBatch(statement);

    private static List<Statement> ParseBatch(SqlText sql)
    {
        var statements = new List<Statement>();
        using (var parsed = PostgresParser.ParseWithoutRoutineBodies(sql.AsSpan()))
        {
            if (parsed.Tree is not null)
            {
                Add(sql, parsed.Tree, statements);
                return statements;
            }
        }

        foreach (var span in StatementSplitter.Split(sql.Source, sql.Span))
        {
            if (TryAdd(sql with { Span = span }, statements) is { } error)
            {
                statements.Add(new Statement(sql with { Span = span }, [error]));
            }
        }

        // An unterminated comment is no statement, yet fails the file.
        var tail = sql.From(statements.Count > 0 ? statements[^1].Text.Span.End : sql.Span.Start);
        if (TryAdd(tail, []) is { } trailing)
        {
            statements.Add(new Statement(trailing.Text ?? tail, [trailing]));
        }

        return statements;
    }

    private static SyntaxError? TryAdd(SqlText sql, List<Statement> statements)
    {
        using var parsed = PostgresParser.Parse(sql.AsSpan());
        if (parsed.Tree is null)
        {
            var rest = sql.From(sql.Span.Start + parsed.ErrorOffset);
            return new SyntaxError(parsed.Error, parsed.IsPastLimit)
            {
                Text = rest.Until(new SqlLexer(rest.Source, rest.Span.Start).Next().End),
            };
        }

        Add(sql, parsed.Tree, statements);
        return null;
    }

    private static void Add(SqlText sql, JsonTree tree, List<Statement> statements)
    {
        foreach (var raw in tree.Root["stmts"u8])
        {
            var text = sql.From(sql.Span.Start + raw["stmt_location"u8].Integer);
            text = raw["stmt_len"u8].Integer is > 0 and var length ? text.Until(text.Span.Start + length) : text;
            statements.Add(StatementTranslator.Translate(new Translator(Trimmed(text), sql.Span.Start), raw["stmt"u8]));
        }
    }

    // The parser starts a statement at its first token but ends it at the semicolon, or at the end of the text.
    private static SqlText Trimmed(SqlText statement)
    {
        var text = statement.AsSpan();
        var lastLine = text[(text.LastIndexOf((byte)'\n') + 1)..];
        return text is [.., <= (byte)' ' or (byte)'/'] || lastLine.IndexOf("--"u8) >= 0 ? statement.Trim() : statement;
    }
}

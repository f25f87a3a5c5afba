using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing;

/// <summary>
/// Parses SQL into statements. One that does not parse becomes a <see cref="SyntaxError"/>, and the rest are still
/// read.
/// </summary>
internal static class ScriptParser
{
    /// <summary>The most text given to the parser at once, since its tree takes many times the space.</summary>
    public const int BatchSize = 128 * 1024;

    /// <summary>Text longer than a batch is parsed as it is enumerated, and never held whole.</summary>
    /// <param name="withClauses">
    /// The rules will ask for the statements' clauses, and this spares a second parse.
    /// </param>
    /// <param name="mentions">Null leaves every statement to the parser.</param>
    public static IEnumerable<Statement> Parse(
        SqlText sql,
        bool withClauses = false,
        RoutineMentions? mentions = null
    ) =>
        sql.Span.Length <= BatchSize
            ? ParseBatch(sql, withClauses, mentions)
            : ParseInBatches(sql, withClauses, mentions);

    private static IEnumerable<Statement> ParseInBatches(SqlText sql, bool withClauses, RoutineMentions? mentions)
    {
        var spans = StatementSplitter.Split(sql.Source, sql.Span);
        var first = 0;
        while (first < spans.Count)
        {
            var last = LastOfBatch(spans, first);
            var batch = sql with { Span = new TextSpan(spans[first].Start, spans[last].End) };
            var statements =
                batch.Span.Length > BatchSize ? ParseLongStatement(batch) : ParseBatch(batch, withClauses, mentions);
            foreach (var statement in statements)
            {
                yield return statement;
            }

            first = last + 1;
        }
    }

    /// <summary>The index of the last statement that fits into one batch with the first.</summary>
    private static int LastOfBatch(List<TextSpan> statements, int first)
    {
        var batchStart = statements[first].Start;
        var last = first;
        while (last + 1 < statements.Count && statements[last + 1].End - batchStart <= BatchSize)
        {
            last++;
        }

        return last;
    }

    private static IEnumerable<Statement> ParseLongStatement(SqlText statement)
    {
        if (LongInsert.Split(statement, BatchSize) is not { } pieces)
        {
            return ParseBatch(statement);
        }

        // The pieces stand nowhere in the file, so each points at the whole statement.
        return pieces.SelectMany(piece => ParseBatch(piece)).Select(piece => piece with { Text = statement });
    }

    private static List<Statement> ParseBatch(
        SqlText sql,
        bool withClauses = false,
        RoutineMentions? mentions = null
    ) => TryParseAtOnce(sql, withClauses, mentions) ?? ParseOneByOne(sql);

    /// <summary>Null when the parser rejects any part of the text.</summary>
    private static List<Statement>? TryParseAtOnce(SqlText sql, bool withClauses, RoutineMentions? mentions)
    {
        var abridged = Abridgement.Of(sql, mentions);
        using var parsed = abridged.Parse();
        if (parsed.Tree is null)
        {
            return null;
        }

        var statements = new List<Statement>();
        AddStatements(abridged, parsed.Tree, statements, withClauses);
        if (abridged.KnownStatements.Count > 0)
        {
            statements.AddRange(abridged.KnownStatements);
            statements.Sort((first, second) => first.Text.Span.Start.CompareTo(second.Text.Span.Start));
        }

        return statements;
    }

    private static List<Statement> ParseOneByOne(SqlText sql)
    {
        var statements = new List<Statement>();
        foreach (var span in StatementSplitter.Split(sql.Source, sql.Span))
        {
            AddStatementOrError(sql with { Span = span }, statements);
        }

        // An unterminated comment after the last statement is no statement itself, yet it fails the file.
        var tail = statements.Count > 0 ? sql.From(statements[^1].Text.Span.End) : sql;
        using var parsedTail = PostgresParser.Parse(tail.AsSpan());
        if (parsedTail.Tree is null)
        {
            var error = ErrorIn(tail, parsedTail);
            statements.Add(new Statement(error.Text ?? tail, [error]));
        }

        return statements;
    }

    private static void AddStatementOrError(SqlText sql, List<Statement> statements)
    {
        using var parsed = PostgresParser.Parse(sql.AsSpan());
        if (parsed.Tree is null)
        {
            statements.Add(new Statement(sql, [ErrorIn(sql, parsed)]));
            return;
        }

        AddStatements(Abridgement.Whole(sql), parsed.Tree, statements, withClauses: false);
    }

    /// <summary>The parser's complaint, pointing at the token where it stopped.</summary>
    private static SyntaxError ErrorIn(SqlText sql, ParserOutput rejection)
    {
        var fromError = sql.From(sql.Span.Start + rejection.ErrorOffset);
        var token = new SqlLexer(fromError.Source, fromError.Span.Start).Next();
        return new SyntaxError(rejection.Error, rejection.IsPastLimit) { Text = fromError.Until(token.End) };
    }

    private static void AddStatements(Abridgement sql, JsonTree tree, List<Statement> statements, bool withClauses)
    {
        foreach (var rawStatement in tree.Root["stmts"u8])
        {
            var context = new TranslationContext(TextOf(rawStatement, sql), sql);
            var wrapped = rawStatement["stmt"u8];
            var statement = StatementTranslator.Translate(context, wrapped);
            var clauses = withClauses ? ClauseReader.Read(wrapped) : null;
            statements.Add(statement with { Names = NameUseTranslator.Translate(wrapped), Clauses = clauses });
        }
    }

    // The parser starts a statement at its first token, but ends it at the semicolon. Without a semicolon it gives no
    // length, and the statement runs to the end of the text.
    private static SqlText TextOf(Node rawStatement, Abridgement sql)
    {
        var location = rawStatement["stmt_location"u8].Integer;
        var text = sql.Original.From(sql.SourceOffset(location));
        var length = rawStatement["stmt_len"u8].Integer;
        if (length > 0)
        {
            text = text.Until(sql.SourceOffset(location + length));
        }

        return MayEndInSpaceOrComment(text.AsSpan()) ? text.Trim() : text;
    }

    // Trimming reads every token, and this quick look spares most statements that.
    private static bool MayEndInSpaceOrComment(ReadOnlySpan<byte> statement)
    {
        var endsInSpaceOrSlash = statement is [.., <= (byte)' ' or (byte)'/'];
        var lastLine = statement[(statement.LastIndexOf((byte)'\n') + 1)..];
        return endsInSpaceOrSlash || lastLine.IndexOf("--"u8) >= 0;
    }
}

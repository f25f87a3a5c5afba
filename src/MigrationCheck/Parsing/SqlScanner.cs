using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing;

internal readonly record struct ScannedToken(SqlText Text, bool IsComment);

/// <summary>PostgreSQL's own scanner.</summary>
internal static class SqlScanner
{
    /// <summary>Null when the scanner rejects the text.</summary>
    public static ScannedToken[]? Scan(SqlText sql)
    {
        using var scanned = PostgresParser.Scan(sql.AsSpan());
        return scanned
            .Tree?.Root["tokens"u8]
            .Map(token => new ScannedToken(
                sql with
                {
                    Span = new TextSpan(token["start"u8].Integer, token["end"u8].Integer).Shift(sql.Span.Start),
                },
                token["tokenName"u8].Text is "SQL_COMMENT" or "C_COMMENT"
            ));
    }

    /// <summary>Whether two statements are the same, apart from comments, white space and the case of unquoted words.</summary>
    public static bool AreSame(SqlText first, SqlText second) =>
        first.AsSpan().SequenceEqual(second.AsSpan())
        || (
            Math.Max(first.Span.Length, second.Span.Length) <= ScriptParser.BatchSize
            && Scan(first) is { } a
            && Scan(second) is { } b
            && Significant(a).SequenceEqual(Significant(b))
        );

    private static IEnumerable<string> Significant(ScannedToken[] tokens) =>
        tokens
            .Where(token => !token.IsComment)
            .Select(token =>
                token.Text.AsSpan().ContainsAny("'\"$"u8)
                    ? token.Text.ToString()
                    : token.Text.ToString().ToLowerInvariant()
            );
}

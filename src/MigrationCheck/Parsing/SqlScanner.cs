using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;

namespace MigrationCheck.Parsing;

/// <summary>A token as PostgreSQL's own scanner sees it.</summary>
internal readonly record struct ScannedToken(SqlText Text, bool IsComment);

/// <summary>Splits SQL into tokens with PostgreSQL's own scanner.</summary>
internal static class SqlScanner
{
    /// <summary>Null when the scanner rejects the text.</summary>
    public static ScannedToken[]? Scan(SqlText sql)
    {
        using var scanned = PostgresParser.Scan(sql.AsSpan());
        return scanned.Tree?.Root["tokens"u8].Map(token => ReadToken(token, sql));
    }

    /// <summary>
    /// Whether two statements are the same, apart from comments, white space and the case of unquoted words.
    /// </summary>
    public static bool AreSame(SqlText first, SqlText second)
    {
        if (first.AsSpan().SequenceEqual(second.AsSpan()))
        {
            return true;
        }

        var isTooLongToScan = Math.Max(first.Span.Length, second.Span.Length) > ScriptParser.BatchSize;
        if (isTooLongToScan)
        {
            return false;
        }

        if (Scan(first) is not { } firstTokens || Scan(second) is not { } secondTokens)
        {
            return false;
        }

        return ComparableTexts(firstTokens).SequenceEqual(ComparableTexts(secondTokens));
    }

    private static ScannedToken ReadToken(Node token, SqlText sql)
    {
        var span = new TextSpan(token["start"u8].Integer, token["end"u8].Integer).Shift(sql.Span.Start);
        var isComment = token["tokenName"u8].Text is "SQL_COMMENT" or "C_COMMENT";
        return new ScannedToken(sql with { Span = span }, isComment);
    }

    private static IEnumerable<string> ComparableTexts(ScannedToken[] tokens) =>
        tokens.Where(token => !token.IsComment).Select(ComparableText);

    private static string ComparableText(ScannedToken token)
    {
        var isQuoted = token.Text.AsSpan().ContainsAny("'\"$"u8);
        var text = token.Text.ToString();
        return isQuoted ? text : text.ToLowerInvariant();
    }
}

using MigrationCheck.Parsing;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Fixes;

/// <summary>
/// goose and sql-migrate end a query only at a line that ends in a semicolon. They send <c>SELECT 1; VACUUM;</c> as
/// one query, which PostgreSQL runs as a transaction.
/// </summary>
internal static class LineQueries
{
    /// <summary>Whether such a tool sends the statement together with the one before or after it.</summary>
    public static bool JoinsWithNeighbour(Step step)
    {
        if (!step.Database.Tool.SplitsAtLineEnds)
        {
            return false;
        }

        var sql = step.Site.Script.Sql;
        var statement = step.Site.Statement.Text.Span;
        var joinsPrevious = EndOfLastToken(sql.AsSpan(0, statement.Start)) is { } end && !EndsLine(sql.AsSpan(end));

        var lexer = new SqlLexer(sql, statement.End);
        var semicolon = lexer.NextSignificant();
        var joinsNext = lexer.IsSymbol(semicolon, ';') && !EndsLine(sql.AsSpan(semicolon.End));
        return joinsPrevious || joinsNext;
    }

    private static int? EndOfLastToken(ReadOnlySpan<byte> sql)
    {
        int? end = null;
        var lexer = new SqlLexer(sql);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            end = token.End;
        }

        return end;
    }

    // The tools split a line into words, so they only see a comment that follows a space.
    private static bool EndsLine(ReadOnlySpan<byte> rest)
    {
        var next = rest.TrimStart(" \t"u8);
        var isComment = next.Length < rest.Length && next.StartsWith("--"u8);
        return isComment || next is [] or [(byte)'\n', ..];
    }
}

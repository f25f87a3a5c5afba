using CsCheck;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Tests.Parsing;

public sealed class SqlLexerTests
{
    private static readonly string[] Pieces =
    [
        "'",
        "''",
        "E'",
        "\\",
        "\"",
        "$$",
        "$a$",
        "$1 ",
        "a$b$",
        "--",
        "/*",
        "*/",
        "\n",
        " ",
        ";",
        "é",
        "x",
        "e",
        "1",
        "(",
        ")",
        ",",
        "*",
        "-",
    ];

    [Fact]
    public void It_finds_the_same_comments_and_semicolons_as_postgresqls_scanner()
    {
        var (random, compared) = (new PCG(1, 18), 0);
        var texts = Gen.Int[0, Pieces.Length - 1]
            .Select(index => Pieces[index])
            .Array[1, 12]
            .Select(pieces => SqlText.Of(string.Concat(pieces)));
        for (var i = 0; i < 3000; i++)
        {
            var sql = texts.Generate(random, null, out _);
            if (SqlScanner.Scan(sql) is { } scanned)
            {
                Boundaries(sql)
                    .ShouldBe(
                        scanned
                            .Where(token => token.IsComment || token.Text.ToString() == ";")
                            .Select(token => token.Text.Span),
                        sql.ToString()
                    );
                compared++;
            }
        }

        compared.ShouldBeGreaterThan(500);
    }

    [Theory]
    [InlineData("a; ; b -- c;\n", "a|b")]
    [InlineData("SELECT (1; SELECT 2", "SELECT (1|SELECT 2")]
    [InlineData("CREATE RULE r AS ON INSERT TO t DO (a; b); c", "CREATE RULE r AS ON INSERT TO t DO (a; b)|c")]
    [InlineData(
        "CREATE FUNCTION f() BEGIN ATOMIC SELECT CASE WHEN t.end THEN 1 END; b; END; c",
        "CREATE FUNCTION f() BEGIN ATOMIC SELECT CASE WHEN t.end THEN 1 END; b; END|c"
    )]
    public void Statements_end_at_top_level_semicolons(string script, string expected)
    {
        var sql = SqlText.Of(script);

        string.Join('|', StatementSplitter.Split(sql.Source, sql.Span).Select(span => sql with { Span = span }))
            .ShouldBe(expected);
    }

    private static List<TextSpan> Boundaries(SqlText sql)
    {
        var lexer = new SqlLexer(sql.Source);
        var found = new List<TextSpan>();
        while (lexer.Next() is { Kind: not TokenKind.End } token)
        {
            if (token.Kind == TokenKind.Comment || lexer.IsSymbol(token, ';'))
            {
                found.Add(token.Span);
            }
        }

        return found;
    }
}

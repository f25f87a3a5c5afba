using System.Text;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Regression;

/// <summary>A script written for psql, cut into statements. Its psql commands and COPY data are blanked out.</summary>
internal sealed class RegressionFile
{
    public RegressionFile(string name, byte[] text)
    {
        Name = name;
        Steps = Step.Of(MigrationScript.FromSql(Encoding.UTF8.GetString(WithoutPsql(text))));
    }

    /// <summary>The file's name, without <c>.sql</c>.</summary>
    public string Name { get; }

    public List<Step> Steps { get; }

    public static RegressionFile Read(string folder, string name)
    {
        var path = Path.Combine(folder, $"{name}.sql");
        if (!File.Exists(path))
        {
            throw new InputException($"{path} does not exist. Give the folder that holds PostgreSQL's regression SQL.");
        }

        return new RegressionFile(name, File.ReadAllBytes(path));
    }

    private static byte[] WithoutPsql(byte[] original)
    {
        var text = original.ToArray();
        var lexer = new SqlLexer(text, 0);
        var previous = default(Token);
        var awaitsData = false;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsSymbol(token, '\\'))
            {
                lexer.Position = BlankCommand(text, token.Start);
            }
            else if (lexer.IsWord(token, "stdin"u8) && lexer.IsWord(previous, "from"u8))
            {
                awaitsData = true;
            }
            else if (lexer.IsSymbol(token, ';') && awaitsData)
            {
                lexer.Position = BlankData(text, token.End);
                awaitsData = false;
            }

            previous = token;
        }

        return text;
    }

    /// <returns>The offset after the command.</returns>
    private static int BlankCommand(byte[] text, int start)
    {
        var rest = text.AsSpan(start);
        var sendsStatement = rest.StartsWith(@"\g"u8) && !rest.StartsWith(@"\getenv"u8);
        var end = EndOfLine(text, start);
        Blank(text, start, end);
        if (sendsStatement)
        {
            text[start] = (byte)';';
        }

        return end;
    }

    /// <summary>
    /// Blanks out the rows of a COPY, up to the line <c>\.</c>. A COPY that is meant to be refused has no rows, which
    /// shows as a line that ends a statement.
    /// </summary>
    /// <returns>The offset after the rows.</returns>
    private static int BlankData(byte[] text, int afterCopy)
    {
        var start = EndOfLine(text, afterCopy);
        var end = start;
        while (end < text.Length)
        {
            var lineStart = end + 1;
            end = EndOfLine(text, lineStart);
            var line = text.AsSpan(lineStart..end).TrimEnd(" \t\r"u8);
            if (line.SequenceEqual(@"\."u8))
            {
                Blank(text, start, end);
                return end;
            }

            if (line.EndsWith(";"u8))
            {
                break;
            }
        }

        return start;
    }

    private static int EndOfLine(byte[] text, int offset)
    {
        var lineBreak = Array.IndexOf(text, (byte)'\n', offset);
        return lineBreak < 0 ? text.Length : lineBreak;
    }

    // Line breaks stay, so that each statement keeps its line number.
    private static void Blank(byte[] text, int start, int end)
    {
        for (var i = start; i < end; i++)
        {
            text[i] = text[i] == '\n' ? text[i] : (byte)' ';
        }
    }
}

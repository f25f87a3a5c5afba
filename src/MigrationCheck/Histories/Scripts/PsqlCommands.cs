using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Takes psql's backslash commands out of a script, keeping what they mean for the database. None is executed.</summary>
internal sealed class PsqlCommands(ScriptBuilder script, TextSpan section, Placeholders placeholders, Branches branches)
{
    private ReadOnlySpan<byte> Text => script.Text.AsSpan(0, section.End);

    /// <summary>Gives the offset to go on from, or null when this is no psql command and the parser should object.</summary>
    public int? Translate(int start, ref StatementContext context)
    {
        var nameEnd = start + 1;
        while (
            nameEnd < Text.Length
            && (char.IsAsciiLetter((char)Text[nameEnd]) || Text[nameEnd] is (byte)'_' or (byte)'!')
        )
        {
            nameEnd++;
        }

        var name = Encoding.ASCII.GetString(Text[(start + 1)..nameEnd]);
        var command = new TextSpan(
            start,
            name is "copy" or "COPY" or "!" ? CommentLine.LineEnd(Text, nameEnd) : ArgumentsEnd(nameEnd)
        );
        switch (name)
        {
            case "copy" or "COPY":
                return Copy(command, nameEnd);
            case "g" or "gx" or "gset" or "gexec" or "gdesc" or "watch" or "crosstabview":
                if (name == "gexec")
                {
                    script.AddOpaqueStep(start, @"psql's \gexec runs SQL that a query builds");
                }

                script.EndStatement(command);
                context = new StatementContext();
                return command.End;
            case "q" or "quit" when !branches.IsInside:
                script.Blank(command with { End = section.End });
                return section.End;
            default:
                if (!Follow(name, start, new TextSpan(nameEnd, command.End), context.IsAtStart))
                {
                    return null;
                }

                script.Blank(command);
                return command.End;
        }
    }

    /// <summary>Blanks out the rows that follow <c>COPY ... FROM stdin</c>, up to the line <c>\.</c>.</summary>
    public int SkipCopyData(int afterStatement)
    {
        var start = CommentLine.LineEnd(Text, afterStatement);
        for (var end = start; end < Text.Length; )
        {
            var lineStart = end + 1;
            end = CommentLine.LineEnd(Text, lineStart);
            if (Text[lineStart..end].Trim(" \t"u8).SequenceEqual(@"\."u8))
            {
                script.Blank(new TextSpan(start, end));
                return end;
            }
        }

        if (!Text[start..].Trim(" \t\n"u8).IsEmpty)
        {
            script.AddOpaqueStep(
                afterStatement - 1,
                @"no line \. ends this COPY's data, so the rest of the file counts as data"
            );
            script.Blank(new TextSpan(start, Text.Length));
        }

        return Text.Length;
    }

    private static bool OnlyAffectsPsql(string name) =>
        name
            is "restrict"
                or "unrestrict"
                or "echo"
                or "qecho"
                or "warn"
                or "pset"
                or "timing"
                or "encoding"
                or "setenv"
                or "getenv"
                or "prompt"
                or "x"
                or "t"
                or "a"
                or "o"
                or "out"
                or "p"
                or "print"
                or "cd"
                or "conninfo"
                or "errverbose"
                or "l"
                or "list"
                or "z"
                or "sf"
                or "sv"
        || (name.StartsWith('d') && name.Length <= 4 && !name.Equals("drop", StringComparison.OrdinalIgnoreCase));

    private bool Follow(string name, int start, TextSpan arguments, bool betweenStatements)
    {
        switch (name)
        {
            case "set" or "unset":
                Set(arguments, isKnown: name == "set" && !branches.IsInside);
                break;
            case "if":
                branches.Open(start, betweenStatements);
                break;
            case "elif" or "else":
                branches.Alternate(start, betweenStatements);
                break;
            case "endif":
                branches.Close(start, betweenStatements);
                break;
            case "q" or "quit":
                branches.NeverClose();
                break;
            case "i" or "ir" or "include" or "include_relative":
                script.AddOpaqueStep(start, $@"psql's \{name} runs another file");
                break;
            case "c" or "connect" when script.IsDump:
                break;
            case "c" or "connect":
                script.AddOpaqueStep(start, $@"psql's \{name} may switch to another database");
                break;
            case "!":
                script.AddOpaqueStep(start, @"psql's \! runs a shell command");
                break;
            default:
                return OnlyAffectsPsql(name);
        }

        return true;
    }

    // Arguments end with the line, at the next command, or after a double backslash, which returns to SQL.
    private int ArgumentsEnd(int start)
    {
        var text = Text;
        byte quote = 0;
        for (var i = start; i < text.Length; i++)
        {
            if (text[i] == '\n')
            {
                return i;
            }

            if (text[i] is (byte)'\'' or (byte)'"' or (byte)'`')
            {
                quote =
                    quote == 0 ? text[i]
                    : quote == text[i] ? (byte)0
                    : quote;
            }
            else if (text[i] == '\\' && quote == 0)
            {
                return text[i..].StartsWith(@"\\"u8) ? i + 2 : i;
            }
        }

        return text.Length;
    }

    private void Set(TextSpan arguments, bool isKnown)
    {
        var parts = Encoding
            .UTF8.GetString(arguments.Of(Text))
            .TrimEnd('\\')
            .Split([' ', '\t'], 2, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (parts.Length > 0)
        {
            // The shell's output, escapes and other variables are beyond us: such a variable gets a stand-in.
            placeholders.SetVariable(
                parts[0],
                !isKnown
                    ? null
                    : parts[1..] switch
                    {
                        [] => "",
                        [['\'', .. var quoted, '\'']] when !quoted.Contains('\\') => quoted.Replace(
                            "''",
                            "'",
                            StringComparison.Ordinal
                        ),
                        [var plain] when !plain.AsSpan().ContainsAny("`:' ") => plain,
                        _ => null,
                    }
            );
        }
    }

    // Whatever the source, \copy ... from loads rows, which is what COPY ... FROM stdin says to the analyzer.
    private int Copy(TextSpan command, int nameEnd)
    {
        var text = Text[..command.End];
        var lexer = new SqlLexer(text, nameEnd);
        var token = lexer.NextSignificant();
        var isQuery = lexer.IsSymbol(token, '(');
        while (token.Kind != TokenKind.End && !lexer.IsWord(token, "from"u8) && !lexer.IsWord(token, "to"u8))
        {
            token = lexer.NextSignificant();
        }

        if (isQuery || !lexer.IsWord(token, "from"u8))
        {
            script.Blank(command);
            return command.End;
        }

        var hasData = lexer.IsWord(lexer.NextSignificant(), "stdin"u8);
        script.Replace(new TextSpan(command.Start, nameEnd), "COPY");
        placeholders.TranslateAll(text, new TextSpan(nameEnd, token.Start), isBody: false);
        script.Replace(new TextSpan(token.End, command.End), " stdin;");
        return hasData ? SkipCopyData(command.End) : command.End;
    }
}

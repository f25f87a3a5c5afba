using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>
/// Takes psql's backslash commands out of a script, and keeps what they mean for the database. None is executed.
/// </summary>
internal sealed class PsqlCommands(ScriptBuilder script, TextSpan section, Placeholders placeholders, Branches branches)
{
    /// <summary>The length of <c>\dtS</c> and the other commands that describe objects, at most.</summary>
    private const int LongestDescribeCommand = 4;

    private static readonly string[] CommandsThatOnlyAffectPsql =
    [
        "restrict",
        "unrestrict",
        "echo",
        "qecho",
        "warn",
        "pset",
        "timing",
        "encoding",
        "setenv",
        "getenv",
        "prompt",
        "x",
        "t",
        "a",
        "o",
        "out",
        "p",
        "print",
        "cd",
        "conninfo",
        "errverbose",
        "l",
        "list",
        "z",
        "sf",
        "sv",
    ];

    private ReadOnlySpan<byte> Text => script.Text.AsSpan(0, section.End);

    /// <summary>Handles the command whose backslash is at <paramref name="start"/>.</summary>
    /// <returns>The offset to go on from, or null when this is no psql command and the parser should object.</returns>
    public int? Translate(int start, ref StatementContext context)
    {
        var nameEnd = NameEnd(start + 1);
        var name = Encoding.ASCII.GetString(Text[(start + 1)..nameEnd]);
        var takesWholeLine = name is "copy" or "COPY" or "!";
        var command = new TextSpan(start, takesWholeLine ? Lines.EndOf(Text, nameEnd) : ArgumentsEnd(nameEnd));

        if (name is "copy" or "COPY")
        {
            return TranslateCopy(command, nameEnd);
        }

        if (SendsStatement(name))
        {
            EndStatement(name, command);
            context = new StatementContext();
            return command.End;
        }

        if (name is "q" or "quit" && !branches.IsInside)
        {
            script.Blank(command with { End = section.End });
            return section.End;
        }

        var arguments = new TextSpan(nameEnd, command.End);
        if (!TryFollow(name, start, arguments, betweenStatements: context.IsAtStart))
        {
            return null;
        }

        script.Blank(command);
        return command.End;
    }

    /// <summary>Blanks out the rows that follow <c>COPY ... FROM stdin</c>, up to the line <c>\.</c>.</summary>
    /// <returns>The offset to go on from.</returns>
    public int SkipCopyData(int afterStatement)
    {
        var dataStart = Lines.EndOf(Text, afterStatement);
        if (EndOfCopyData(dataStart) is { } dataEnd)
        {
            script.Blank(new TextSpan(dataStart, dataEnd));
            return dataEnd;
        }

        var hasMoreText = !Text[dataStart..].Trim(Lines.BlanksAndBreaks).IsEmpty;
        if (hasMoreText)
        {
            const string Reason = @"no line \. ends this COPY's data, so the rest of the file counts as data";
            script.AddOpaqueStep(afterStatement - 1, Reason);
            script.Blank(new TextSpan(dataStart, Text.Length));
        }

        return Text.Length;
    }

    /// <summary>Whether the command takes the place of a semicolon.</summary>
    private static bool SendsStatement(string name) =>
        name is "g" or "gx" or "gset" or "gexec" or "gdesc" or "watch" or "crosstabview";

    private static bool OnlyAffectsPsql(string name) => CommandsThatOnlyAffectPsql.Contains(name) || Describes(name);

    private static bool Describes(string name) =>
        name.StartsWith('d')
        && name.Length <= LongestDescribeCommand
        && !name.Equals("drop", StringComparison.OrdinalIgnoreCase);

    private int NameEnd(int start)
    {
        var text = Text;
        var end = start;
        while (end < text.Length && IsNameCharacter((char)text[end]))
        {
            end++;
        }

        return end;
    }

    private static bool IsNameCharacter(char character) => char.IsAsciiLetter(character) || character is '_' or '!';

    // Arguments end with the line, at the next command, or after a double backslash, which returns to SQL.
    private int ArgumentsEnd(int start)
    {
        var text = Text;
        char? openQuote = null;
        for (var offset = start; offset < text.Length; offset++)
        {
            var character = (char)text[offset];
            if (character == '\n')
            {
                return offset;
            }

            if (character == openQuote)
            {
                openQuote = null;
            }
            else if (character is '\'' or '"' or '`')
            {
                openQuote ??= character;
            }
            else if (character == '\\' && openQuote is null)
            {
                var returnToSql = @"\\"u8;
                return text[offset..].StartsWith(returnToSql) ? offset + returnToSql.Length : offset;
            }
        }

        return text.Length;
    }

    private int? EndOfCopyData(int dataStart)
    {
        var lineEnd = dataStart;
        while (lineEnd < Text.Length)
        {
            var lineStart = lineEnd + 1;
            lineEnd = Lines.EndOf(Text, lineStart);
            if (Text[lineStart..lineEnd].Trim(Lines.Blanks).SequenceEqual(@"\."u8))
            {
                return lineEnd;
            }
        }

        return null;
    }

    private void EndStatement(string name, TextSpan command)
    {
        if (name == "gexec")
        {
            script.AddOpaqueStep(command.Start, @"psql's \gexec runs SQL that a query builds");
        }

        script.EndStatement(command);
    }

    /// <summary>Records what a command means for the script. Returns false when psql has no such command.</summary>
    private bool TryFollow(string name, int start, TextSpan arguments, bool betweenStatements)
    {
        switch (name)
        {
            case "set" or "unset":
                SetVariable(arguments, isValueCertain: name == "set" && !branches.IsInside);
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

    private void SetVariable(TextSpan arguments, bool isValueCertain)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var written = Encoding.UTF8.GetString(arguments.Of(Text)).TrimEnd('\\');
        var nameAndValue = written.Split([' ', '\t'], 2, Tidy);
        if (nameAndValue.Length == 0)
        {
            return;
        }

        var writtenValue = nameAndValue.Length > 1 ? nameAndValue[1] : "";
        placeholders.Values.SetPsqlVariable(nameAndValue[0], isValueCertain ? LiteralValue(writtenValue) : null);
    }

    /// <summary>
    /// The arguments joined into one value, so <c>'a b' c</c> gives <c>a bc</c>. Null when the value depends on the
    /// shell's output, on escapes or on other variables.
    /// </summary>
    private static string? LiteralValue(string written)
    {
        // Quoted and unquoted parts alternate. Between two quoted parts, an empty one is a doubled quote.
        var parts = written.Split('\'');
        var hasUnclosedQuote = parts.Length % 2 == 0;
        if (hasUnclosedQuote || written.Contains('\\'))
        {
            return null;
        }

        var value = new StringBuilder();
        foreach (var (index, part) in parts.Index())
        {
            var isQuoted = index % 2 == 1;
            var isDoubledQuote = part == "" && index > 0 && index < parts.Length - 1;
            if (isQuoted)
            {
                value.Append(part);
            }
            else if (part.AsSpan().ContainsAny("`:"))
            {
                return null;
            }
            else
            {
                value.Append(isDoubledQuote ? "'" : string.Concat(part.Split(' ', '\t')));
            }
        }

        return value.ToString();
    }

    // Whatever its source, "\copy users from 'users.csv'" loads rows. It becomes "COPY users from stdin;", which
    // tells the analysis the same.
    private int TranslateCopy(TextSpan command, int nameEnd)
    {
        var text = Text[..command.End];
        var lexer = new SqlLexer(text, nameEnd);
        var token = lexer.NextSignificant();
        var copiesQuery = lexer.IsSymbol(token, '(');
        while (token.Kind != TokenKind.End && !lexer.IsWord(token, "from"u8) && !lexer.IsWord(token, "to"u8))
        {
            token = lexer.NextSignificant();
        }

        var loadsRows = !copiesQuery && lexer.IsWord(token, "from"u8);
        if (!loadsRows)
        {
            script.Blank(command);
            return command.End;
        }

        var dataFollows = lexer.IsWord(lexer.NextSignificant(), "stdin"u8);
        script.Replace(new TextSpan(command.Start, nameEnd), "COPY");
        placeholders.TranslateAll(text, new TextSpan(nameEnd, token.Start), isBody: false);
        script.Replace(new TextSpan(token.End, command.End), " stdin;");
        return dataFollows ? SkipCopyData(command.End) : command.End;
    }
}

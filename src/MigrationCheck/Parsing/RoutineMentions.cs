using System.Collections.Concurrent;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing;

/// <summary>
/// Spares the parser the statements that only say who owns a function or may call it. A dump has four or five of them
/// for each function, and they all mean the same to the replay: the function exists. So the parser reads the first one
/// for each way of writing a function, and the others share the result. Safe to call from any thread.
/// </summary>
internal sealed class RoutineMentions
{
    private static readonly StatementClauses NoClauses = new();

    private readonly ConcurrentDictionary<string, NameUses?> _namesByFunction = new(StringComparer.Ordinal);

    /// <returns>Null for any other statement, and for one that may not parse.</returns>
    public Statement? TryRead(SqlText statement)
    {
        if (FunctionIn(statement) is not { } function)
        {
            return null;
        }

        var names = _namesByFunction.GetOrAdd(function.ToString(), static (_, text) => NamesIn(text), statement);
        return names is null ? null : new Statement(statement, Operations: []) { Names = names, Clauses = NoClauses };
    }

    private static NameUses? NamesIn(SqlText statement) =>
        ScriptParser.Parse(statement).ToList() is [{ Operations: [] } parsed] ? parsed.Names : null;

    /// <summary>
    /// The <c>f(int)</c> of <c>GRANT ALL ON FUNCTION f(int) TO a, b</c>, of the like REVOKE, or of
    /// <c>ALTER FUNCTION f(int) OWNER TO a</c>. It is only given if all the text around it is surely valid.
    /// </summary>
    private static SqlText? FunctionIn(SqlText statement)
    {
        var lexer = statement.Lexer;
        var verb = lexer.NextSignificant();
        var isAlter = lexer.IsWord(verb, "alter"u8);
        var isRevoke = lexer.IsWord(verb, "revoke"u8);
        var changesPrivilege = (isRevoke || lexer.IsWord(verb, "grant"u8)) && TakePrivilege(ref lexer);
        if (!(isAlter || changesPrivilege) || !Take(ref lexer, "function"u8))
        {
            return null;
        }

        var start = lexer.Position;
        if (!TakeNameWithArguments(ref lexer))
        {
            return null;
        }

        var function = statement.From(start).Until(lexer.Position);
        var endsWell = isAlter
            ? Take(ref lexer, "owner"u8) && Take(ref lexer, "to"u8) && TakeRole(ref lexer, statement)
            : Take(ref lexer, isRevoke ? "from"u8 : "to"u8) && TakeRoles(ref lexer, statement);
        return endsWell && lexer.NextSignificant().Kind == TokenKind.End ? function : null;
    }

    private static bool Take(ref SqlLexer lexer, ReadOnlySpan<byte> keyword) =>
        lexer.IsWord(lexer.NextSignificant(), keyword);

    private static bool TakePrivilege(ref SqlLexer lexer)
    {
        var privilege = lexer.NextSignificant();
        var isKnown = lexer.IsWord(privilege, "all"u8) || lexer.IsWord(privilege, "execute"u8);
        return isKnown && Take(ref lexer, "on"u8);
    }

    /// <summary>Reads <c>name(...)</c> or <c>schema.name(...)</c>. The parser judges what the parts are.</summary>
    private static bool TakeNameWithArguments(ref SqlLexer lexer)
    {
        lexer.NextSignificant();
        var token = lexer.NextSignificant();
        if (lexer.IsSymbol(token, '.'))
        {
            lexer.NextSignificant();
            token = lexer.NextSignificant();
        }

        var depth = lexer.ParenthesisDepthChange(token);
        var hasArguments = depth == 1;
        while (depth > 0 && token.Kind != TokenKind.End)
        {
            token = lexer.NextSignificant();
            depth += lexer.ParenthesisDepthChange(token);
        }

        return hasArguments && depth == 0;
    }

    private static bool TakeRoles(ref SqlLexer lexer, SqlText statement)
    {
        while (TakeRole(ref lexer, statement))
        {
            var next = lexer.NextSignificant();
            if (!lexer.IsSymbol(next, ','))
            {
                return next.Kind == TokenKind.End;
            }
        }

        return false;
    }

    /// <summary>Only a plain name counts, with or without quotes. The grammar refuses the name <c>none</c>.</summary>
    private static bool TakeRole(ref SqlLexer lexer, SqlText statement)
    {
        var written = (statement with { Span = lexer.NextSignificant().Span }).ToString();
        var name = written is ['"', .. var quoted, '"'] ? quoted : written;
        return name.All(char.IsAscii) && !Identifier.NeedsQuotes(name.ToLowerInvariant());
    }
}

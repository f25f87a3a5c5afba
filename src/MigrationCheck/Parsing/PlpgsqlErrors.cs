using MigrationCheck.Diagnostics;

namespace MigrationCheck.Parsing;

/// <summary>
/// Sorts the complaints of the PL/pgSQL parser. It has no catalog and takes every type that is not built in for a row,
/// so it also rejects some valid code. Only the complaints that no type can cause are believed.
/// </summary>
internal static class PlpgsqlErrors
{
    private const string UnknownVariable = " is not a known variable";

    private static readonly (string Start, string SqlState)[] Believed =
    [
        ("syntax error", SqlStates.SyntaxError),
        ("missing \"", SqlStates.SyntaxError),
        ("missing expression", SqlStates.SyntaxError),
        ("missing data type declaration", SqlStates.SyntaxError),
        ("incomplete data type declaration", SqlStates.SyntaxError),
        ("unterminated ", SqlStates.SyntaxError),
        ("mismatched parentheses", SqlStates.SyntaxError),
        ("unexpected end of function definition", SqlStates.SyntaxError),
        ("duplicate declaration", SqlStates.SyntaxError),
        ("INTO specified more than once", SqlStates.SyntaxError),
        ("too few parameters specified for RAISE", SqlStates.SyntaxError),
        ("too many parameters specified for RAISE", SqlStates.SyntaxError),
        ("EXIT cannot be used outside a loop", SqlStates.SyntaxError),
        ("CONTINUE cannot be used outside a loop", SqlStates.SyntaxError),
        ("end label ", SqlStates.SyntaxError),
        ("there is no label ", SqlStates.SyntaxError),
        ("RETURN cannot have a parameter in a procedure", SqlStates.SyntaxError),
        ("RETURN cannot have a parameter in function", SqlStates.DatatypeMismatch),
        ("cannot use RETURN QUERY in a non-SETOF function", SqlStates.DatatypeMismatch),
        ("cannot use RETURN NEXT in a non-SETOF function", SqlStates.DatatypeMismatch),
        ("unrecognized exception condition", SqlStates.UndefinedObject),
    ];

    /// <summary>Whether a server would reject the body too.</summary>
    public static bool IsGenuine(string error, SqlText body)
    {
        // With a dot, the name is a field of a row whose type the parser does not know.
        if (error.EndsWith(UnknownVariable, StringComparison.Ordinal))
        {
            return !error.Contains('.', StringComparison.Ordinal);
        }

        // In "FOR mood, total IN", a first variable of an enum type is taken for a row, which must stand alone.
        if (error == "syntax error at or near \",\"" && LoopsOverSeveralVariables(body))
        {
            return false;
        }

        return SqlStateOf(error) is not null;
    }

    /// <summary>Null for a complaint that is not listed.</summary>
    public static string? SqlStateOf(string error) =>
        Array.Find(Believed, kind => error.StartsWith(kind.Start, StringComparison.Ordinal)).SqlState;

    private static bool LoopsOverSeveralVariables(SqlText body)
    {
        var lexer = body.Lexer;
        var isAmongTargets = false;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsWord(token, "for"u8) || lexer.IsWord(token, "foreach"u8))
            {
                isAmongTargets = true;
            }
            else if (lexer.IsWord(token, "in"u8) || lexer.IsSymbol(token, ';'))
            {
                isAmongTargets = false;
            }
            else if (isAmongTargets && lexer.IsSymbol(token, ','))
            {
                return true;
            }
        }

        return false;
    }
}

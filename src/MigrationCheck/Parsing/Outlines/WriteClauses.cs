using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Outlines;

/// <summary>The text of the clauses of an INSERT, UPDATE or DELETE. A clause that is not there is null.</summary>
internal sealed class WriteClauses
{
    private readonly SqlText _body;

    private WriteClauses(SqlText statement, SqlOutline outline, DataOperation write)
    {
        Outline = outline;
        var command = write switch
        {
            Insert => "insert"u8,
            Update => "update"u8,
            _ => "delete"u8,
        };
        var start = statement.Find(command)?.Start ?? statement.Span.Start;
        var end = outline.ConflictClause ?? statement.Span.End;
        _body = statement.From(start).Until(end).Before("returning"u8).Trim();
        if (statement.Until(start).Trim() is { Span.Length: > 0 } with)
        {
            With = with;
        }
    }

    public SqlOutline Outline { get; }

    /// <summary>The WITH clause, keyword included.</summary>
    public SqlText? With { get; }

    /// <summary>The condition of an UPDATE or DELETE.</summary>
    public SqlText? Where => _body.After("where"u8);

    /// <summary>The other tables of an UPDATE.</summary>
    public SqlText? From => _body.Before("where"u8).After("from"u8);

    /// <summary>The other tables of a DELETE.</summary>
    public SqlText? Using => _body.Before("where"u8).After("using"u8);

    /// <returns>
    /// Null when the text is not that of the write alone, as in PL/pgSQL's <c>RETURNING ... INTO</c>.
    /// </returns>
    public static WriteClauses? Of(SqlText statement, DataOperation write) =>
        SqlOutline.Of(statement) is { } outline ? new WriteClauses(statement, outline, write) : null;

    /// <returns>Null when the value has no text of its own, as in <c>SET (a, b) = (SELECT ...)</c>.</returns>
    public SqlText? ValueOf(Assignment assignment)
    {
        if (assignment.Location is not { } start || !_body.Span.Contains(start))
        {
            return null;
        }

        // The item is the column's name, an equals sign, and the value.
        var item = _body.Before("where"u8).Before("from"u8).From(start).ListItem();
        var lexer = item.Lexer;
        lexer.NextSignificant();
        var afterName = lexer.NextSignificant();
        return item.From(afterName.Start).AsSpan().StartsWith("="u8) ? item.From(afterName.Start + 1).Trim() : null;
    }

    /// <summary>The query or VALUES list of an INSERT.</summary>
    public SqlText SourceOf(Insert insert)
    {
        var lexer = _body.Lexer;
        lexer.NextSignificant();
        lexer.NextSignificant();
        lexer.NextSignificant();

        // After INSERT INTO and a name come the rest of a dotted name, an alias, and the list of columns.
        var token = lexer.NextSignificant();
        while (lexer.IsSymbol(token, '.') || lexer.IsWord(token, "as"u8))
        {
            lexer.NextSignificant();
            token = lexer.NextSignificant();
        }

        if (insert.Columns.Count == 0)
        {
            return _body.From(token.Start);
        }

        var columns = _body.From(token.Start).Parenthesized();
        lexer.Position = columns.Span.End;
        var closingParenthesis = lexer.NextSignificant();
        return _body.From(closingParenthesis.End).Trim();
    }

    /// <summary>The values of each row that an INSERT lists.</summary>
    public SqlText[][] RowsOf(Insert insert)
    {
        var rows = SourceOf(insert).After("values"u8)?.SplitAtCommas() ?? [];
        return [.. rows.Select(row => row.Parenthesized().SplitAtCommas())];
    }
}

using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Judging;

/// <param name="Text">A bare word in lower case, or the token as written.</param>
internal readonly record struct Word(string Text, Token Token)
{
    public bool IsName => Token.Kind is TokenKind.Word or TokenKind.QuotedName;

    public string Name => Token.Kind == TokenKind.QuotedName ? Text.Trim('"') : Text;
}

/// <summary>One statement, cut from its script but not parsed: what it does is for PostgreSQL to show.</summary>
internal sealed class Step
{
    public Step(MigrationScript script, TextSpan span)
    {
        (Script, Span, Sql) = (script, span, script.Text(span));
        var lexer = new SqlLexer(script.Sql.AsSpan(0, span.End), span.Start);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var text = token.Kind is TokenKind.String or TokenKind.DollarString ? "''" : script.Text(token.Span);
            Words.Add(new Word(token.Kind == TokenKind.Word ? text.ToLowerInvariant() : text, token));
        }
    }

    public MigrationScript Script { get; }

    public TextSpan Span { get; }

    public string Sql { get; }

    public List<Word> Words { get; } = [];

    public int Line => Script.Locate(Span.Start).Line;

    public bool Begins => StartsWith("begin") || StartsWith("start", "transaction");

    public bool Ends => (WordAt(0) is "commit" or "end" or "abort" or "rollback") && !Has("to");

    public bool IsAlterTable => StartsWith("alter", "table");

    public bool CreatesIndex => StartsWith("create", "index") || StartsWith("create", "unique", "index");

    /// <summary>It changes the definition of something that may hold rows, and does nothing else.</summary>
    public bool Redefines => WordAt(0) is "alter" or "reindex" || CreatesIndex;

    /// <summary>It builds or drops an index, or detaches a partition, in several transactions.</summary>
    public bool IsConcurrent => Has("concurrently") && (Redefines || StartsWith("drop", "index"));

    /// <summary>It can neither read, rewrite nor remove a table.</summary>
    public bool IsInert =>
        WordAt(0) is "comment" or "grant" or "revoke" or "set" or "reset"
        || (
            WordAt(0) == "create"
            && WordAt(WordAt(1) == "or" ? 3 : 1)
                is "function"
                    or "procedure"
                    or "view"
                    or "policy"
                    or "trigger"
                    or "type"
                    or "sequence"
        );

    /// <summary>It reaches outside its database: other databases, roles, the server's settings or its files.</summary>
    public bool IsServerWide =>
        WordAt(0) switch
        {
            "create" or "alter" or "drop" => WordAt(1)
                is "database"
                    or "role"
                    or "user"
                    or "group"
                    or "tablespace"
                    or "subscription"
                    or "system"
                    or "owned",
            "grant" or "revoke" => !Has("on") || WordAt(IndexOf("on") + 1) is "database" or "tablespace" or "parameter",
            "comment" => WordAt(2) is "database" or "role" or "tablespace",
            "copy" or "load" or "reassign" => true,
            _ => false,
        };

    /// <summary>The table of an ALTER TABLE, as written.</summary>
    public string? AlteredTable =>
        IsAlterTable && TableName() is var (first, last) && last < Words.Count
            ? Script.Text(new TextSpan(Words[first].Token.Start, Words[last].Token.End))
            : null;

    /// <summary>For a subcommand of ALTER TABLE that changes a column's type, that column.</summary>
    public string? RetypedColumn =>
        (WordAt(1) == "column" ? 2 : 1) is var at
        && StartsWith("alter")
        && (WordAt(at + 1) == "type" || WordAt(at + 2) == "data")
            ? Words[at].Name
            : null;

    /// <summary>The subcommands of an ALTER TABLE, or else the statement itself.</summary>
    public List<Step> Pieces =>
        AlteredTable is null
            ? [this]
            : StatementSplitter
                .SplitAtCommas(Script.Sql, new TextSpan(HeadEnd, Span.End))
                .FindAll(span => span.Start >= 0)
                .ConvertAll(span => new Step(Script, span));

    private int HeadEnd => Words[TableName().Last + (WordAt(TableName().Last + 1) == "*" ? 1 : 0)].Token.End;

    public static List<Step> Of(MigrationScript script, TextSpan range) =>
        StatementSplitter.Split(script.Sql, range).ConvertAll(span => new Step(script, span));

    public static List<Step> Of(MigrationScript script) =>
        [.. script.Sections.SelectMany(section => Of(script, section.Span))];

    public static Step Parse(string sql) =>
        new(MigrationScript.FromSql(sql), new TextSpan(0, Encoding.UTF8.GetByteCount(sql)));

    public string? WordAt(int index) => index >= 0 && index < Words.Count ? Words[index].Text : null;

    public int IndexOf(string word) => Words.FindIndex(candidate => candidate.Text == word);

    public bool Has(string word) => IndexOf(word) >= 0;

    public bool StartsWith(params ReadOnlySpan<string> words) =>
        words.ToArray().Index().All(word => WordAt(word.Index) == word.Item);

    /// <summary>Also looks inside strings, and so inside a DO block.</summary>
    public bool Mentions(string name) => Names.OccursIn(Sql, name);

    /// <summary>This ALTER TABLE with only some of its subcommands.</summary>
    public string With(IEnumerable<Step> pieces) =>
        $"{Script.Text(new TextSpan(Span.Start, HeadEnd))} {string.Join(", ", pieces.Select(piece => piece.Sql))}";

    /// <summary>The statement with one range of its script replaced.</summary>
    public string Replacing(TextSpan range, string text) =>
        Script.Text(new TextSpan(Span.Start, range.Start)) + text + Script.Text(new TextSpan(range.End, Span.End));

    /// <summary>Where a statement inside this one stands, such as one in a DO block; the whole statement when it cannot be found.</summary>
    public TextSpan Find(string inner) =>
        Encoding.UTF8.GetBytes(inner) is var bytes && Span.Of(Script.Sql).IndexOf(bytes) is >= 0 and var at
            ? new TextSpan(at, at + bytes.Length).Shift(Span.Start)
            : Span;

    private (int First, int Last) TableName()
    {
        var first = WordAt(2) == "if" && WordAt(3) == "exists" ? 4 : 2;
        first += WordAt(first) == "only" ? 1 : 0;
        var last = first;
        while (WordAt(last + 1) == ".")
        {
            last += 2;
        }

        return (first, last);
    }
}

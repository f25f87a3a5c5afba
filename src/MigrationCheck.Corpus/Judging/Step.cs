using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Corpus.Judging;

/// <summary>One token of a statement.</summary>
/// <param name="Text">A bare word in lower case, <c>''</c> for any string, or else the token as written.</param>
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
        Script = script;
        Span = span;
        Sql = script.Text(span);
        var lexer = new SqlLexer(script.Sql.AsSpan(0, span.End), span.Start);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var text = token.Kind switch
            {
                TokenKind.String or TokenKind.DollarString => "''",
                TokenKind.Word => script.Text(token.Span).ToLowerInvariant(),
                _ => script.Text(token.Span),
            };
            Words.Add(new Word(text, token));
        }
    }

    public MigrationScript Script { get; }

    public TextSpan Span { get; }

    public string Sql { get; }

    public List<Word> Words { get; } = [];

    public int Line => Script.Locate(Span.Start).Line;

    public bool BeginsTransaction => StartsWith("begin") || StartsWith("start", "transaction");

    // ROLLBACK TO a savepoint stays in the transaction.
    public bool EndsTransaction => (WordAt(0) is "commit" or "end" or "abort" or "rollback") && !Has("to");

    public bool ControlsTransaction => BeginsTransaction || EndsTransaction;

    public bool IsRename => StartsWith("alter") && Has("rename");

    public bool IsAlterTable => StartsWith("alter", "table");

    public bool CreatesIndex => StartsWith("create", "index") || StartsWith("create", "unique", "index");

    /// <summary>It changes the definition of something that may hold rows, and does nothing else.</summary>
    public bool Redefines => WordAt(0) is "alter" or "reindex" || CreatesIndex;

    /// <summary>It inserts, updates, deletes or copies rows, or is a DO block that may.</summary>
    public bool Writes =>
        WordAt(0) switch
        {
            "insert" or "update" or "delete" or "merge" => true,
            "create" => !IsInert && Has("table") && Has("select"),
            "do" => Mentions("insert into")
                || Mentions("delete from")
                || (Mentions("update") && !Mentions("on update")),
            "grant" or "revoke" or "alter" => false,
            _ => Has("into") || (Has("update") && Has("set")) || (Has("delete") && Has("from")),
        };

    /// <summary>It builds or drops an index, or detaches a partition, in several transactions.</summary>
    public bool IsConcurrent => Has("concurrently") && (Redefines || StartsWith("drop", "index"));

    /// <summary>It can neither read, rewrite nor remove a table.</summary>
    public bool IsInert =>
        WordAt(0) switch
        {
            "comment" or "grant" or "revoke" or "set" or "reset" => true,
            "create" => HoldsNoRows(CreatedKind),
            _ => false,
        };

    /// <summary>It reaches outside its database: other databases, roles, the server's settings or its files.</summary>
    public bool IsServerWide =>
        WordAt(0) switch
        {
            "create" or "alter" or "drop" => IsServerWideKind(WordAt(1)),
            "grant" or "revoke" => IsServerWideGrant(),
            "comment" => WordAt(2) is "database" or "role" or "tablespace",
            "copy" or "load" or "reassign" => true,
            _ => false,
        };

    /// <summary>The table of an ALTER TABLE, as written.</summary>
    public string? AlteredTable
    {
        get
        {
            if (!IsAlterTable)
            {
                return null;
            }

            var (first, last) = WordsOfTableName();
            return last < Words.Count
                ? Script.Text(new TextSpan(Words[first].Token.Start, Words[last].Token.End))
                : null;
        }
    }

    /// <summary>For a subcommand <c>ALTER [COLUMN] name [SET DATA] TYPE</c>, the column's name.</summary>
    public string? RetypedColumn
    {
        get
        {
            var name = WordAt(1) == "column" ? 2 : 1;
            var changesType = StartsWith("alter") && (WordAt(name + 1) == "type" || WordAt(name + 2) == "data");
            return changesType ? Words[name].Name : null;
        }
    }

    /// <summary>The subcommands of an ALTER TABLE, or else the statement itself.</summary>
    public List<Step> Pieces
    {
        get
        {
            if (AlteredTable is null)
            {
                return [this];
            }

            var spans = StatementSplitter.SplitAtCommas(Script.Sql, new TextSpan(EndOfTableName(), Span.End));
            return spans.FindAll(span => span.Start >= 0).ConvertAll(span => new Step(Script, span));
        }
    }

    /// <summary>The word after CREATE or CREATE OR REPLACE.</summary>
    private string? CreatedKind => WordAt(1) == "or" ? WordAt(3) : WordAt(1);

    public static List<Step> Of(MigrationScript script, TextSpan range) =>
        StatementSplitter.Split(script.Sql, range).ConvertAll(span => new Step(script, span));

    public static List<Step> Of(MigrationScript script) =>
        [.. script.Sections.SelectMany(section => Of(script, section.Span))];

    public static Step Parse(string sql) =>
        new(MigrationScript.FromSql(sql), new TextSpan(0, Encoding.UTF8.GetByteCount(sql)));

    public string? WordAt(int index) => index >= 0 && index < Words.Count ? Words[index].Text : null;

    public int IndexOf(string word) => Words.FindIndex(candidate => candidate.Text == word);

    public bool Has(string word) => IndexOf(word) >= 0;

    public bool StartsWith(params ReadOnlySpan<string> words)
    {
        for (var index = 0; index < words.Length; index++)
        {
            if (WordAt(index) != words[index])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the name occurs anywhere in the text, even in a string or a DO block.</summary>
    public bool Mentions(string name) => Names.OccursIn(Sql, name);

    /// <summary>This ALTER TABLE with only some of its subcommands.</summary>
    public string WithOnly(IEnumerable<Step> pieces)
    {
        var head = Script.Text(new TextSpan(Span.Start, EndOfTableName()));
        return $"{head} {string.Join(", ", pieces.Select(piece => piece.Sql))}";
    }

    /// <summary>The statement with one range of its script replaced.</summary>
    public string Replacing(TextSpan range, string text) =>
        Script.Text(new TextSpan(Span.Start, range.Start)) + text + Script.Text(new TextSpan(range.End, Span.End));

    /// <summary>Where an inner statement stands, as in a DO block; the whole statement if it is not found.</summary>
    public TextSpan Find(string inner)
    {
        var bytes = Encoding.UTF8.GetBytes(inner);
        var offset = Span.Of(Script.Sql).IndexOf(bytes);
        return offset < 0 ? Span : new TextSpan(offset, offset + bytes.Length).Shift(Span.Start);
    }

    private static bool HoldsNoRows(string? kind) =>
        kind is "function" or "procedure" or "view" or "policy" or "trigger" or "type" or "sequence";

    private static bool IsServerWideKind(string? kind) =>
        kind is "database" or "role" or "user" or "group" or "tablespace" or "subscription" or "system" or "owned";

    private bool IsServerWideGrant()
    {
        var grantsRole = !Has("on");
        return grantsRole || WordAt(IndexOf("on") + 1) is "database" or "tablespace" or "parameter";
    }

    /// <summary>The offset after the table's name, and after the star in <c>ALTER TABLE name *</c>.</summary>
    private int EndOfTableName()
    {
        var last = WordsOfTableName().Last;
        if (WordAt(last + 1) == "*")
        {
            last++;
        }

        return Words[last].Token.End;
    }

    /// <summary>Finds <c>schema.name</c> in <c>ALTER TABLE [IF EXISTS] [ONLY] schema.name</c>.</summary>
    private (int First, int Last) WordsOfTableName()
    {
        var first = WordAt(2) == "if" && WordAt(3) == "exists" ? 4 : 2;
        if (WordAt(first) == "only")
        {
            first++;
        }

        var last = first;
        while (WordAt(last + 1) == ".")
        {
            last += 2;
        }

        return (first, last);
    }
}

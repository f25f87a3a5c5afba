using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Outlines;

/// <summary>A table that a statement names.</summary>
/// <param name="IsPlain">It is read without ONLY, and without new names for its columns.</param>
internal sealed record TableUse(QualifiedName Name, TextSpan Span, bool HasAlias, bool IsPlain);

/// <summary>A column that a statement names.</summary>
/// <param name="Name">Null for <c>*</c>.</param>
internal sealed record ColumnUse(string? Name, int Offset, bool IsQualified, bool IsOnlyTestedForNull);

/// <summary>A function that a statement calls.</summary>
/// <param name="LastText">Its last argument, if that is a quoted constant.</param>
internal sealed record FunctionUse(QualifiedName Name, TextSpan Span, string? LastText);

/// <summary>A type that a statement casts to.</summary>
/// <param name="Length">Its first modifier, or 0.</param>
internal sealed record TypeUse(QualifiedName Name, TextSpan Span, int Length);

/// <summary>
/// Everything that one statement names, read from every node of its parse tree. The typed operations leave out what
/// the replay does not need; this leaves out nothing. Offsets are those of the statement's source.
/// </summary>
internal sealed class SqlOutline
{
    private readonly SqlText _text;

    private SqlOutline(SqlText text) => _text = text;

    /// <summary>The tables, without the WITH queries that are read like tables.</summary>
    public List<TableUse> Tables { get; } = [];

    public List<ColumnUse> Columns { get; } = [];

    public List<FunctionUse> Functions { get; } = [];

    public List<TypeUse> Types { get; } = [];

    /// <summary>The quoted constants.</summary>
    public List<string> Texts { get; } = [];

    public HashSet<QualifiedName> Operators { get; } = [];

    public HashSet<string> CommonTables { get; } = [];

    /// <summary>The columns that joins name with USING.</summary>
    public HashSet<string> JoinColumns { get; } = [];

    /// <summary>The names that the statement itself gives to columns.</summary>
    public HashSet<string> OwnColumns { get; } = [];

    /// <summary>The kinds of node and the fields in its parse tree, such as <c>FuncCall</c> and <c>over</c>.</summary>
    public HashSet<string> Syntax { get; } = [];

    /// <inheritdoc cref="ValueGrowth"/>
    public double Growth { get; private set; }

    /// <summary>Where ON CONFLICT starts, if the statement is an INSERT that has it.</summary>
    public int? ConflictClause { get; private set; }

    /// <returns>Null unless the text is exactly one statement.</returns>
    public static SqlOutline? Of(SqlText text)
    {
        const int MaxDepth = 400;
        using var parsed = PostgresParser.Parse(text.AsSpan());
        if (parsed.Tree is null || parsed.Tree.Root["stmts"u8].Count != 1)
        {
            return null;
        }

        var statement = parsed.Tree.Root["stmts"u8].First["stmt"u8];
        if (IsDeeperThan(MaxDepth, statement))
        {
            return null;
        }

        var outline = new SqlOutline(text) { Growth = ValueGrowth.Of(statement) };
        outline.Read(statement, isTestedForNull: false);
        outline.Tables.RemoveAll(table => table.Name.Schema is null && outline.CommonTables.Contains(table.Name.Name));
        return outline;
    }

    /// <summary>The statement's <see cref="PlanSize"/>. Few callers need it, so it is worked out on demand.</summary>
    public double MeasurePlan()
    {
        using var parsed = PostgresParser.Parse(_text.AsSpan());
        return parsed.Tree is { } tree ? PlanSize.Of(tree.Root["stmts"u8].First["stmt"u8]) : double.PositiveInfinity;
    }

    private static bool IsDeeperThan(int depth, Node node)
    {
        foreach (var child in node)
        {
            if (depth == 0 || IsDeeperThan(depth - 1, child))
            {
                return true;
            }
        }

        return false;
    }

    private static QualifiedName NameOf(Node parts) => QualifiedName.Of(parts.Strings());

    private void Read(Node parent, bool isTestedForNull)
    {
        foreach (var node in parent)
        {
            var key = node.Key;
            if (key != "")
            {
                Syntax.Add(key);
            }

            Note(key, node, isTestedForNull);
            Read(node, isTestedForNull: key == "NullTest" || (isTestedForNull && key == "arg"));
        }
    }

    private void Note(string key, Node node, bool isTestedForNull)
    {
        switch (key)
        {
            case "RangeVar":
                NoteTable(node);
                break;
            case "ColumnRef":
                NoteColumn(node, isTestedForNull);
                break;
            case "A_Const" when node["sval"u8].Exists:
                Texts.Add(node["sval"u8]["sval"u8].Text);
                break;
            case "FuncCall":
                NoteFunction(node);
                break;
            case "typeName":
                var length = node["typmods"u8].First.Unwrapped["ival"u8]["ival"u8].Integer;
                Types.Add(new TypeUse(NameOf(node["names"u8]), NameAt(node), length));
                break;
            case "A_Expr":
                Operators.Add(NameOf(node["name"u8]));
                break;
            case "operName":
                Operators.Add(NameOf(node));
                break;
            case "ctename":
                CommonTables.Add(node.Text);
                break;
            case "usingClause":
                JoinColumns.UnionWith(node.Strings());
                break;
            case "colnames" or "aliascolnames":
                OwnColumns.UnionWith(node.Strings());
                break;
            case "ResTarget" when node["name"u8].OptionalText is { } name:
                OwnColumns.Add(name);
                break;
            case "onConflictClause":
                ConflictClause = _text.Span.Start + node.Location;
                break;

            // The parser gives these two no key of their own.
            case "distinctClause" when node.First.First.Exists:
                Syntax.Add("DISTINCT ON");
                break;
            case "indirection" when node.Map(item => item.Kind).Any(kind => kind != "A_Indices"):
                Syntax.Add("field selection");
                break;
        }
    }

    private void NoteTable(Node table)
    {
        var name = new QualifiedName(table["schemaname"u8].OptionalText, table["relname"u8].Text);
        var alias = table["alias"u8];
        var isPlain = table["inh"u8].IsTrue && !alias["colnames"u8].Exists;
        Tables.Add(new TableUse(name, NameAt(table), alias.Exists, isPlain));
    }

    private void NoteColumn(Node column, bool isTestedForNull)
    {
        var parts = column["fields"u8].Map(field => field.Unwrapped["sval"u8].OptionalText);
        var offset = _text.Span.Start + column.Location;
        Columns.Add(new ColumnUse(parts[^1], offset, IsQualified: parts.Length > 1, isTestedForNull));
    }

    private void NoteFunction(Node call)
    {
        var texts = call["args"u8].Map(argument => argument["A_Const"u8]["sval"u8]["sval"u8].OptionalText);
        Functions.Add(new FunctionUse(NameOf(call["funcname"u8]), NameAt(call), texts.LastOrDefault()));
    }

    /// <summary>The span of the dotted name with which a node starts.</summary>
    private TextSpan NameAt(Node node)
    {
        var lexer = _text.From(_text.Span.Start + node.Location).Lexer;
        var first = lexer.NextSignificant();
        var last = first;
        while (lexer.IsSymbol(lexer.NextSignificant(), '.'))
        {
            last = lexer.NextSignificant();
        }

        return new TextSpan(first.Start, last.End);
    }
}

using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>What the translators of one statement share: its text and the operations found so far.</summary>
internal sealed class TranslationContext(SqlText statement, Abridgement parsed)
{
    public SqlText Text { get; } = statement;

    /// <summary>The text that the parser was given.</summary>
    public Abridgement Parsed { get; } = parsed;

    public ExpressionTranslator Expressions { get; } = new();

    public QueryTranslator Queries => Expressions.Queries;

    public List<Operation> Operations { get; } = [];

    /// <summary>The subcommands of ALTER TABLE, in written order.</summary>
    public IReadOnlyList<SqlText> Subcommands { get; set; } = [];

    /// <summary>Where a node starts in the statement's source.</summary>
    public int OffsetOf(Node node) => Parsed.SourceOffset(node.Location);

    /// <summary>The statement from where a node starts.</summary>
    public SqlText TextFrom(Node node) => Text.From(OffsetOf(node));

    /// <summary>Translates an expression and keeps its text with it. Null when the node is missing.</summary>
    /// <param name="text">Null when it was not found; the whole statement then stands in for it.</param>
    public WrittenExpr? WrittenExpression(Node expression, SqlText? text) =>
        expression.Exists ? new WrittenExpr(Expressions.Translate(expression), text ?? Text) : null;

    public void Add(Operation operation) => Operations.Add(operation);

    /// <summary>Notes that the statement uses syntax which came with that major version of PostgreSQL.</summary>
    public void RequireVersion(int version, string feature) => Add(new NewerSyntax(feature, version));

    /// <summary>Adds an operation that may touch only some rows, or none, and so proves nothing.</summary>
    public void AddUncertain(Operation operation) =>
        Add(new Branch(OtherExpr.Unknown, Then: [new Statement(Text, [operation])], Else: []));

    /// <summary>Removes the operations from an index on, and returns them.</summary>
    public List<Operation> TakeOperationsFrom(int index)
    {
        var taken = Operations[index..];
        Operations.RemoveRange(index, taken.Count);
        return taken;
    }
}

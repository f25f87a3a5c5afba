using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>What the translators of one statement share: its text and the operations found so far.</summary>
/// <param name="origin">The offset in the statement's source of the text that the parser was given.</param>
internal sealed class Translator(SqlText statement, int origin)
{
    public SqlText Text { get; } = statement;

    public ExpressionTranslator Expressions { get; } = new();

    public QueryTranslator Queries => Expressions.Queries;

    public List<Operation> Operations { get; } = [];

    public IReadOnlyList<SqlText> Subcommands { get; set; } = [];

    public int Offset(Node node) => node.Location + origin;

    /// <summary>The statement from where a node starts.</summary>
    public SqlText From(Node node) => Text.From(Offset(node));

    public WrittenExpr? Written(Node expression, SqlText? text) =>
        expression.Exists ? new WrittenExpr(Expressions.Translate(expression), text ?? Text) : null;

    public void Add(Operation operation) => Operations.Add(operation);

    public void AddWhen(bool condition, Operation operation)
    {
        if (condition)
        {
            Add(operation);
        }
    }

    public void NeedsVersionWhen(bool condition, string feature, int version)
    {
        if (condition)
        {
            Add(new NewerSyntax(feature, version));
        }
    }

    /// <summary>Adds operations that touch only some rows, or none, and so prove nothing.</summary>
    public void AddUncertain(IReadOnlyList<Operation> operations) =>
        Add(new Branch(OtherExpr.Unknown, [new Statement(Text, operations)], []));
}

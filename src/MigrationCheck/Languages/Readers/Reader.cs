using System.Globalization;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers the tree of one file to the shared form. Each language has a subclass.</summary>
internal abstract class Reader
{
    /// <summary>The modules that the file names in imports, so that they can be fetched ahead.</summary>
    public List<string> Imports { get; } = [];

    public static Reader For(Language language) =>
        language switch
        {
            Language.Python => new PythonReader(),
            Language.Ruby => new RubyReader(),
            Language.JavaScript => new ScriptReader(),
            _ => new CSharpReader(),
        };

    public static Form Text(string text) => new CharactersForm(text, IsVerbatim: false);

    public static Form Declare(string name, Form value) => new AssignForm(new NameForm(name), value, Declares: true);

    public static Form Not(Form operand) => new OperatorForm("not", [operand]);

    public virtual Form ReadFile(TreeNode root) => Statements(root.Parts);

    /// <summary>A node that is not there reads as null.</summary>
    public Form Read(TreeNode? node)
    {
        if (node is null)
        {
            return new LiteralForm(Value.Null);
        }

        var form = Lower(node) ?? new UnknownForm(ReadAll(node.Parts));
        return form.Span == default ? form with { Span = node.Span } : form;
    }

    public List<Form> ReadAll(IEnumerable<TreeNode> nodes) => [.. nodes.Where(node => node.IsPart).Select(Read)];

    public Form? ReadOptional(TreeNode? node) => node is null ? null : Read(node);

    public BlockForm Statements(IEnumerable<TreeNode> nodes) => new(ReadAll(nodes).ConvertAll(AsStatement));

    protected static Form AsStatement(Form form) =>
        form switch
        {
            CallForm call => call with { IsStatement = true },
            AwaitForm awaited => awaited with { Value = AsStatement(awaited.Value) },
            _ => form,
        };

    protected static Form Literal(Value value) => new LiteralForm(value);

    protected static Form Number(string written)
    {
        var digits = written.Replace("_", "", StringComparison.Ordinal);
        var isHexadecimal = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        if (isHexadecimal && ulong.TryParse(digits[2..], NumberStyles.AllowHexSpecifier, provider: null, out var whole))
        {
            return Literal(Value.Of(whole));
        }

        var isDecimal = decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return Literal(isDecimal ? Value.Of(number) : Value.Unknown);
    }

    /// <summary>A node with the fields <c>left</c>, <c>operator</c> and <c>right</c>.</summary>
    protected Form Binary(TreeNode node, string? symbol = null) =>
        new OperatorForm(SharedSymbol(symbol ?? node["operator"]?.Text), [Read(node["left"]), Read(node["right"])]);

    /// <summary>Reads <c>a += b</c> as <c>a = a + b</c>.</summary>
    protected Form CompoundAssignment(TreeNode node) =>
        new AssignForm(Read(node["left"]), Binary(node, node["operator"]?.Text[..^1]), Declares: false);

    protected static string SharedSymbol(string? symbol) =>
        symbol switch
        {
            "&&" => "and",
            "||" => "or",
            "!" => "not",
            "===" => "==",
            "!==" => "!=",
            _ => symbol ?? "",
        };

    /// <summary>Null for a kind of node that is not lowered.</summary>
    protected abstract Form? Lower(TreeNode node);
}

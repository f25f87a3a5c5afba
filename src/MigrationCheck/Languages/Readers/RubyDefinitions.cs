using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Ruby's methods, blocks, classes and modules.</summary>
internal sealed class RubyDefinitions(RubyReader reader)
{
    /// <summary>The code being lowered is in a block, and not directly in a method or class.</summary>
    public bool IsInBlock { get; private set; }

    public Form? Lower(TreeNode node) =>
        node.Type switch
        {
            "method" or "singleton_method" => Method(node),
            "block" or "do_block" => Block(node, node["parameters"]),
            "lambda" => WithReturnPoint(Block(node["body"]!, node["parameters"])),
            "block_argument" => BlockArgument(node.FirstPart),
            "class" or "module" => Class(node),
            "singleton_class" => reader.Body(node["body"]),
            _ => null,
        };

    private Form Method(TreeNode node)
    {
        var name = node["name"]!.Text;
        var function = new FunctionForm(name, Parameters(node["parameters"]), BodyOf(node, isBlock: false))
        {
            IsMethod = true,
            GivesLastValue = true,
            Span = node.Span,
        };
        return Reader.Declare(name, WithReturnPoint(function));
    }

    private static FunctionForm WithReturnPoint(FunctionForm function) =>
        function with
        {
            Body = new ReturnPointForm(function.Body),
        };

    private FunctionForm Block(TreeNode node, TreeNode? parameters)
    {
        // A block without parameters may call its argument "it" or "_1".
        var body = BodyOf(node, isBlock: true);
        if (parameters is null)
        {
            var named = new BlockForm([Reader.Declare("_1", new NameForm("it")), body]);
            return new FunctionForm(Name: null, [new Parameter(new NameForm("it"))], named) { GivesLastValue = true };
        }

        return new FunctionForm(Name: null, Parameters(parameters), body) { GivesLastValue = true };
    }

    /// <summary>Reads <c>&amp;:to_s</c> as <c>{ it.to_s }</c>.</summary>
    private Form BlockArgument(TreeNode? value)
    {
        if (value is not { Type: "simple_symbol" })
        {
            return value is null ? new NameForm(NameForm.Block) : reader.Read(value);
        }

        var item = new NameForm("it");
        var call = new CallForm(new MemberForm(item, value.Text[1..]), []) { IsBare = true, Span = value.Span };
        return new FunctionForm(Name: null, [new Parameter(item)], call) { GivesLastValue = true };
    }

    private Form Class(TreeNode node)
    {
        var written = node["name"]!;
        var name = (written["name"] ?? written).Text;
        var bases = reader.ReadAll(node["superclass"]?.Parts ?? []);
        return Reader.Declare(name, new ClassForm(name, bases, BodyOf(node, isBlock: false)) { Span = node.Span });
    }

    private Form BodyOf(TreeNode node, bool isBlock)
    {
        var wasInBlock = IsInBlock;
        IsInBlock = isBlock;
        var body = reader.Read(node["body"]);
        IsInBlock = wasInBlock;
        return body;
    }

    private List<Parameter> Parameters(TreeNode? list) => [.. (list?.Parts ?? []).Select(ParameterOf)];

    private Parameter ParameterOf(TreeNode node)
    {
        var kind = node.Type switch
        {
            "splat_parameter" or "forward_parameter" => ParameterKind.Rest,
            "hash_splat_parameter" => ParameterKind.NamedRest,
            "keyword_parameter" => ParameterKind.Named,
            "block_parameter" => ParameterKind.Block,
            _ => ParameterKind.Positional,
        };
        return new Parameter(reader.Target(node["name"] ?? node), kind, reader.ReadOptional(node["value"]));
    }
}

using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers the classes, methods and lambdas of C#. Namespaces are ignored.</summary>
internal sealed class CSharpDefinitions(CSharpReader reader)
{
    private static readonly Form Unknown = new LiteralForm(Value.Unknown);

    /// <summary>What a file holds in all its namespaces, with each type before those that may build on it.</summary>
    public static IEnumerable<TreeNode> TopLevel(IEnumerable<TreeNode> nodes) =>
        nodes
            .SelectMany(node => node.Type == "namespace_declaration" ? TopLevel(node["body"]!.Parts) : [node])
            .OrderBy(node => node.Type == "global_statement")
            .ThenBy(node => node.Has("base_list") && !HasModifier(node, "abstract"));

    public Form? Lower(TreeNode node) =>
        node.Type switch
        {
            "class_declaration" => Declare(node, Class(node)),
            "enum_declaration" or "interface_declaration" or "record_declaration" => new BlockForm([]),
            "method_declaration" or "local_function_statement" => Declare(node, Function(node)),
            "constructor_declaration" => Reader.Declare("constructor", Function(node)),
            "property_declaration" => Declare(node, reader.ReadOptional(node["value"]) ?? Unknown),
            "lambda_expression" => Function(node),
            _ => null,
        };

    private static bool HasModifier(TreeNode node, string modifier) =>
        node.Parts.Any(part => part.Type == "modifier" && part.Text == modifier);

    private static Form Declare(TreeNode node, Form value) => Reader.Declare(CSharpReader.NameOf(node["name"]!), value);

    private ClassForm Class(TreeNode node)
    {
        var members = node["body"]?.Parts.ToList() ?? [];
        var inOrder = members
            .OrderByDescending(member => member.Type is "method_declaration" or "class_declaration")
            .ThenByDescending(member => HasModifier(member, "const"));

        // Types are not followed, so there is no telling which of several overloads is meant.
        var overloads = members
            .Where(member => member.Type == "method_declaration")
            .GroupBy(method => method["name"]!.Text)
            .Where(methods => methods.Count() > 1)
            .Select(methods => Reader.Declare(methods.Key, Unknown));
        var bases = node.ChildOfType("base_list")?.Parts.Take(1) ?? [];
        var attributes = node.Parts.Where(part => part.Type == "attribute_list").SelectMany(list => list.Parts);
        var body = new BlockForm([.. reader.ReadAll(inOrder), .. overloads]);
        return new ClassForm(node["name"]!.Text, [.. bases.Select(type => reader.TypeName(type["type"] ?? type))], body)
        {
            Decorators = [.. attributes.Where(part => part.Type == "attribute").Select(Attribute)],
            Span = node.Span,
        };
    }

    private CallForm Attribute(TreeNode node)
    {
        var name = new NameForm(CSharpReader.NameOf(node["name"]!));
        return new CallForm(name, reader.ArgumentsIn(node.ChildOfType("attribute_argument_list"))) { Span = node.Span };
    }

    private Form Function(TreeNode node)
    {
        if (node["body"] is not { } body)
        {
            return Unknown;
        }

        var returnsNothing = (node["returns"] ?? node["type"])?.Text == "void";
        var lowered = returnsNothing ? reader.ForEffect(body) : reader.Read(body);
        return new FunctionForm(node["name"]?.Text, [.. Parameters(node)], lowered)
        {
            IsMethod = node.Type is "method_declaration" or "constructor_declaration",
            GivesLastValue = body.Type != "block",
            Span = node.Span,
        };
    }

    private IEnumerable<Parameter> Parameters(TreeNode function)
    {
        if (function.ChildOfType("implicit_parameter") is { } only)
        {
            yield return new Parameter(reader.Read(only));
        }

        foreach (var part in function.ChildOfType("parameter_list")?.Parts ?? [])
        {
            if (part.Type == "parameter")
            {
                var fallback = part.Has("=") ? reader.Read(part.Children[^1]) : null;

                // The compiler fills in a parameter such as [CallerMemberName].
                yield return new Parameter(
                    reader.Read(part["name"]),
                    Default: part.Has("attribute_list") ? Unknown : fallback
                );
            }
            else if (part.Field == "name")
            {
                // The grammar gives a params array no node of its own.
                yield return new Parameter(reader.Read(part), ParameterKind.Rest);
            }
        }
    }
}

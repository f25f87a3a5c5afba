using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers the ways in which C# makes arrays, collections and objects.</summary>
internal sealed class CSharpCreations(CSharpReader reader)
{
    /// <summary>An array with two dimensions becomes a call of this name, to tell it from an array of arrays.</summary>
    public const string Grid = "<grid>";

    /// <summary>A <c>byte[]</c> becomes a call of this name, to tell it from an array of numbers.</summary>
    public const string Bytes = "<bytes>";

    public Form? Lower(TreeNode node) =>
        node.Type switch
        {
            "array_creation_expression" => Array(node["type"]!, InitializerOf(node)),
            "implicit_array_creation_expression" when node.Has(",") => Marked(Grid, Items(InitializerOf(node))),
            "implicit_array_creation_expression" => Items(InitializerOf(node)),
            "initializer_expression" or "collection_expression" or "tuple_pattern" => Items(node),
            "tuple_expression" when node.Parts.All(part => part["name"] is null) => Items(node),
            "collection_element" or "expression_element" => reader.Read(node.FirstPart),
            "spread_element" => new SpreadForm(reader.Read(node.FirstPart)),
            "anonymous_object_creation_expression" => Anonymous(node),
            "object_creation_expression" => Object(node),
            _ => null,
        };

    private static TreeNode? InitializerOf(TreeNode node) => node.ChildOfType("initializer_expression");

    private static CallForm Marked(string mark, ListForm items) => new(new NameForm(mark), [items]);

    private ListForm Items(TreeNode? node) => new(reader.ReadAll(node?.Parts ?? []));

    private Form Array(TreeNode type, TreeNode? initializer)
    {
        var rank = type["rank"]!;
        if (initializer is null && rank.FirstPart?.Text != "0")
        {
            return new LiteralForm(Value.Unknown);
        }

        if (rank.Has(","))
        {
            return Marked(Grid, Items(initializer));
        }

        return type["type"]!.Text == "byte" ? Marked(Bytes, Items(initializer)) : Items(initializer);
    }

    // Each member is "Name = value", or "x.Name", which keeps its name.
    private MapForm Anonymous(TreeNode node)
    {
        var entries = new List<Form>();
        var tokens = node.Children.Where(child => child.IsPart || child.Type == "=").ToList();
        var position = 0;
        while (position < tokens.Count)
        {
            var isNamed = position + 2 < tokens.Count && tokens[position + 1].Type == "=";
            var valuePosition = isNamed ? position + 2 : position;
            var name = Reader.Text(CSharpReader.NameOf(tokens[position]));
            entries.Add(new PairForm(name, reader.Read(tokens[valuePosition])));
            position = valuePosition + 1;
        }

        return new MapForm(entries);
    }

    private Form? Object(TreeNode node)
    {
        var type = node["type"]!;
        var arguments = reader.ArgumentsIn(node["arguments"]);
        var initializer = InitializerOf(node);
        if (CSharpReader.NameOf(type) is "List" or "HashSet" && arguments.Count == 0)
        {
            return Items(initializer);
        }

        if (initializer is null)
        {
            return new CallForm(reader.TypeName(type), arguments);
        }

        // What an initializer sets is not followed, so the whole object is unknown.
        return arguments.Count == 0 ? new LiteralForm(Value.Unknown) : new UnknownForm(arguments);
    }
}

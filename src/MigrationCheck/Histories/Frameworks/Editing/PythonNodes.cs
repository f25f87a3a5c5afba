using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Editing;

/// <summary>Reads the nodes of Python's tree that edits need.</summary>
internal static class PythonNodes
{
    /// <summary>The statements of a class or a function. One that is an expression is given as that.</summary>
    public static List<TreeNode> StatementsOf(TreeNode? definition) =>
        [.. (definition?["body"]?.Parts ?? []).Select(Unwrapped)];

    /// <summary>The class or function of this name at the top of a file, if there is just one.</summary>
    public static TreeNode? Definition(TreeNode module, string name)
    {
        var definitions = module.Parts.Where(part => part["body"] is not null && part["name"]?.Text == name).ToList();
        return definitions is [var only] ? only : null;
    }

    /// <summary>For <c>op.execute(...)</c>, this is <c>execute</c>. Null for a node that is no call.</summary>
    public static string? CalledName(TreeNode node)
    {
        var function = node.Type == "call" ? node["function"] : null;
        return (function?["attribute"] ?? function)?.Text;
    }

    public static List<TreeNode> ArgumentsOf(TreeNode call) => [.. call["arguments"]?.Parts ?? []];

    /// <summary>The name of an argument that is given by name.</summary>
    public static string? KeywordOf(TreeNode argument) =>
        argument.Type == "keyword_argument" ? argument["name"]?.Text : null;

    private static TreeNode Unwrapped(TreeNode statement) =>
        statement is { Type: "expression_statement", Children: [var expression] } ? expression : statement;
}

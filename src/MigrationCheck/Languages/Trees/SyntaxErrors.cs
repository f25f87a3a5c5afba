namespace MigrationCheck.Languages.Trees;

/// <summary>
/// Finds the place of a syntax error. When tree-sitter cannot recover, it wraps all that it has not finished in one
/// error node, often from the first line on. The mistake is then somewhere inside.
/// </summary>
internal static class SyntaxErrors
{
    /// <param name="faults">The error nodes of the tree, and the tokens that the parser had to make up.</param>
    public static int Locate(TreeNode root, IReadOnlySet<TreeNode> faults)
    {
        var fault = faults.Contains(root) ? root : FirstBelow(root, faults);
        if (fault is null)
        {
            return 0;
        }

        while (FirstBelow(fault, faults) is { } inner)
        {
            fault = inner;
        }

        if (UnclosedBracketIn(fault) is { } bracket)
        {
            return bracket.Span.Start;
        }

        // A block that is never ended shows at the end of the file.
        var reachesEnd = fault.Children.Count > 0 && LastToken(fault) == LastToken(root);
        return reachesEnd ? LastToken(fault).Span.Start : fault.Span.Start;
    }

    /// <summary>Ruby's grammar takes an <c>end</c> too many for a name, and sees no error.</summary>
    public static int? StrayEndIn(TreeNode rubyRoot) =>
        rubyRoot.Parts.FirstOrDefault(node => node is { Type: "identifier", Text: "end" })?.Span.Start;

    private static TreeNode? FirstBelow(TreeNode node, IReadOnlySet<TreeNode> faults) =>
        node
            .Children.Select(child => faults.Contains(child) ? child : FirstBelow(child, faults))
            .FirstOrDefault(fault => fault is not null);

    private static TreeNode LastToken(TreeNode node) =>
        node.Children.LastOrDefault(child => !child.IsComment) is { } last ? LastToken(last) : node;

    private static TreeNode? UnclosedBracketIn(TreeNode error)
    {
        var open = new Stack<TreeNode>();
        foreach (var child in error.Children)
        {
            if (child.Type is "(" or "[" or "{")
            {
                open.Push(child);
            }
            else if (child.Type is ")" or "]" or "}")
            {
                open.TryPop(out _);
            }
        }

        return open.FirstOrDefault();
    }
}

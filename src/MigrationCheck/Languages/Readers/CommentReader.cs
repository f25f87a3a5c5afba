using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Finds the comments that may be acknowledgements, in any language.</summary>
internal static class CommentReader
{
    public static List<CodeComment> Read(TreeNode root)
    {
        var comments = new List<CodeComment>();
        var waiting = new List<TreeNode>();
        Visit(root);
        Attach(new TextSpan(root.Span.End, root.Span.End));
        return comments;

        // A grammar may hang a comment on the node before it, so the next node is looked for across the whole tree.
        void Visit(TreeNode node)
        {
            if (node.IsComment && node.Text.Contains("verify", StringComparison.OrdinalIgnoreCase))
            {
                waiting.Add(node);
            }
            else if (node.IsPart && !HoldsStatements(node))
            {
                Attach(node.Span);
            }

            foreach (var child in node.Children)
            {
                Visit(child);
            }
        }

        void Attach(TextSpan next)
        {
            foreach (var comment in waiting)
            {
                comments.Add(new CodeComment(WithoutMarks(comment.Text), comment.Span.Start, next));
            }

            waiting.Clear();
        }
    }

    private static bool HoldsStatements(TreeNode node) =>
        node.Type is "block" or "body_statement" or "block_body" or "then" or "do";

    private static string WithoutMarks(string comment) =>
        comment.StartsWith("/*", StringComparison.Ordinal) ? comment[2..^2] : comment.TrimStart('#', '/');
}

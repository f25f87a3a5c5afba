using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Languages.Trees;

/// <summary>A node of the tree that tree-sitter gives, copied out of its memory.</summary>
/// <param name="type">The grammar's name for it, such as <c>call</c>. For a keyword or operator, its text.</param>
/// <param name="field">The grammar's name for its role in its parent, such as <c>arguments</c>.</param>
internal sealed class TreeNode(byte[] source, string type, string? field, bool isNamed, TextSpan span)
{
    public string Type { get; } = type;

    public string? Field { get; } = field;

    public TextSpan Span { get; } = span;

    /// <summary>All children, with keywords, punctuation and comments.</summary>
    public IReadOnlyList<TreeNode> Children { get; set; } = [];

    public bool IsComment => Type == "comment";

    /// <summary>False for keywords, punctuation and comments.</summary>
    public bool IsPart => isNamed && !IsComment && Type != "line_continuation" && !IsCompilerHint;

    /// <summary>C# allows these lines anywhere, even among the arguments of a call.</summary>
    private bool IsCompilerHint =>
        Type is "preproc_region" or "preproc_endregion" or "preproc_pragma" or "preproc_nullable";

    public IEnumerable<TreeNode> Parts => Children.Where(child => child.IsPart);

    public TreeNode? FirstPart => Parts.FirstOrDefault();

    public string Text => TextOf(Span);

    /// <summary>The first child in this role.</summary>
    public TreeNode? this[string role] => All(role).FirstOrDefault();

    public IEnumerable<TreeNode> All(string role) => Children.Where(child => child.Field == role && !child.IsComment);

    /// <summary>All nodes below this one, each before its own children.</summary>
    public IEnumerable<TreeNode> Descendants() => Children.SelectMany(child => child.Descendants().Prepend(child));

    public TreeNode? ChildOfType(string childType) => Children.FirstOrDefault(child => child.Type == childType);

    public bool Has(string childType) => ChildOfType(childType) is not null;

    /// <summary>Any part of the file that the node is in.</summary>
    public string TextOf(TextSpan part) => Encoding.UTF8.GetString(part.Of(source));
}

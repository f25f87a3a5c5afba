using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Lowers Ruby's strings, symbols and heredocs.</summary>
internal sealed class RubyStrings(Reader reader)
{
    private readonly Dictionary<TreeNode, TreeNode> _heredocBodies = [];

    /// <summary>The body of a heredoc follows the line that opens it, so the two are paired by their order.</summary>
    public void FindHeredocs(TreeNode root)
    {
        var open = new Queue<TreeNode>();
        Visit(root);

        void Visit(TreeNode node)
        {
            if (node.Type == "heredoc_beginning")
            {
                open.Enqueue(node);
            }
            else if (node.Type == "heredoc_body" && open.TryDequeue(out var beginning))
            {
                _heredocBodies[beginning] = node;
            }

            foreach (var child in node.Children)
            {
                Visit(child);
            }
        }
    }

    public Form? Lower(TreeNode node) =>
        node.Type switch
        {
            "string" or "bare_string" => new TextForm(PartsOf(node)),
            "chained_string" => new TextForm(reader.ReadAll(node.Parts)),
            "delimited_symbol" or "bare_symbol" => new TextForm(PartsOf(node), IsSymbol: true),
            "simple_symbol" or "hash_key_symbol" => new TextForm(
                [StringParts.Replaced(node, node.Text.TrimStart(':'))],
                IsSymbol: true
            ),
            "heredoc_beginning" when _heredocBodies.TryGetValue(node, out var body) => new TextForm(PartsOf(body)),
            _ => null,
        };

    /// <summary>In single quotes, only a quote and a backslash can be escaped, and the grammar marks neither.</summary>
    private static IEnumerable<Form> SingleQuoted(TreeNode content)
    {
        var text = System.Text.Encoding.UTF8.GetBytes(content.Text);
        var start = 0;
        for (var i = 0; i < text.Length - 1; i++)
        {
            if (text[i] == '\\' && text[i + 1] is (byte)'\\' or (byte)'\'')
            {
                yield return StringParts.Verbatim(content, new TextSpan(start, i).Shift(content.Span.Start));
                i++;
                start = i;
            }
        }

        yield return StringParts.Verbatim(content, new TextSpan(start, text.Length).Shift(content.Span.Start));
    }

    private List<Form> PartsOf(TreeNode node)
    {
        var isSingleQuoted = node.Children is [{ Text: "'" }, ..];
        var parts = new List<Form>();
        foreach (var part in node.Parts)
        {
            switch (part.Type)
            {
                case "string_content" when isSingleQuoted:
                    parts.AddRange(SingleQuoted(part));
                    break;
                case "string_content" or "heredoc_content":
                    parts.Add(StringParts.Verbatim(part, part.Span));
                    break;
                case "escape_sequence":
                    parts.Add(StringParts.Escape(part, Language.Ruby));
                    break;
                case "interpolation":
                    parts.Add(new BlockForm(reader.ReadAll(part.Parts)) { Span = part.Span });
                    break;
            }
        }

        return parts;
    }
}

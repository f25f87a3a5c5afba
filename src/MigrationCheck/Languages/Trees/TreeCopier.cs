using MigrationCheck.Diagnostics;
using Wasmtime;

namespace MigrationCheck.Languages.Trees;

/// <param name="ErrorOffset">Where the first syntax error is. Broken text still gives a tree.</param>
internal sealed record ParsedTree(TreeNode Root, int? ErrorOffset);

/// <summary>
/// Copies a tree out of tree-sitter's memory. Its functions pass the cursor to each other through the transfer buffer,
/// so they take only the tree.
/// </summary>
internal sealed class TreeCopier(Instance core)
{
    public const string ErrorType = "ERROR";

    /// <summary>A chain of calls takes two levels for each link.</summary>
    public const int MaxDepth = 600;

    private readonly Action<int> _selectRoot = Command(core, "ts_tree_root_node_wasm");
    private readonly Func<int, int> _hasError = Question(core, "ts_node_has_error_wasm");
    private readonly Action<int> _newCursor = Command(core, "ts_tree_cursor_new_wasm");
    private readonly Action<int> _deleteCursor = Command(core, "ts_tree_cursor_delete_wasm");
    private readonly Func<int, int> _toFirstChild = Question(core, "ts_tree_cursor_goto_first_child_wasm");
    private readonly Func<int, int> _toNextSibling = Question(core, "ts_tree_cursor_goto_next_sibling_wasm");
    private readonly Func<int, int> _toParent = Question(core, "ts_tree_cursor_goto_parent_wasm");
    private readonly Func<int, int> _typeId = Question(core, "ts_tree_cursor_current_node_type_id_wasm");
    private readonly Func<int, int> _fieldId = Question(core, "ts_tree_cursor_current_field_id_wasm");
    private readonly Func<int, int> _isMissing = Question(core, "ts_tree_cursor_current_node_is_missing_wasm");
    private readonly Func<int, int> _startIndex = Question(core, "ts_tree_cursor_start_index_wasm");
    private readonly Func<int, int> _endIndex = Question(core, "ts_tree_cursor_end_index_wasm");

    public ParsedTree Copy(int tree, LinkedGrammar grammar, Utf16Text text)
    {
        _selectRoot(tree);
        var hasError = _hasError(tree) != 0;
        HashSet<TreeNode> faults = [];

        _selectRoot(tree);
        _newCursor(tree);
        var root = CopyCurrent(depth: 0);
        _deleteCursor(tree);
        return new ParsedTree(root, hasError ? SyntaxErrors.Locate(root, faults) : null);

        TreeNode CopyCurrent(int depth)
        {
            if (depth > MaxDepth)
            {
                throw new CodeLimitException($"is nested more than {MaxDepth} levels deep");
            }

            var (type, isNamed) = grammar.TypeOf(_typeId(tree));
            var span = new TextSpan(text.ByteOffsetOf(_startIndex(tree)), text.ByteOffsetOf(_endIndex(tree)));
            var node = new TreeNode(text.Utf8, type, grammar.FieldOf(_fieldId(tree)), isNamed, span);
            if (hasError && (type == ErrorType || _isMissing(tree) != 0))
            {
                faults.Add(node);
            }

            if (_toFirstChild(tree) == 0)
            {
                return node;
            }

            List<TreeNode> children = [CopyCurrent(depth + 1)];
            while (_toNextSibling(tree) != 0)
            {
                children.Add(CopyCurrent(depth + 1));
            }

            _toParent(tree);
            node.Children = children;
            return node;
        }
    }

    private static Action<int> Command(Instance core, string name) => TreeSitter.Required(core.GetAction<int>(name));

    private static Func<int, int> Question(Instance core, string name) =>
        TreeSitter.Required(core.GetFunction<int, int>(name));
}

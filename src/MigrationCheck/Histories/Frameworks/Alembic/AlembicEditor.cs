using MigrationCheck.Histories.Frameworks.Editing;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Writes <c>postgresql_concurrently=True</c>, and an <c>autocommit_block</c> around the call.</summary>
internal sealed class AlembicEditor(SourceFile file, AlembicHistory history) : AutocommitEditor(file)
{
    private const string Option = "postgresql_concurrently";
    private const string Block = "autocommit_block";

    protected override string RawSqlCall => "execute";

    protected override List<TreeNode> ForwardSteps() =>
        PythonNodes.StatementsOf(PythonNodes.Definition(Root, "upgrade")).FindAll(step => step.Type != "string");

    protected override string? CalledName(TreeNode node) => PythonNodes.CalledName(node);

    protected override bool ChangesIndex(string? name) => name is "create_index" or "drop_index";

    protected override List<CodeChange>? BuildConcurrently(TreeNode call, AutocommitRequest request)
    {
        var arguments = PythonNodes.ArgumentsOf(call);
        var mayHaveOption = arguments.Exists(argument =>
            argument.Type == "dictionary_splat" || PythonNodes.KeywordOf(argument) == Option
        );
        if (mayHaveOption || arguments is not [.., var last])
        {
            return null;
        }

        var addedIndentation = request.LeavesTransaction ? Lines.IndentationOf(call) : null;
        return [Lines.ArgumentAfter(last, $"{Option}=True", addedIndentation ?? "")];
    }

    protected override List<CodeChange>? LeaveTransaction(TreeNode call)
    {
        // The call stands directly in upgrade(), so its indentation is one level.
        var isOnOp = call["function"]?["object"]?.Text == "op";
        if (!isOnOp || Lines.IndentationOf(call) is not { } level || !Lines.EndsLine(call))
        {
            return null;
        }

        // White space in a string is part of its value.
        var strings = call.Descendants().Where(node => node.Type == "string").ToList();
        var lineStarts = Lines
            .LaterLineStarts(call)
            .Where(start => !strings.Exists(text => text.Span.Contains(start - 1)));
        return
        [
            CodeChange.Inserting(call.Span.Start, $"with op.get_context().{Block}():\n{level}{level}"),
            .. lineStarts.Select(start => CodeChange.Inserting(start, level)),
        ];
    }

    protected override bool IsSureToRun(TreeNode call, AutocommitRequest request)
    {
        if (request.LeavesTransaction)
        {
            return history.CanLeaveTransaction;
        }

        // After op.execute("COMMIT"), it depends on the driver whether the next statement begins a transaction.
        return Root.Descendants().Any(node => IsAutocommitBlock(node) && node.Span.Contains(call.Span.Start));
    }

    private bool IsAutocommitBlock(TreeNode node) =>
        node.ChildOfType("with_clause") is { } clause && clause.Descendants().Any(part => CalledName(part) == Block);
}

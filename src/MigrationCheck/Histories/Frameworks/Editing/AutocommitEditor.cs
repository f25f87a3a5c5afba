using MigrationCheck.Languages;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Editing;

/// <summary>
/// Edits a migration in Ruby or Python so that a statement commits on its own, as an index must to be built
/// concurrently. It only takes code of the plainest shape, and leaves the rest to advice.
/// </summary>
internal abstract class AutocommitEditor(SourceFile file)
{
    // Few migrations need a fix, so the tree is not kept from the first reading.
    protected TreeNode Root => field ??= CodeParser.Parse(file.Language, file.Text).Root;

    protected CodeLines Lines => field ??= new CodeLines(file.Text);

    /// <summary>The line that takes the whole migration out of its transaction, if the framework has one.</summary>
    protected virtual string? Marker => null;

    /// <summary>The name of the call that sends a string of SQL.</summary>
    protected abstract string RawSqlCall { get; }

    /// <returns>Null where the code has another shape.</returns>
    public CodeFix? Edit(AutocommitRequest request)
    {
        var steps = ForwardSteps();
        if (FindCall(request, steps) is not { } call)
        {
            return null;
        }

        var concurrently = request.AddsConcurrently ? BuildConcurrently(call, request) : [];
        var leaving = request.LeavesTransaction ? LeaveIfPlain(call, steps) : [];
        if (concurrently is null || leaving is null)
        {
            return null;
        }

        var isAlone = request.IsOnlyStatement && steps.Count == 1;
        var isSafe = (isAlone || !request.LeavesTransaction) && IsSureToRun(call, request);
        List<CodeChange> changes = [.. leaving, .. concurrently];
        var newCall = Lines.Show(call.Span, changes);
        var text = request.LeavesTransaction && Marker is { } marker ? $"{marker}\n{newCall}" : newCall;
        return new CodeFix(file.Language == Language.Ruby ? "ruby" : "python", text, changes, isSafe);
    }

    /// <summary>What the forward direction consists of at its top level; empty if that is not plain to see.</summary>
    protected abstract List<TreeNode> ForwardSteps();

    /// <summary>The name of the function that a node calls; null for any other node.</summary>
    protected abstract string? CalledName(TreeNode node);

    /// <summary>Whether a function of this name only adds or removes an index.</summary>
    protected abstract bool ChangesIndex(string? name);

    protected abstract List<CodeChange>? BuildConcurrently(TreeNode call, AutocommitRequest request);

    /// <param name="call">One of the <see cref="ForwardSteps"/>.</param>
    protected abstract List<CodeChange>? LeaveTransaction(TreeNode call);

    /// <summary>Whether nothing else, such as the rollback or the project's set-up, may suffer from the edit.</summary>
    protected abstract bool IsSureToRun(TreeNode call, AutocommitRequest request);

    private TreeNode? FindCall(AutocommitRequest request, List<TreeNode> steps)
    {
        // A string need not lie within its call, as a heredoc does not.
        if (request.IsInString)
        {
            return steps is [var only] && CalledName(only) == RawSqlCall ? only : null;
        }

        return Root.Descendants()
            .FirstOrDefault(node => node.Span.Start == request.Offset && ChangesIndex(CalledName(node)));
    }

    private List<CodeChange>? LeaveIfPlain(TreeNode call, List<TreeNode> steps)
    {
        // A marker holds for the whole migration, so beside other changes the index needs a migration of its own.
        var hasOtherChanges = steps.Exists(step => step != call && !ChangesIndex(CalledName(step)));
        var wouldStripOthers = Marker is not null && hasOtherChanges;
        return steps.Contains(call) && !wouldStripOthers ? LeaveTransaction(call) : null;
    }
}

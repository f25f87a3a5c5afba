using MigrationCheck.Files;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The base commit, the same with the change's files laid over it, and what differs between the two.</summary>
/// <remarks>The head commit itself would lack the migrations that the base gained after the branch point.</remarks>
internal sealed record ProposedChange(CommitTree Base, CommitTree Merged, IReadOnlyList<FileChange> Changes)
{
    /// <returns>Null, without listing the base, when no changed path <paramref name="matters"/>.</returns>
    public static async Task<ProposedChange?> ReadAsync(
        GitHubApi api,
        WorkflowEvent change,
        string? workspace,
        Func<string, bool> matters
    )
    {
        var trees = new TreeLister(api);
        var edits = await new ChangeLister(api, trees, change).ListAsync();
        if (!edits.Exists(edit => matters(edit.Path) || matters(edit.RenamedFrom ?? edit.Path)))
        {
            return null;
        }

        var before = await trees.ListAsync(change.Base);
        var after = new Dictionary<string, Blob>(before);
        foreach (var edit in edits.Where(edit => edit.Blob is null || edit.RenamedFrom is not null))
        {
            after.Remove(edit.RenamedFrom ?? edit.Path);
        }

        foreach (var edit in edits.Where(edit => edit.Blob is not null))
        {
            // The base knows the size and mode of content that only moved.
            after[edit.Path] =
                before.GetValueOrDefault(edit.RenamedFrom ?? edit.Path) is { } old && old.Sha == edit.Blob!.Sha
                    ? old
                    : edit.Blob!;
        }

        var store = new BlobStore(api, workspace);
        return new ProposedChange(
            new CommitTree(before, store),
            new CommitTree(after, store),
            [.. edits.SelectMany(edit => Describe(edit, before))]
        );
    }

    /// <summary>Judges an edit by the base as it is now, which may have gained or lost the same file.</summary>
    private static FileChange[] Describe(Edit edit, Dictionary<string, Blob> before)
    {
        var source = edit.RenamedFrom is { } from && before.ContainsKey(from) ? from : null;
        if (!before.TryGetValue(edit.Path, out var old))
        {
            return edit.Blob is null ? [] : [new FileChange(source, edit.Path)];
        }

        FileChange[] vacated = source is null ? [] : [new FileChange(source, null)];
        return old.Sha == edit.Blob?.Sha
            ? vacated
            : [.. vacated, new FileChange(edit.Path, edit.Blob is null ? null : edit.Path)];
    }
}

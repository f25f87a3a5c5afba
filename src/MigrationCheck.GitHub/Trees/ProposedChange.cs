using MigrationCheck.Files;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The base commit's files before and after the change is laid over them, and what differs.</summary>
/// <remarks>The head commit is not used, because it lacks what the base gained after the branch point.</remarks>
internal sealed record ProposedChange(CommitTree Base, CommitTree Merged, IReadOnlyList<FileChange> Changes)
{
    /// <summary>The paths that the change adds, edits or moves a file to.</summary>
    public IEnumerable<string> NewPaths => Changes.Select(file => file.NewPath).OfType<string>();

    /// <returns>Null when no changed path <paramref name="matters"/>. The base is then never listed.</returns>
    public static async Task<ProposedChange?> ReadAsync(
        GitHubApi api,
        WorkflowEvent trigger,
        string? workspace,
        Func<string, bool> matters
    )
    {
        var trees = new TreeLister(api);
        var edits = await new ChangeLister(api, trees, trigger).ListAsync();
        if (!edits.Exists(edit => matters(edit.Path) || matters(edit.OriginalPath)))
        {
            return null;
        }

        var baseFiles = await trees.ListAsync(trigger.Base);
        var mergedFiles = ApplyEdits(baseFiles, edits);
        var changes = edits.SelectMany(edit => ChangesToBase(baseFiles, edit)).ToList();
        var store = new BlobStore(api, workspace);
        return new ProposedChange(new CommitTree(baseFiles, store), new CommitTree(mergedFiles, store), changes);
    }

    public bool Touches(string path) => Changes.Any(file => file.OldPath == path || file.NewPath == path);

    private static Dictionary<string, Blob> ApplyEdits(Dictionary<string, Blob> baseFiles, List<Edit> edits)
    {
        // All removals come first, because one file may move to the path that another one leaves.
        var mergedFiles = new Dictionary<string, Blob>(baseFiles);
        foreach (var edit in edits)
        {
            var leavesItsPath = edit.Blob is null || edit.RenamedFrom is not null;
            if (leavesItsPath)
            {
                mergedFiles.Remove(edit.OriginalPath);
            }
        }

        foreach (var edit in edits)
        {
            if (edit.Blob is not { } newBlob)
            {
                continue;
            }

            // When content only moved, the base's blob is kept, because it also has the size and the mode.
            var oldBlob = baseFiles.GetValueOrDefault(edit.OriginalPath);
            mergedFiles[edit.Path] = oldBlob is not null && oldBlob.Sha == newBlob.Sha ? oldBlob : newBlob;
        }

        return mergedFiles;
    }

    /// <summary>
    /// What an edit does to the base as it is now. The base may have gained or lost the same file since the branch
    /// point: adding a file that the base already has, for example, is an edit or no change at all.
    /// </summary>
    private static IEnumerable<FileChange> ChangesToBase(Dictionary<string, Blob> baseFiles, Edit edit)
    {
        var movesBaseFile = edit.RenamedFrom is not null && baseFiles.ContainsKey(edit.RenamedFrom);
        var movedFrom = movesBaseFile ? edit.RenamedFrom : null;
        if (!baseFiles.TryGetValue(edit.Path, out var baseBlob))
        {
            if (edit.Blob is not null)
            {
                yield return new FileChange(OldPath: movedFrom, NewPath: edit.Path);
            }

            yield break;
        }

        // The base already has a file at this path, so a move counts as removing one file and editing the other.
        if (movesBaseFile)
        {
            yield return new FileChange(OldPath: movedFrom, NewPath: null);
        }

        if (edit.Blob is null)
        {
            yield return new FileChange(OldPath: edit.Path, NewPath: null);
        }
        else if (edit.Blob.Sha != baseBlob.Sha)
        {
            yield return new FileChange(OldPath: edit.Path, NewPath: edit.Path);
        }
    }
}

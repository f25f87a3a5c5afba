using MigrationCheck.Files;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The base commit's files before and after the change is laid over them, and what differs.</summary>
/// <remarks>The head commit is not used, because it lacks what the base gained after the branch point.</remarks>
internal sealed record ProposedChange(CommitTree Base, CommitTree Merged, IReadOnlyList<FileChange> Changes)
{
    /// <summary>The paths that the change adds, edits or moves a file to.</summary>
    public IEnumerable<string> NewPaths => Changes.Select(file => file.NewPath).OfType<string>();

    public static ProposedChange Of(Dictionary<string, Blob> baseFiles, List<FileEdit> edits, BlobStore store)
    {
        var mergedFiles = ApplyEdits(baseFiles, edits);
        var changes = edits.SelectMany(edit => ChangesToBase(baseFiles, edit)).ToList();
        return new ProposedChange(new CommitTree(baseFiles, store), new CommitTree(mergedFiles, store), changes);
    }

    /// <summary>Whether the change touches the file, or anything that the file is a symbolic link to.</summary>
    public bool Touches(string path)
    {
        HashSet<string?> paths = [.. Base.PathsBehind(path), .. Merged.PathsBehind(path)];
        return Changes.Any(file => paths.Contains(file.OldPath) || paths.Contains(file.NewPath));
    }

    private static Blob BlobAfterEdit(Blob? oldBlob, Blob newBlob)
    {
        if (oldBlob is null)
        {
            return newBlob;
        }

        // When content only moved, the base's blob is kept, because it also has the size and the mode.
        if (oldBlob.Sha == newBlob.Sha)
        {
            return oldBlob;
        }

        // The guess so far counts only what the edit adds.
        return newBlob with
        {
            GuessedSize = oldBlob.Size + (newBlob.GuessedSize ?? 0),
        };
    }

    private static Dictionary<string, Blob> ApplyEdits(Dictionary<string, Blob> baseFiles, List<FileEdit> edits)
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

            mergedFiles[edit.Path] = BlobAfterEdit(baseFiles.GetValueOrDefault(edit.OriginalPath), newBlob);
        }

        return mergedFiles;
    }

    /// <summary>
    /// What an edit does to the base as it is now. The base may have gained or lost the same file since the branch
    /// point: adding a file that the base already has, for example, is an edit or no change at all.
    /// </summary>
    private static IEnumerable<FileChange> ChangesToBase(Dictionary<string, Blob> baseFiles, FileEdit edit)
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

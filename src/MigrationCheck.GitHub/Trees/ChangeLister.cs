using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;

namespace MigrationCheck.GitHub.Trees;

/// <summary>What a branch did to one file since it left its base.</summary>
/// <param name="Blob">The new content; null when the file was removed.</param>
/// <param name="RenamedFrom">Null unless the file was moved.</param>
internal sealed record Edit(string Path, Blob? Blob, string? RenamedFrom = null)
{
    /// <summary>The file's path before the edit, which differs from <see cref="Path"/> only after a move.</summary>
    public string OriginalPath => RenamedFrom ?? Path;
}

/// <summary>Asks GitHub what a change does, and compares trees where GitHub's own list is incomplete.</summary>
internal sealed class ChangeLister(GitHubApi api, TreeLister trees, WorkflowEvent trigger)
{
    // GitHub lists at most this many files, so a list of that length may be incomplete.
    private const int MaxPullRequestFiles = 3_000;
    private const int MaxComparisonFiles = 300;

    private Dictionary<string, Blob>? _headFiles;

    public Task<List<Edit>> ListAsync() =>
        trigger.PullRequest is { } number ? ListPullRequestAsync(number) : ListMergeGroupAsync();

    /// <summary>
    /// GitHub's list of files has no modes, so a symbolic link can only be guessed from its patch. The new content is
    /// one line that looks like a path and has no line break:
    /// <code>
    /// @@ -0,0 +1 @@
    /// +../shared/1_users.sql
    /// \ No newline at end of file
    /// </code>
    /// </summary>
    private static bool MayBeLink(ChangedFile file)
    {
        if (file.Patch?.Split('\n') is not [var hunkHeader, .., var lastChange, var trailer])
        {
            return false;
        }

        var hasOneLine = hunkHeader.EndsWith(" +1 @@", StringComparison.Ordinal) && lastChange.StartsWith('+');
        var lacksLineBreak = trailer.StartsWith('\\');
        return hasOneLine && lacksLineBreak && LooksLikePath(lastChange[1..]);
    }

    private static bool LooksLikePath(string line) =>
        !line.Contains(';') && (line.Contains('/') || !line.Contains(' '));

    /// <summary>A submodule's hash names a commit, not a file.</summary>
    private static bool IsSubmodule(ChangedFile file) =>
        file.Patch is not null && file.Patch.EndsWith($"\n+Subproject commit {file.Sha}", StringComparison.Ordinal);

    private async Task<List<Edit>> ListPullRequestAsync(int number)
    {
        var files = await api.ListFilesAsync(number);
        if (files.Count < MaxPullRequestFiles)
        {
            return await ToEditsAsync(files);
        }

        var comparison = await api.CompareAsync(trigger.Base, trigger.Head);
        if (comparison.MergeBaseCommit?.Sha is not { } mergeBase)
        {
            throw new GitHubException("Could not list the pull request's files: GitHub names no merge base.");
        }

        return await CompareTreesAsync(mergeBase);
    }

    private async Task<List<Edit>> ListMergeGroupAsync()
    {
        try
        {
            var comparison = await api.CompareAsync(trigger.Base, trigger.Head);
            if (comparison.Files is { Count: < MaxComparisonFiles } files)
            {
                return await ToEditsAsync(files);
            }
        }
        catch (GitHubException failure) when (failure.Status is not null)
        {
            // GitHub declines a comparison that is too large. Comparing the trees gives the same answer.
        }

        // A merge group is built on top of its base, so that is the merge base.
        return await CompareTreesAsync(mergeBase: trigger.Base);
    }

    private async Task<List<Edit>> ToEditsAsync(List<ChangedFile> files)
    {
        List<Edit> edits = [];
        foreach (var file in files.Where(file => !IsSubmodule(file)))
        {
            if (file.Status == "removed")
            {
                edits.Add(new Edit(file.Filename, Blob: null));
            }
            else if (await FindNewBlobAsync(file) is { } blob)
            {
                var renamedFrom = file.Status == "renamed" ? file.PreviousFilename : null;
                edits.Add(new Edit(file.Filename, blob, renamedFrom));
            }
        }

        return edits;
    }

    /// <summary>Lists the head's tree only when GitHub's entry has no hash or may be a link.</summary>
    private async Task<Blob?> FindNewBlobAsync(ChangedFile file)
    {
        if (Blob.IsHash(file.Sha) && !MayBeLink(file))
        {
            return new Blob(file.Sha);
        }

        _headFiles ??= await trees.ListAsync(trigger.Head);
        return _headFiles.GetValueOrDefault(file.Filename);
    }

    /// <summary>A file that disappears in one place and appears unchanged in another counts as renamed.</summary>
    private async Task<List<Edit>> CompareTreesAsync(string mergeBase)
    {
        var before = await trees.ListAsync(mergeBase);
        var after = await trees.ListAsync(trigger.Head);
        var vanishedPathsBySha = before
            .Keys.Where(path => !after.ContainsKey(path))
            .GroupBy(path => before[path].Sha)
            .ToDictionary(paths => paths.Key, paths => new Queue<string>(paths));

        List<Edit> edits = [];
        foreach (var (path, blob) in after)
        {
            var oldBlob = before.GetValueOrDefault(path);
            if (oldBlob == blob)
            {
                continue;
            }

            string? renamedFrom = null;
            if (oldBlob is null && vanishedPathsBySha.GetValueOrDefault(blob.Sha) is { Count: > 0 } sources)
            {
                renamedFrom = sources.Dequeue();
            }

            edits.Add(new Edit(path, blob, renamedFrom));
        }

        // The vanished paths that no rename has claimed were removed.
        var removedPaths = vanishedPathsBySha.Values.SelectMany(paths => paths);
        edits.AddRange(removedPaths.Select(path => new Edit(path, Blob: null)));
        return edits;
    }
}

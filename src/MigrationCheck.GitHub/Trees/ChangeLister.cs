using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;

namespace MigrationCheck.GitHub.Trees;

/// <summary>What a branch did to one file since it left its base.</summary>
/// <param name="Blob">The new content; null when the file was removed.</param>
/// <param name="RenamedFrom">Null unless the file was moved.</param>
internal sealed record Edit(string Path, Blob? Blob, string? RenamedFrom = null);

/// <summary>Asks GitHub what a change does, and compares trees where GitHub's own list is incomplete.</summary>
internal sealed class ChangeLister(GitHubApi api, TreeLister trees, WorkflowEvent change)
{
    private const int PullRequestCap = 3_000;
    private const int ComparisonCap = 300;

    public async Task<List<Edit>> ListAsync()
    {
        if (change.PullRequest is not { } number)
        {
            return await ListMergeGroupAsync();
        }

        var files = await api.ListFilesAsync(number);
        if (files.Count < PullRequestCap)
        {
            return await ToEditsAsync(files);
        }

        var comparison = await api.CompareAsync(change.Base, change.Head);
        return await DiffAsync(
            comparison.MergeBaseCommit?.Sha
                ?? throw new GitHubException("Could not list the pull request's files: GitHub names no merge base.")
        );
    }

    /// <summary>A list of files has no modes, and shows a symbolic link as one unfinished line that holds a path.</summary>
    private static bool MayBeLink(ChangedFile file) =>
        file.Patch?.Split('\n') is [var hunk, .., ['+', .. var line], ['\\', ..]]
        && hunk.EndsWith(" +1 @@", StringComparison.Ordinal)
        && !line.Contains(';')
        && (line.Contains('/') || !line.Contains(' '));

    /// <summary>A submodule's hash names a commit, not a file.</summary>
    private static bool IsSubmodule(ChangedFile file) =>
        file.Patch?.EndsWith($"\n+Subproject commit {file.Sha}", StringComparison.Ordinal) == true;

    private async Task<List<Edit>> ListMergeGroupAsync()
    {
        try
        {
            if ((await api.CompareAsync(change.Base, change.Head)).Files is { Count: < ComparisonCap } files)
            {
                return await ToEditsAsync(files);
            }
        }
        catch (GitHubException failure) when (failure.Status is not null)
        {
            // GitHub declines a comparison that is too large; the trees tell the same.
        }

        // A merge group is built on top of its base, so that is the merge base.
        return await DiffAsync(change.Base);
    }

    private async Task<List<Edit>> ToEditsAsync(List<ChangedFile> files)
    {
        List<Edit> edits = [];
        Dictionary<string, Blob>? head = null;
        foreach (var file in files.Where(file => !IsSubmodule(file)))
        {
            var renamedFrom = file.Status == "renamed" ? file.PreviousFilename : null;
            if (file.Status == "removed")
            {
                edits.Add(new Edit(file.Filename, null));
            }
            else if (Blob.IsHash(file.Sha) && !MayBeLink(file))
            {
                edits.Add(new Edit(file.Filename, new Blob(file.Sha!), renamedFrom));
            }
            else if ((head ??= await trees.ListAsync(change.Head)).TryGetValue(file.Filename, out var blob))
            {
                edits.Add(new Edit(file.Filename, blob, renamedFrom));
            }
        }

        return edits;
    }

    /// <summary>A file that disappears in one place and appears unchanged in another counts as renamed.</summary>
    private async Task<List<Edit>> DiffAsync(string mergeBase)
    {
        var before = await trees.ListAsync(mergeBase);
        var after = await trees.ListAsync(change.Head);
        var gone = before
            .Keys.Where(path => !after.ContainsKey(path))
            .GroupBy(path => before[path].Sha)
            .ToDictionary(same => same.Key, same => new Queue<string>(same));

        List<Edit> edits = [];
        foreach (var (path, blob) in after.Where(file => before.GetValueOrDefault(file.Key) != file.Value))
        {
            var moved =
                !before.ContainsKey(path) && gone.GetValueOrDefault(blob.Sha) is { Count: > 0 } sources
                    ? sources.Dequeue()
                    : null;
            edits.Add(new Edit(path, blob, moved));
        }

        return [.. edits, .. gone.Values.SelectMany(paths => paths).Select(path => new Edit(path, null))];
    }
}

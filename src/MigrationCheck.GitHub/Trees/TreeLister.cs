using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>Lists a commit's files: in one request, or folder by folder where GitHub cuts the listing short.</summary>
internal sealed class TreeLister(GitHubApi api)
{
    private const string LinkMode = "120000";

    /// <summary>By tree hash: two commits share most of their folders.</summary>
    private readonly Dictionary<string, List<TreeItem>> _listed = [];

    /// <summary>The blobs by path. Submodules are left out.</summary>
    public async Task<Dictionary<string, Blob>> ListAsync(string commit) =>
        (await ListBlobsAsync(commit)).ToDictionary(
            item => item.Path,
            item => new Blob(item.Sha, item.Size, item.Mode == LinkMode)
        );

    private async Task<List<TreeItem>> ListBlobsAsync(string tree)
    {
        if (!_listed.TryGetValue(tree, out var blobs))
        {
            var listing = await api.GetTreeAsync(tree, recursive: true);
            _listed[tree] = blobs = listing.Truncated
                ? await ListByFolderAsync(tree)
                : listing.Tree.FindAll(item => item.Type == "blob");
        }

        return blobs;
    }

    private async Task<List<TreeItem>> ListByFolderAsync(string tree)
    {
        var listing = await api.GetTreeAsync(tree, recursive: false);
        if (listing.Truncated)
        {
            throw new GitHubException(
                $"Could not list the files of {tree}: one folder has more entries than GitHub lists."
            );
        }

        var blobs = listing.Tree.FindAll(item => item.Type == "blob");
        foreach (var folder in listing.Tree.Where(item => item.Type == "tree"))
        {
            blobs.AddRange(
                (await ListBlobsAsync(folder.Sha)).Select(item => item with { Path = $"{folder.Path}/{item.Path}" })
            );
        }

        return blobs;
    }
}

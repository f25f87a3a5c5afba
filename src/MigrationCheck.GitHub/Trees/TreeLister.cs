using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>Lists a commit's files: in one request, or folder by folder where GitHub cuts the listing short.</summary>
internal sealed class TreeLister(GitHubApi api)
{
    private const string LinkMode = "120000";

    /// <summary>The listings so far, by tree hash. They are kept because two commits share most folders.</summary>
    private readonly Dictionary<string, List<TreeItem>> _listed = [];

    /// <summary>The blobs by path. Submodules are left out.</summary>
    public async Task<Dictionary<string, Blob>> ListAsync(string commit)
    {
        var items = await ListBlobsAsync(commit);
        return items.ToDictionary(item => item.Path, ToBlob);
    }

    public async Task<bool> ExistsAsync(string commit)
    {
        try
        {
            await ListBlobsAsync(commit);
            return true;
        }
        catch (GitHubException failure) when (failure.IsMissing)
        {
            return false;
        }
    }

    private static Blob ToBlob(TreeItem item) => new(item.Sha, item.Size, IsLink: item.Mode == LinkMode);

    private static bool IsBlob(TreeItem item) => item.Type == "blob";

    private static bool IsFolder(TreeItem item) => item.Type == "tree";

    private async Task<List<TreeItem>> ListBlobsAsync(string tree)
    {
        if (_listed.TryGetValue(tree, out var known))
        {
            return known;
        }

        var listing = await api.GetTreeAsync(tree, recursive: true);
        var blobs = listing.Truncated ? await ListByFolderAsync(tree) : listing.Tree.FindAll(IsBlob);
        _listed[tree] = blobs;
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

        var blobs = listing.Tree.FindAll(IsBlob);
        foreach (var folder in listing.Tree.Where(IsFolder))
        {
            var blobsInFolder = await ListBlobsAsync(folder.Sha);
            blobs.AddRange(blobsInFolder.Select(item => item with { Path = $"{folder.Path}/{item.Path}" }));
        }

        return blobs;
    }
}

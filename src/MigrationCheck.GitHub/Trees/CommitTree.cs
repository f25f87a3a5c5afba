using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The files of one version of a repository on GitHub.</summary>
internal sealed class CommitTree(IReadOnlyDictionary<string, Blob> blobs, BlobStore store) : IFileTree
{
    /// <summary>As on Linux; more is taken for a loop.</summary>
    private const int MostLinks = 40;

    public IReadOnlyList<string> Paths { get; } = [.. blobs.Keys];

    public bool Contains(string path) => blobs.ContainsKey(path);

    public void Prefetch(IReadOnlyCollection<string> paths)
    {
        var known = paths.Where(Contains).ToList();
        store.Prefetch(known.Select(path => (path, blobs[path])));
        store.Prefetch(
            known.Where(path => blobs[path].IsLink).Select(Follow).OfType<string>().Select(path => (path, blobs[path]))
        );
    }

    public byte[] Read(string path) =>
        Follow(path) is { } target
            ? store.Read(target, blobs[target])
            : throw new InputException(
                Contains(path)
                    ? $"{path}: the symbolic link does not lead to a file inside the repository."
                    : $"{path}: there is no such file."
            );

    /// <summary>The file that a path means once its symbolic links are followed; null when they loop, dangle or leave the repository.</summary>
    private string? Follow(string path)
    {
        var remaining = new Stack<string>(path.Split('/').Reverse());
        List<string> walked = [];
        var links = 0;
        while (remaining.TryPop(out var part))
        {
            if (part == "..")
            {
                if (walked.Count == 0)
                {
                    return null;
                }

                walked.RemoveAt(walked.Count - 1);
            }
            else if (ReadLink(string.Join('/', walked.Append(part))) is { } target)
            {
                if (target.StartsWith('/') || ++links > MostLinks)
                {
                    return null;
                }

                target.Split('/').Reverse().ToList().ForEach(remaining.Push);
            }
            else if (part is not ("" or "."))
            {
                walked.Add(part);
            }
        }

        return string.Join('/', walked) is var file && Contains(file) ? file : null;
    }

    private string? ReadLink(string path) =>
        blobs.GetValueOrDefault(path) is { IsLink: true } link ? Encoding.UTF8.GetString(store.Read(path, link)) : null;
}

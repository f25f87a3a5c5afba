using System.Collections.Concurrent;
using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.GitHub.Trees;

/// <summary>The files of one version of a repository on GitHub.</summary>
internal sealed class CommitTree(IReadOnlyDictionary<string, Blob> blobs, BlobStore store) : IFileTree
{
    /// <summary>A path that leads through more links is taken for a loop. Linux has the same limit.</summary>
    private const int MaxLinks = 40;

    private readonly ReadAhead _readAhead = new(blobs, store);
    private readonly ConcurrentDictionary<string, bool> _readPaths = [];

    public IReadOnlyList<string> Paths { get; } = [.. blobs.Keys];

    public bool Contains(string path) => blobs.ContainsKey(path);

    public bool WasRead(string path) => _readPaths.ContainsKey(path);

    /// <summary>The path, the links that it leads through, and the file at their end, even a missing one.</summary>
    public List<string> PathsBehind(string path)
    {
        List<string> visited = [path];
        FollowLinks(path, visited);
        return visited;
    }

    public void Prefetch(IReadOnlyCollection<string> paths)
    {
        var known = paths.Where(Contains).ToList();
        PrefetchBlobs(known);

        // The content of a link is the path of its target, so the targets can only be fetched in a second round.
        var linkTargets = known.Where(path => blobs[path].IsLink).Select(path => FollowLinks(path)).OfType<string>();
        PrefetchBlobs(linkTargets);
    }

    public byte[] Read(string path)
    {
        if (FollowLinks(path) is { } target)
        {
            _readPaths[target] = true;
            _readAhead.BeforeReading(target);
            return store.Read(target, blobs[target]);
        }

        var problem = Contains(path)
            ? "the symbolic link does not lead to a file inside the repository"
            : "there is no such file";
        throw new InputException($"{path}: {problem}.");
    }

    /// <summary>Pushes the parts of a path so that the first one is on top.</summary>
    private static void PushParts(Stack<string> stack, string path)
    {
        foreach (var part in path.Split('/').Reverse())
        {
            stack.Push(part);
        }
    }

    private void PrefetchBlobs(IEnumerable<string> paths) => store.Prefetch(paths.Select(path => (path, blobs[path])));

    /// <summary>The file that a path leads to; null when its links loop, dangle or leave the repository.</summary>
    /// <param name="visited">Receives each link on the way, and the path at the end.</param>
    private string? FollowLinks(string path, List<string>? visited = null)
    {
        var remaining = new Stack<string>();
        PushParts(remaining, path);
        List<string> walked = [];
        var linksFollowed = 0;
        while (remaining.TryPop(out var part))
        {
            if (part == "..")
            {
                var leavesRepository = walked.Count == 0;
                if (leavesRepository)
                {
                    return null;
                }

                walked.RemoveAt(walked.Count - 1);
                continue;
            }

            var pathSoFar = string.Join('/', walked.Append(part));
            if (ReadLink(pathSoFar) is { } target)
            {
                visited?.Add(pathSoFar);
                linksFollowed++;
                if (target.StartsWith('/') || linksFollowed > MaxLinks)
                {
                    return null;
                }

                PushParts(remaining, target);
            }
            else if (part is not ("" or "."))
            {
                walked.Add(part);
            }
        }

        var file = string.Join('/', walked);
        visited?.Add(file);
        return Contains(file) ? file : null;
    }

    /// <summary>The target of the link at this path; null when there is no link.</summary>
    private string? ReadLink(string path)
    {
        if (blobs.GetValueOrDefault(path) is not { IsLink: true } link)
        {
            return null;
        }

        return Encoding.UTF8.GetString(store.Read(path, link));
    }
}

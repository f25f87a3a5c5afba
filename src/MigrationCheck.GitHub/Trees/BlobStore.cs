using System.Text;
using MigrationCheck.Files;
using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>
/// File contents from the cheapest source that has them: the workspace, a GraphQL batch, or a request of their own.
/// Only content with the right hash is used, so it does not matter which commit is checked out, if any.
/// </summary>
internal sealed class BlobStore(GitHubApi api, string? workspace)
{
    private const int BlobsPerQuery = 200;
    private const long BytesPerQuery = 4 << 20;

    /// <summary>GraphQL cuts longer text short.</summary>
    private const long LargestText = 512_000;

    /// <summary>GraphQL gives text, not bytes. Encoding it again in one of these usually restores the file and saves a request.</summary>
    private static readonly (Encoding Encoding, bool Mark)[] Encodings =
    [
        (Encoding.UTF8, false),
        (Encoding.UTF8, true),
        (CodePagesEncodingProvider.Instance.GetEncoding(1252)!, false),
        (Encoding.Unicode, true),
        (Encoding.BigEndianUnicode, true),
    ];

    private readonly Dictionary<string, byte[]> _contents = [];
    private readonly Lock _lock = new();
    private GitHubException? _failure;

    public void Prefetch(IEnumerable<(string Path, Blob Blob)> files)
    {
        lock (_lock)
        {
            var missing = files.Where(file => !IsAtHand(file.Path, file.Blob)).Select(file => file.Blob).ToList();
            foreach (
                var batch in Batches(
                    missing
                        .Where(blob => blob.Size is not > LargestText && !_contents.ContainsKey(blob.Sha))
                        .DistinctBy(blob => blob.Sha)
                )
            )
            {
                foreach (
                    var (blob, text) in batch.Zip(Fetch(() => api.GetTextsAsync([.. batch.Select(blob => blob.Sha)])))
                )
                {
                    _ = text is not null && Encodings.Any(form => Keep(blob, Encode(text, form.Encoding, form.Mark)));
                }
            }
        }
    }

    public byte[] Read(string path, Blob blob)
    {
        if (blob.Size > FileLimits.MaxBytes)
        {
            throw FileLimits.TooLarge(path);
        }

        lock (_lock)
        {
            return IsAtHand(path, blob) || Keep(blob, Fetch(() => api.GetBlobAsync(blob.Sha, path)))
                ? _contents[blob.Sha]
                : throw new GitHubException(
                    $"Could not read {path}: the content that GitHub sent does not have the hash {blob.Sha}."
                );
        }
    }

    private static byte[] Encode(string text, Encoding encoding, bool mark) =>
        encoding.GetBytes(mark ? '\uFEFF' + text.TrimStart('\uFEFF') : text);

    private static IEnumerable<List<Blob>> Batches(IEnumerable<Blob> blobs)
    {
        List<Blob> batch = [];
        long bytes = 0;
        foreach (var blob in blobs)
        {
            batch.Add(blob);
            bytes += blob.Size ?? 0;
            if (batch.Count == BlobsPerQuery || bytes >= BytesPerQuery)
            {
                yield return batch;
                (batch, bytes) = ([], 0);
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    /// <summary>Blocks, because trees are read synchronously. After one failure, other threads do not each try again.</summary>
    private T Fetch<T>(Func<Task<T>> request)
    {
        try
        {
            return _failure is null ? request().GetAwaiter().GetResult() : throw _failure;
        }
        catch (GitHubException failure)
        {
            _failure = failure;
            throw;
        }
    }

    private bool IsAtHand(string path, Blob blob) =>
        _contents.ContainsKey(blob.Sha)
        || Keep(blob, [])
        || (ReadWorkspace(path) is { } content && Keep(blob, content));

    private bool Keep(Blob blob, byte[] content) => blob.Matches(content) && _contents.TryAdd(blob.Sha, content);

    /// <summary>Links, pipes and devices are never opened: the last two have no length.</summary>
    private byte[]? ReadWorkspace(string path)
    {
        try
        {
            return
                workspace is not null
                && new FileInfo(Path.Join(workspace, path))
                    is { Exists: true, LinkTarget: null, Length: > 0 and <= FileLimits.MaxBytes } file
                ? File.ReadAllBytes(file.FullName)
                : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

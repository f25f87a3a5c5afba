using System.Text;
using MigrationCheck.Files;
using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>
/// File contents from the cheapest source that has them: the workspace, a GraphQL batch, or a request of their own.
/// Only content with the right hash is used, so it does not matter which commit is checked out, if any.
/// </summary>
internal sealed class BlobStore(GitHubApi api, string? workspace, Action<string> log)
{
    private const int WindowsLatin1CodePage = 1252;
    private const char ByteOrderMark = '\uFEFF';

    /// <summary>
    /// GraphQL gives text, not bytes. Encoding the text again in one of these ways usually restores the file, which
    /// saves a request.
    /// </summary>
    private static readonly (Encoding Encoding, bool HasByteOrderMark)[] Encodings =
    [
        (Encoding.UTF8, HasByteOrderMark: false),
        (Encoding.UTF8, HasByteOrderMark: true),
        (CodePagesEncodingProvider.Instance.GetEncoding(WindowsLatin1CodePage)!, HasByteOrderMark: false),
        (Encoding.Unicode, HasByteOrderMark: true),
        (Encoding.BigEndianUnicode, HasByteOrderMark: true),
    ];

    /// <summary>The verified contents, by their hash.</summary>
    private readonly Dictionary<string, byte[]> _contents = [];
    private readonly BlobBatches _batches = new(api, log);
    private readonly Lock _lock = new();
    private GitHubException? _failure;

    public void Prefetch(IEnumerable<(string Path, Blob Blob)> files)
    {
        lock (_lock)
        {
            List<Blob> missing = [];
            foreach (var (path, blob) in files)
            {
                if (!TryLoadWithoutRequest(path, blob))
                {
                    missing.Add(blob);
                }
            }

            // A blob that was missing at one path may since have been found in the workspace at another.
            var stillMissing = missing.Where(blob => !_contents.ContainsKey(blob.Sha));
            foreach (var (blob, text) in _batches.Fetch(stillMissing))
            {
                StoreIfRestorable(blob, text);
            }
        }
    }

    /// <summary>Keeps content that is in no commit, such as the result of a merge.</summary>
    public Blob Add(byte[] content)
    {
        var blob = Blob.Of(content);
        lock (_lock)
        {
            _contents[blob.Sha] = content;
        }

        return blob;
    }

    /// <summary>Whether the blob still has to be downloaded, and a batch could bring it.</summary>
    public bool IsWorthPrefetching(string path, Blob blob)
    {
        lock (_lock)
        {
            return _batches.MayFetch(blob) && !TryLoadWithoutRequest(path, blob);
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
            if (!TryLoadWithoutRequest(path, blob))
            {
                FetchAlone(path, blob);
            }

            return _contents[blob.Sha];
        }
    }

    private void StoreIfRestorable(Blob blob, string text)
    {
        foreach (var (encoding, hasByteOrderMark) in Encodings)
        {
            var original = hasByteOrderMark ? ByteOrderMark + text.TrimStart(ByteOrderMark) : text;
            if (TryStore(blob, encoding.GetBytes(original)))
            {
                return;
            }
        }
    }

    private void FetchAlone(string path, Blob blob)
    {
        var content = Fetch(() => api.GetBlobAsync(blob.Sha, path));
        if (!TryStore(blob, content))
        {
            throw new GitHubException(
                $"Could not read {path}: the content that GitHub sent does not have the hash {blob.Sha}."
            );
        }
    }

    /// <summary>
    /// Waits for a request, because file trees are read synchronously. Once a request has failed, later ones fail at
    /// once with the same error, so that the other threads do not each try again.
    /// </summary>
    private T Fetch<T>(Func<Task<T>> request)
    {
        if (_failure is not null)
        {
            throw _failure;
        }

        try
        {
            return request().GetAwaiter().GetResult();
        }
        catch (GitHubException failure)
        {
            _failure = failure;
            throw;
        }
    }

    /// <summary>Succeeds when the blob is already stored, is the empty file, or is in the workspace.</summary>
    private bool TryLoadWithoutRequest(string path, Blob blob)
    {
        if (_contents.ContainsKey(blob.Sha) || TryStore(blob, content: []))
        {
            return true;
        }

        var content = ReadWorkspace(path);
        return content is not null && TryStore(blob, content);
    }

    /// <summary>Stores the content, provided that it has the blob's hash.</summary>
    private bool TryStore(Blob blob, byte[] content) => blob.Matches(content) && _contents.TryAdd(blob.Sha, content);

    private byte[]? ReadWorkspace(string path)
    {
        if (workspace is null)
        {
            return null;
        }

        try
        {
            // Links, pipes and devices are never opened. Pipes and devices are recognized by their length of 0.
            var file = new FileInfo(Path.Join(workspace, path));
            var isSafeToRead = file is { Exists: true, LinkTarget: null, Length: > 0 and <= FileLimits.MaxBytes };
            return isSafeToRead ? File.ReadAllBytes(file.FullName) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

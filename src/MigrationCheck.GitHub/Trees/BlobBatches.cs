using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>
/// Fetches the text of many blobs through GraphQL, in batches as large as GitHub manages. It never fails: a blob that
/// it does not bring is read through REST when it is needed.
/// </summary>
internal sealed class BlobBatches(GitHubApi api, Action<string> log)
{
    public const int BlobsPerQuery = 200;
    public const long BytesPerQuery = 4 * 1024 * 1024;

    /// <summary>GraphQL cuts longer text short.</summary>
    private const long MaxTextBytes = 512_000;

    /// <summary>It takes eight failures to halve a full batch down to the one blob that may be their cause.</summary>
    private const int MaxFailuresInARow = 10;

    /// <summary>The hashes of the blobs that a further query would not bring either.</summary>
    private readonly HashSet<string> _settled = [];

    private int _failuresInARow;
    private bool _isUnavailable;

    /// <summary>A blob of which nothing is known counts as the longest text that GraphQL sends.</summary>
    public static long ExpectedBytes(Blob blob) =>
        Math.Min(blob.Size ?? blob.GuessedSize ?? MaxTextBytes, MaxTextBytes);

    public bool MayFetch(Blob blob) =>
        !_isUnavailable && blob.Size is null or <= MaxTextBytes && !_settled.Contains(blob.Sha);

    public IEnumerable<(Blob Blob, string Text)> Fetch(IEnumerable<Blob> blobs)
    {
        var pending = blobs.Where(MayFetch).DistinctBy(blob => blob.Sha).ToList();
        var maxCount = BlobsPerQuery;
        while (pending.Count > 0)
        {
            var batch = FirstBatch(pending, maxCount);
            var reply = Query(batch);
            foreach (var (blob, text) in batch.Zip(reply.Texts))
            {
                if (text is not null)
                {
                    _settled.Add(blob.Sha);
                    yield return (blob, text);
                }
            }

            if (reply.IsPartial)
            {
                maxCount = Shrink(batch);
            }
            else
            {
                _settled.UnionWith(batch.Select(blob => blob.Sha));
            }

            CountFailure(reply);
            pending.RemoveAll(blob => !MayFetch(blob));
        }
    }

    private static List<Blob> FirstBatch(List<Blob> blobs, int maxCount)
    {
        List<Blob> batch = [];
        long bytes = 0;
        foreach (var blob in blobs.Take(maxCount))
        {
            bytes += ExpectedBytes(blob);
            if (bytes > BytesPerQuery)
            {
                break;
            }

            batch.Add(blob);
        }

        return batch;
    }

    /// <summary>The most blobs in the next query, after this batch was too much for GitHub.</summary>
    private int Shrink(List<Blob> batch)
    {
        if (batch is [var onlyBlob])
        {
            _settled.Add(onlyBlob.Sha);
            return BlobsPerQuery;
        }

        var half = batch.Count / 2;
        log($"GraphQL did not send {batch.Count} files at once. Asking for {half} at a time.");
        return half;
    }

    private void CountFailure(BlobTexts reply)
    {
        var broughtNothing = reply.IsPartial && reply.Texts.TrueForAll(text => text is null);
        _failuresInARow = broughtNothing ? _failuresInARow + 1 : 0;
        if (_failuresInARow == MaxFailuresInARow)
        {
            GiveUp($"GraphQL failed {MaxFailuresInARow} times in a row.");
        }
    }

    /// <summary>Waits for the reply, because file trees are read synchronously.</summary>
    private BlobTexts Query(List<Blob> batch)
    {
        try
        {
            return api.GetTextsAsync(batch.ConvertAll(blob => blob.Sha)).GetAwaiter().GetResult();
        }
        catch (GitHubException failure) when (failure.IsTransient)
        {
            log(failure.Message);
            return new BlobTexts(Texts: [], IsPartial: true);
        }
        catch (GitHubException failure)
        {
            // Even a rate limit is no reason to stop, because REST has a quota of its own.
            GiveUp(failure.Message);
            return new BlobTexts(Texts: [], IsPartial: false);
        }
    }

    private void GiveUp(string cause)
    {
        _isUnavailable = true;
        log($"{cause} Reading the files one by one instead.");
    }
}

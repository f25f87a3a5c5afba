namespace MigrationCheck.GitHub.Api;

/// <summary>Retries after transient failures, with limits on the attempts and on a run's total waiting.</summary>
internal sealed class RetryPolicy(Action<string> log)
{
    private const int MaxAttempts = 4;

    private static readonly TimeSpan FirstDelay = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan MaxTotalWait = TimeSpan.FromMinutes(3);

    private TimeSpan _totalWait;

    /// <param name="onlyWhenAskedToWait">Leaves other failures to a caller that can ask for less instead.</param>
    public async Task<T> RunAsync<T>(Func<Task<T>> operation, bool onlyWhenAskedToWait = false)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await operation();
            }
            catch (GitHubException failure) when (failure.IsTransient && (failure.AsksToWait || !onlyWhenAskedToWait))
            {
                await WaitOrGiveUpAsync(failure, attempt);
            }
        }
    }

    /// <summary>The same for an operation that has no result.</summary>
    public Task RunAsync(Func<Task> operation)
    {
        return RunAsync<object?>(async () =>
        {
            await operation();
            return null;
        });
    }

    /// <summary>The delay doubles with each attempt, unless GitHub asks for a longer one.</summary>
    private static TimeSpan DelayAfter(GitHubException failure, int attempt)
    {
        var backoff = FirstDelay * Math.Pow(2, attempt - 1);
        return failure.RetryAfter > backoff ? failure.RetryAfter.Value : backoff;
    }

    private async Task WaitOrGiveUpAsync(GitHubException failure, int attempt)
    {
        if (attempt == MaxAttempts)
        {
            throw failure.AsFinal($"Gave up after {MaxAttempts} attempts.");
        }

        var delay = DelayAfter(failure, attempt);
        if (_totalWait + delay > MaxTotalWait)
        {
            var minutes = Math.Ceiling(delay.TotalMinutes);
            throw failure.AsFinal($"Run the job again in {minutes} min.");
        }

        log($"{failure.Message} Trying again in {delay.TotalSeconds:0.#} s.");
        _totalWait += delay;
        await Task.Delay(delay);
    }
}

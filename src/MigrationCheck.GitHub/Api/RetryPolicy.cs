namespace MigrationCheck.GitHub.Api;

/// <summary>Repeats what failed for a passing reason, within limits on the attempts and on a run's total waiting.</summary>
internal sealed class RetryPolicy(Action<string> log)
{
    private const int Attempts = 4;

    private static readonly TimeSpan FirstDelay = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan MostWaiting = TimeSpan.FromMinutes(3);

    private TimeSpan _waited;

    public async Task<T> RunAsync<T>(Func<Task<T>> operation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await operation();
            }
            catch (GitHubException failure) when (failure.IsTransient)
            {
                var backoff = FirstDelay * (1 << (attempt - 1));
                var delay = failure.RetryAfter > backoff ? failure.RetryAfter.Value : backoff;
                if (attempt == Attempts)
                {
                    throw new GitHubException($"{failure.Message} Gave up after {Attempts} attempts.");
                }

                if (_waited + delay > MostWaiting)
                {
                    throw new GitHubException(
                        $"{failure.Message} Run the job again in {Math.Ceiling(delay.TotalMinutes)} min."
                    );
                }

                log($"{failure.Message} Trying again in {delay.TotalSeconds:0.#} s.");
                _waited += delay;
                await Task.Delay(delay);
            }
        }
    }
}

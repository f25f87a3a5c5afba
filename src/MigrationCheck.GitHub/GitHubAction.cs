using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.Reporting.Json;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>One run of the action: a pull request in, a comment and an exit code out.</summary>
internal sealed class GitHubAction(Job job, ActionInputs inputs, OwnComment? comment)
{
    private const int Passed = 0;
    private const int Failed = 1;
    private const int CouldNotCheck = 2;

    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(TextWriter log, Func<string, string?> variables)
    {
        var environment = new RunnerEnvironment(variables);
        var job = new Job(log, environment);
        try
        {
            var inputs = new ActionInputs(environment);
            var trigger = WorkflowEvent.Read(environment);
            var retries = new RetryPolicy(job.Log);
            using var transport = new Transport(environment.ApiUrl, inputs.Token);
            var api = new GitHubApi(transport, retries, environment.GraphQlUrl, trigger.Owner, trigger.Name);
            var comment =
                inputs.Comment && trigger.PullRequest is { } number ? new OwnComment(api, retries, number) : null;
            return await new GitHubAction(job, inputs, comment).CheckAsync(api, trigger, environment);
        }
        catch (InputException failure)
        {
            return GiveUp(job, failure.Message);
        }
    }

    private static int GiveUp(Job job, string cause)
    {
        job.Annotate(Severity.Error, cause);
        job.Summarize(CommentRenderer.RenderFailure(cause));
        job.SetOutputs(success: false, "The migrations could not be checked.", errors: 0, warnings: 0);
        return CouldNotCheck;
    }

    private static string Explain(Exception failure) =>
        failure switch
        {
            AggregateException or TypeInitializationException when failure.InnerException is { } cause => Explain(
                cause
            ),
            GitHubException { IsRefusal: true } =>
                $"{failure.Message} The token needs the permissions 'contents: read' and 'pull-requests: write'.",
            InputException or GitHubException => failure.Message,
            _ => $"This is a bug in migration-check: {failure.GetType().Name}: {failure.Message}",
        };

    private async Task<int> CheckAsync(GitHubApi api, WorkflowEvent trigger, RunnerEnvironment environment)
    {
        try
        {
            return await PublishAsync(await ChangeCheck.RunAsync(api, trigger, inputs, environment));
        }
        catch (Exception failure)
        {
            // Whatever went wrong, an earlier all-clear must not be left standing.
            var cause = Explain(failure);
            var exitCode = GiveUp(job, cause);
            await CommentAsync(own => own.ReplaceAsync(CommentRenderer.RenderFailure(cause)));
            return exitCode;
        }
    }

    private async Task<int> PublishAsync(ChangeCheck check)
    {
        var report = check.Report;
        if (inputs.SarifFile is { } sarifFile)
        {
            job.WriteFile(sarifFile, stream => SarifFormat.Write(report, stream));
        }

        if (check.Context.ChangesConfiguration)
        {
            job.Annotate(
                Severity.Info,
                $"This change edits {check.Context.ConfigurationFile}, which decides what is checked. The result follows the changed configuration."
            );
        }

        var body = CommentRenderer.Render(report, check.Context);
        await CommentAsync(own => check.DeservesComment ? own.PublishAsync(body) : own.ReplaceAsync(body));

        var fails = report.Fails(inputs.FailOn);
        job.Show(report, check.NoticesToAnnotate);
        job.Summarize(
            CommentRenderer.Render(report, check.Context with { MaxLength = Job.LongestSummary, MaxRows = 500 })
        );
        job.SetOutputs(
            !fails,
            Verdict.Of(report).ToString(),
            report.Count(Severity.Error),
            report.Count(Severity.Warning)
        );
        return fails ? Failed : Passed;
    }

    /// <summary>The verdict stands whether or not it can be posted.</summary>
    private async Task CommentAsync(Func<OwnComment, Task> write)
    {
        try
        {
            await (comment is null ? Task.CompletedTask : write(comment));
        }
        catch (GitHubException failure) when (failure.IsRefusal)
        {
            job.Annotate(
                Severity.Info,
                $"{failure.Message} The token is read-only, as on a pull request from a fork, or lacks 'pull-requests: write'. The result is in the job summary."
            );
        }
        catch (GitHubException failure)
        {
            job.Annotate(
                Severity.Warning,
                $"{failure.Message} The comment may be missing or out of date; the result is in the job summary."
            );
        }
    }
}

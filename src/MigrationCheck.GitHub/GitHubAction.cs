using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Comments;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.Reporting.Json;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>One run of the action, which checks what the event calls for and publishes the result.</summary>
internal sealed class GitHubAction(Job job, ActionInputs inputs, OwnComment? comment)
{
    private const int Passed = 0;
    private const int Failed = 1;
    private const int CouldNotCheck = 2;

    private const int MaxSummaryRows = 500;

    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(TextWriter log, Func<string, string?> variables)
    {
        var environment = new RunnerEnvironment(variables);
        var job = new Job(log, environment);
        try
        {
            var inputs = new ActionInputs(environment);
            var workflow = WorkflowEvent.Read(environment);
            var retries = new RetryPolicy(job.Log);
            using var transport = new Transport(environment.ApiUrl, inputs.Token);
            var api = new GitHubApi(transport, retries, environment.GraphQlUrl, workflow.Owner, workflow.Name);
            OwnComment? comment = null;
            if (inputs.Comment && workflow.Trigger is PullRequestTrigger pullRequest)
            {
                var stamp = CommentStamp.Of(environment.RunId, inputs);
                comment = new OwnComment(api, retries, job, pullRequest, stamp);
            }

            var action = new GitHubAction(job, inputs, comment);
            return await action.CheckAsync(new Checker(api, workflow, inputs, environment, job.Log));
        }
        catch (InputException failure)
        {
            ReportFailure(job, failure.Message);
            return CouldNotCheck;
        }
    }

    private static void ReportFailure(Job job, string cause)
    {
        job.Annotate(Severity.Error, cause);
        job.Summarize(CommentRenderer.RenderFailure(cause));
        job.SetOutputs(success: false, "The migrations could not be checked.", errors: 0, warnings: 0);
    }

    private static string Explain(Exception failure)
    {
        var isWrapper = failure is AggregateException or TypeInitializationException;
        if (isWrapper && failure.InnerException is { } cause)
        {
            return Explain(cause);
        }

        return failure switch
        {
            GitHubException { IsRefusal: true } =>
                $"{failure.Message} The token needs the permissions 'contents: read' and 'pull-requests: write'.",
            InputException or GitHubException => failure.Message,
            _ => $"This is a bug in migration-check: {failure.GetType().Name}: {failure.Message}",
        };
    }

    private async Task<int> CheckAsync(Checker checker)
    {
        try
        {
            var check = await checker.RunAsync();
            var fails = check.Report.Fails(inputs.FailOn);
            WriteSarif(check.Report);
            AnnotateConfigurationChange(check.Context);
            await PublishCommentAsync(check);
            ReportResult(check, fails);
            return fails ? Failed : Passed;
        }
        catch (Exception failure)
        {
            // Whatever went wrong, an earlier all-clear must not be left standing.
            var cause = Explain(failure);
            ReportFailure(job, cause);
            await TryToCommentAsync(own => own.UpdateIfPresentAsync(CommentRenderer.RenderFailure(cause)));
            return CouldNotCheck;
        }
    }

    private void WriteSarif(Report report)
    {
        if (inputs.SarifFile is { } sarifFile)
        {
            // Code scanning ignores SARIF's suppressions, and would open an alert for an acknowledged finding.
            var openFindings = report.Findings.Where(finding => !finding.IsAcknowledged).ToList();
            job.WriteFile(sarifFile, stream => SarifFormat.Write(report with { Findings = openFindings }, stream));
        }
    }

    private void AnnotateConfigurationChange(CommentContext context)
    {
        if (context.ChangesConfiguration)
        {
            var message =
                $"This change edits {context.ConfigurationFile}, which decides what is checked. "
                + "The result follows the changed configuration.";
            job.Annotate(Severity.Info, message);
        }
    }

    private async Task PublishCommentAsync(CheckResult check)
    {
        var context = check.Context with { MaxLength = check.Context.MaxLength - CommentStamp.MaxLength };
        var body = CommentRenderer.Render(check.Report, context);
        if (check.DeservesComment)
        {
            await TryToCommentAsync(own => own.UpdateOrPostAsync(body));
        }
        else
        {
            await TryToCommentAsync(own => own.UpdateIfPresentAsync(body));
        }
    }

    private void ReportResult(CheckResult check, bool fails)
    {
        var report = check.Report;
        job.LogAndAnnotate(report, check.NoticesToAnnotate());

        var summaryContext = check.Context with { MaxLength = Job.MaxSummaryLength, MaxRows = MaxSummaryRows };
        job.Summarize(CommentRenderer.Render(report, summaryContext));
        job.SetOutputs(
            success: !fails,
            summary: Verdict.Of(report).ToString(),
            errors: report.Count(Severity.Error),
            warnings: report.Count(Severity.Warning)
        );
    }

    /// <summary>A failure to comment is only annotated, because it does not change the verdict.</summary>
    private async Task TryToCommentAsync(Func<OwnComment, Task> write)
    {
        if (comment is null)
        {
            return;
        }

        try
        {
            await write(comment);
        }
        catch (GitHubException failure) when (failure.IsRefusal)
        {
            const string Explanation =
                "The token is read-only, as on a pull request from a fork, or lacks 'pull-requests: write'. "
                + "The result is in the job summary.";
            job.Annotate(Severity.Info, $"{failure.Message} {Explanation}");
        }
        catch (GitHubException failure)
        {
            const string Explanation = "The comment may be missing or out of date; the result is in the job summary.";
            job.Annotate(Severity.Warning, $"{failure.Message} {Explanation}");
        }
    }
}

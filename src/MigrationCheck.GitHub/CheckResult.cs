using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>What a run found, ready to be published.</summary>
/// <param name="DeservesComment">False when the change has nothing to do with migrations.</param>
internal sealed record CheckResult(Report Report, CommentContext Context, bool DeservesComment)
{
    public static CheckResult Empty(CommitLinks? links)
    {
        var report = new Report(Histories: [], Findings: [], NotAnalyzed: [], Proofs: [], Notices: []);
        return new CheckResult(report, new CommentContext { Links = links }, DeservesComment: false);
    }

    /// <summary>
    /// The notices that become annotations. When the change touches neither the settings nor a migration, notices
    /// about the settings are left out here and only logged.
    /// </summary>
    public IReadOnlyList<Notice> NoticesToAnnotate()
    {
        if (DeservesComment || Context.ChangesConfiguration)
        {
            return Report.Notices;
        }

        return [.. Report.Notices.Where(notice => !IsAboutSettings(notice))];
    }

    /// <summary>A notice without a file is about one of the action's inputs, or about the run itself.</summary>
    private bool IsAboutSettings(Notice notice) => notice.File.Length == 0 || notice.File == Context.ConfigurationFile;
}

using MigrationCheck.Analysis;
using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>The analysis of a change, by the same discovery and rules as on the command line.</summary>
/// <param name="DeservesComment">False when the change has nothing to do with migrations.</param>
internal sealed record ChangeCheck(Report Report, CommentContext Context, bool DeservesComment)
{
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

    public static async Task<ChangeCheck> RunAsync(
        GitHubApi api,
        WorkflowEvent trigger,
        ActionInputs inputs,
        RunnerEnvironment environment
    )
    {
        var repositoryUrl = $"{environment.ServerUrl}/{trigger.Owner}/{trigger.Name}";
        var links = new CommitLinks(repositoryUrl, trigger.Base, trigger.Head);
        var change = await ProposedChange.ReadAsync(api, trigger, environment.Workspace, MayMatter);
        if (change is null)
        {
            var emptyReport = new Report(Histories: [], Findings: [], NotAnalyzed: [], Proofs: [], Notices: []);
            return new ChangeCheck(emptyReport, new CommentContext { Links = links }, DeservesComment: false);
        }

        return Analyze(change, inputs, links with { ChangedPaths = change.NewPaths.ToHashSet() });

        bool MayMatter(string path) => HistoryFinder.MayMatter(path) || path == inputs.ConfigurationFile;
    }

    private static ChangeCheck Analyze(ProposedChange change, ActionInputs inputs, CommitLinks links)
    {
        var configuration = ReadConfiguration(change.Merged, inputs.ConfigurationFile);
        var finder = new ChangedHistoryFinder(change, configuration, inputs.Paths);
        var discovery = finder.Find();
        var report = Analyzer.Check(discovery.Histories, configuration.Analysis with { Rules = inputs.Rules });
        report = report with { Notices = [.. discovery.Notices, .. report.Notices] };

        var context = new CommentContext
        {
            Histories = discovery.Histories,
            Links = links,
            ConfigurationFile = inputs.ConfigurationFile,
            ChangesConfiguration = change.Touches(inputs.ConfigurationFile),
            RulesWithSetSeverity = [.. configuration.Analysis.Severities.Keys],
        };

        // A change could add a migration and exclude it in the configuration. The comment makes reviewers see that.
        var mayHideMigration = context.ChangesConfiguration && finder.TouchesSelectedSql();
        var deservesComment = Verdict.ConcernsMigrations(report) || mayHideMigration;
        return new ChangeCheck(report, context, deservesComment);
    }

    private static ProjectConfiguration ReadConfiguration(CommitTree tree, string file)
    {
        if (tree.Contains(file))
        {
            return ConfigurationFile.Read(tree.Read(file), file);
        }

        if (file == ProjectConfiguration.DefaultFileName)
        {
            return ProjectConfiguration.Empty;
        }

        throw new InputException($"{file}: the input 'config' names a file that is not in the repository.");
    }

    /// <summary>A notice without a file is about one of the action's inputs.</summary>
    private bool IsAboutSettings(Notice notice) => notice.File.Length == 0 || notice.File == Context.ConfigurationFile;
}

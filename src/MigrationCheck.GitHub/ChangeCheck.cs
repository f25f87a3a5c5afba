using MigrationCheck.Analysis;
using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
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
    /// <summary>A fault in the settings is only logged when the change touches neither them nor a migration.</summary>
    public IReadOnlyList<Notice> NoticesToAnnotate =>
        DeservesComment || Context.ChangesConfiguration
            ? Report.Notices
            : [.. Report.Notices.Where(notice => notice.File.Length > 0 && notice.File != Context.ConfigurationFile)];

    public static async Task<ChangeCheck> RunAsync(
        GitHubApi api,
        WorkflowEvent trigger,
        ActionInputs inputs,
        RunnerEnvironment environment
    )
    {
        var links = new CommitLinks(
            $"{environment.ServerUrl}/{trigger.Owner}/{trigger.Name}",
            trigger.Base,
            trigger.Head
        );
        var change = await ProposedChange.ReadAsync(api, trigger, environment.Workspace, path =>
            HistoryFinder.MayMatter(path) || path == inputs.ConfigurationFile
        );
        return change is null
            ? new ChangeCheck(
                new Report([], [], [], [], []),
                new CommentContext { Links = links },
                DeservesComment: false
            )
            : Analyze(
                change,
                inputs,
                links with
                {
                    ChangedPaths = change.Changes.Select(file => file.NewPath).OfType<string>().ToHashSet(),
                }
            );
    }

    private static ChangeCheck Analyze(ProposedChange change, ActionInputs inputs, CommitLinks links)
    {
        var file = inputs.ConfigurationFile;
        var configuration =
            change.Merged.Contains(file) ? ConfigurationFile.Read(change.Merged.Read(file), file)
            : file == ProjectConfiguration.DefaultFileName ? ProjectConfiguration.Empty
            : throw new InputException($"{file}: the input 'config' names a file that is not in the repository.");

        var discovery = Discover(change, configuration, inputs.Paths);
        var report = Analyzer.Check(discovery.Histories, configuration.Analysis with { Rules = inputs.Rules });
        report = report with { Notices = [.. discovery.Notices, .. report.Notices] };

        // A change must not be able to exclude its own migration unseen.
        var changesConfiguration = change.Changes.Any(edit => edit.OldPath == file || edit.NewPath == file);
        var mayHideMigration =
            changesConfiguration && change.Changes.Any(edit => IsSql(edit) && inputs.Paths.Selects(edit));
        var context = new CommentContext
        {
            Histories = discovery.Histories,
            Links = links,
            ConfigurationFile = file,
            ChangesConfiguration = changesConfiguration,
            RulesWithSetSeverity = [.. configuration.Analysis.Severities.Keys],
        };
        return new ChangeCheck(report, context, Verdict.ConcernsMigrations(report) || mayHideMigration);
    }

    private static Discovery Discover(ProposedChange change, ProjectConfiguration configuration, PathFilter paths)
    {
        var finder = new HistoryFinder(configuration);
        if (paths.IsEmpty)
        {
            return finder.InChange(change.Base, change.Merged, change.Changes);
        }

        // A glob that ends in .sql still needs the journal or changelog that lists the new file.
        var found = finder.InChange(
            change.Base,
            change.Merged,
            [.. change.Changes.Where(edit => !IsSql(edit) || paths.Selects(edit))]
        );
        var selected = change.Changes.Select(edit => edit.NewPath).OfType<string>().Where(paths.Selects).ToList();
        var typos = paths
            .Unmatched(change.Merged.Paths.Concat(change.Base.Paths))
            .Select(pattern => new Notice(
                "",
                0,
                $"'{pattern}' in the input 'paths' matches no file in the repository."
            ));
        return new Discovery(
            [.. found.Histories.Where(history => ChangedFiles(history).Any(paths.Selects))],
            [
                .. found.Notices.Where(notice =>
                    notice.File == configuration.Path
                    || paths.Selects(notice.File)
                    || selected.Exists(path => TreePath.IsWithin(path, notice.File))
                ),
                .. typos,
            ]
        );
    }

    private static IEnumerable<string> ChangedFiles(History history) =>
        history
            .Migrations.Where(migration => migration.State != ChangeState.Merged)
            .Select(migration => migration.Path)
            .Concat(history.Removed)
            .Concat(history.Gaps.Select(gap => gap.File));

    private static bool IsSql(FileChange change) =>
        (change.NewPath ?? change.OldPath)!.EndsWith(".sql", StringComparison.OrdinalIgnoreCase);
}

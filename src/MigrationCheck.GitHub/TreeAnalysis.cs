using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.GitHub.Runner;
using MigrationCheck.GitHub.Trees;
using MigrationCheck.Histories;
using MigrationCheck.Live;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.GitHub;

/// <summary>Analyzes a change or a commit, by the same discovery and rules as on the command line.</summary>
internal sealed class TreeAnalysis(ActionInputs inputs, DataAccess dataAccess)
{
    public CheckResult Check(ProposedChange change, CommitLinks links)
    {
        var ofBase = ReadBaseConfiguration(change);
        var configuration = WithSmallTablesOf(ofBase, ReadConfiguration(change.Merged));
        var (data, dataNotices) = dataAccess.ForChange(change, ofBase, configuration);
        var changesConfiguration = change.Touches(inputs.ConfigurationFile);
        var result =
            changesConfiguration && inputs.Rules is { } namedRules
                ? CheckBehindGate(change, configuration, new Gate(namedRules, ofBase), data)
                : CheckUnder(configuration, change, data);
        result = WithNotices(result, dataNotices);

        // A change could add a migration and exclude it in the configuration. The comment makes reviewers see that.
        var finder = new ChangedHistoryFinder(change, configuration, inputs.Paths);
        var mayHideMigration = changesConfiguration && finder.TouchesPossibleMigration();
        return result with
        {
            Context = result.Context with { Links = links, ChangesConfiguration = changesConfiguration },
            DeservesComment = Verdict.ConcernsMigrations(result.Report) || mayHideMigration,
        };
    }

    public CheckResult Audit(CommitTree tree, CommitLinks links)
    {
        var configuration = ReadConfiguration(tree);
        var found = new HistoryFinder(configuration).InTree(tree);
        var histories = found.Histories.Where(history => PathsOf(history).Any(inputs.Paths.Selects)).ToList();
        tree.Prefetch([.. histories.SelectMany(PathsOf).Distinct()]);

        var discovery = new Discovery(histories, [.. found.Notices, .. inputs.Paths.NoticesOfUnmatched(tree.Paths)]);
        var result = Analyze(
            discovery,
            configuration.Analysis with
            {
                Audit = true,
            },
            dataAccess.ForAudit(tree, configuration)
        );
        result = UnselectedMigrations.LeaveOut(result, isUnselected: migration =>
            !inputs.Paths.Selects(migration.Path)
        );
        return result with { Context = result.Context with { Links = links } };
    }

    private static IEnumerable<string> PathsOf(History history) =>
        history.Migrations.Prepend(history.Baseline).OfType<Migration>().Select(migration => migration.Path);

    /// <summary>A change cannot make its own table small, by a new limit any more than by new statistics.</summary>
    private static ProjectConfiguration WithSmallTablesOf(ProjectConfiguration ofBase, ProjectConfiguration proposed) =>
        proposed with
        {
            Analysis = proposed.Analysis with { SmallTableRows = ofBase.Analysis.SmallTableRows },
        };

    private static CheckResult WithNotices(CheckResult result, IEnumerable<Notice> notices) =>
        result with
        {
            Report = result.Report with { Notices = [.. result.Report.Notices, .. notices] },
        };

    private CheckResult CheckBehindGate(ProposedChange change, ProjectConfiguration proposed, Gate gate, UserData data)
    {
        var result = CheckUnder(gate.Restrain(proposed), change, data);
        result = WithNotices(result, gate.NoticesOfLowering(proposed));
        try
        {
            return gate.AddHiddenFindings(result, CheckUnder(gate.BaseWithRulesOf(proposed), change, data));
        }
        catch (InputException failure) when (AddsUncheckedFile(change, result))
        {
            // Otherwise a change could pass the gate by excluding its migration along with a file that cannot be read.
            throw new InputException(
                $"{failure.Message} This happens under the base's configuration, which applies to the rules that the "
                    + "input 'rules' names. Merge the change to the configuration first.",
                failure
            );
        }
        catch (InputException failure)
        {
            // The change may be what repairs the configuration, so this must not stop the check.
            var reason = $"the change could not be checked under the base's configuration too: {failure.Message}";
            var gap = new Gap(inputs.ConfigurationFile, Line: 1, reason, IsChecked: true);
            return result with { Report = result.Report with { NotAnalyzed = [.. result.Report.NotAnalyzed, gap] } };
        }
    }

    /// <summary>Whether the change adds a possible migration that is in none of the result's histories.</summary>
    private bool AddsUncheckedFile(ProposedChange change, CheckResult result)
    {
        var replayedPaths = result.Context.Histories.SelectMany(PathsOf);
        var addedPaths = change.Changes.Where(file => file.OldPath is null).Select(file => file.NewPath!);
        return addedPaths
            .Except(replayedPaths)
            .Any(path => HistoryFinder.MayMatter(path) && inputs.Paths.Selects(path));
    }

    private CheckResult CheckUnder(ProjectConfiguration configuration, ProposedChange change, UserData data)
    {
        var discovery = new ChangedHistoryFinder(change, configuration, inputs.Paths).Find();
        var result = Analyze(discovery, configuration.Analysis, data);
        var unselectedChanges = change.Changes.Where(file => !inputs.Paths.Selects(file));
        var unselectedPaths = unselectedChanges.Select(file => file.NewPath).ToHashSet();
        return UnselectedMigrations.LeaveOut(result, IsUnselected);

        bool IsUnselected(Migration migration) =>
            migration.State != ChangeState.Merged && unselectedPaths.Contains(migration.Path);
    }

    /// <summary>Every analysis goes through here, where the action's inputs override the configured options.</summary>
    private CheckResult Analyze(Discovery discovery, AnalysisOptions configured, UserData data)
    {
        var options = configured with { Rules = inputs.Rules };
        var report = data.Check(discovery.Histories, options);
        report = report with { Notices = [.. discovery.Notices, .. report.Notices, .. NoticesOfRulesOff(options)] };
        var context = new CommentContext
        {
            Histories = discovery.Histories,
            ConfigurationFile = inputs.ConfigurationFile,
            RulesWithSetSeverity = [.. options.Severities.Keys],
        };
        return new CheckResult(report, context, Verdict.ConcernsMigrations(report));
    }

    private IEnumerable<Notice> NoticesOfRulesOff(AnalysisOptions options) =>
        RuleCatalog
            .All.Where(rule => options.Rules is not null && options.Rules.Contains(rule.Id) && !options.IsEnabled(rule))
            .Select(rule => $"The input 'rules' names {rule.Id}, but the merged configuration turns that rule off.")
            .Select(message => new Notice(inputs.ConfigurationFile, Line: 0, message));

    /// <summary>A configuration that the base lacks, or that is broken there, counts as the defaults.</summary>
    private ProjectConfiguration ReadBaseConfiguration(ProposedChange change)
    {
        try
        {
            return ReadConfiguration(change.Base);
        }
        catch (InputException)
        {
            return ProjectConfiguration.Empty;
        }
    }

    private ProjectConfiguration ReadConfiguration(CommitTree tree)
    {
        var file = inputs.ConfigurationFile;
        if (tree.PathsBehind(file).Exists(tree.Contains))
        {
            return ConfigurationFile.Read(tree.Read(file), file);
        }

        if (file == ProjectConfiguration.DefaultFileName)
        {
            return ProjectConfiguration.Empty;
        }

        throw new InputException($"{file}: the input 'config' names a file that is not in the repository.");
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules;

namespace MigrationCheck.Analysis;

/// <summary>Replays one history, deploy by deploy, and gathers what the rules and the replay have to say.</summary>
internal sealed class HistoryCheck : IReplayObserver
{
    private readonly History _history;
    private readonly AnalysisOptions _options;
    private readonly List<Migration> _migrations;
    private readonly RuleRunner _rules;
    private readonly Replayer _replayer;

    // An audit has no change that a repeatable script could be in the way of.
    private readonly RepeatableScripts? _repeatables;

    // An audit checks every migration, so it leaves no table untouched.
    private readonly TouchedTables? _touchedTables;

    // A rule may still report on the files of the running deploy when that deploy ends.
    private readonly List<DeployFile> _deployFiles = [];
    private readonly HashSet<Notice> _settledNotices = [];
    private readonly HashSet<HistoryConflict> _reportedConflicts = [];

    public HistoryCheck(History history, AnalysisOptions options)
    {
        _history = history;
        _options = options;
        _migrations = [.. MigrationsToRun(history)];
        _rules = new RuleRunner(options);
        _replayer = new Replayer(history.Tool, options.PostgresVersion, this);
        _repeatables = options.Audit ? null : new RepeatableScripts();
        _touchedTables = options.Audit ? null : new TouchedTables();
        Gaps.AddRange(history.Gaps);
    }

    public List<Finding> Findings { get; } = [];

    public List<Gap> Gaps { get; } = [];

    public List<Notice> Notices { get; } = [];

    public IReadOnlyList<Proof> Proofs => _rules.Proofs;

    public Database Database => _replayer.Database;

    public HistorySummary Summary =>
        new(_history.Root, _history.Tool.Layout, _history.MigrationCount, CountCheckedFiles());

    /// <summary>The baseline and the migrations, in the order in which <see cref="Run"/> reads them.</summary>
    public static IEnumerable<Migration> MigrationsToRun(History history) =>
        history.Baseline is { } baseline ? history.Migrations.Prepend(baseline) : history.Migrations;

    public void Run(ParseAhead parsed)
    {
        for (var index = 0; index < _migrations.Count; index++)
        {
            RunMigrationAt(index, parsed);
        }

        ReportRemovedMigrations();
        _touchedTables?.MarkUnrelatedReverts(Findings);
    }

    /// <summary>Does the same as <see cref="Run"/>, but pauses to yield each migration once it has run.</summary>
    public IEnumerable<Migration> RunOneByOne(ParseAhead parsed)
    {
        for (var index = 0; index < _migrations.Count; index++)
        {
            RunMigrationAt(index, parsed);
            yield return _migrations[index];
        }

        ReportRemovedMigrations();
    }

    public void Before(Step step)
    {
        var isChecked = IsChecked(step.Site.Migration);
        _touchedTables?.Note(step, isChecked);
        var isInsideCalledRoutine = step.Frame.Calls.Count > 0;
        if (isInsideCalledRoutine)
        {
            if (isChecked && !step.Frame.IsInTrigger)
            {
                _rules.CheckInRoutine(step);
            }

            return;
        }

        if (step.Operation is SyntaxError error)
        {
            if (isChecked && error.IsPastLimit)
            {
                throw new InputException($"{step.Site.Migration.Path}:{step.Site.Line}: {error.Message}.");
            }

            var isReported =
                isChecked && _options.IsEnabled(RuleCatalog.SyntaxError) && !MayFailOnPlaceholder(step.Site);
            if (!isReported)
            {
                Skipped(step.Site, $"does not parse: {error.Message}");
                return;
            }
        }

        _repeatables?.Before(step, isChecked);
        _rules.Check(step, isChecked || step.Site.Migration.RunsAgain);
    }

    public void Skipped(Site site, string reason)
    {
        var gap = new Gap(site.Migration.Path, site.Line, reason, IsChecked(site.Migration));
        var repeatsLastGap = Gaps.Count > 0 && Gaps[^1] == gap;
        var isListedFromEarlierRun = site.Migration.RunsAgain && Gaps.Contains(gap);
        if (!repeatsLastGap && !isListedFromEarlierRun)
        {
            Gaps.Add(gap);
        }
    }

    /// <summary>
    /// Whether the stand-in for an unresolved placeholder may be why the statement does not parse. One that qualifies a
    /// name, as in <c>${schema}.users</c>, is surely a schema and does no harm.
    /// </summary>
    private static bool MayFailOnPlaceholder(Site site)
    {
        if (!site.Script.HasUnresolvedPlaceholders)
        {
            return false;
        }

        var rest = site.Statement.Text.AsSpan();
        while (true)
        {
            var start = rest.IndexOf("placeholder_"u8);
            if (start < 0)
            {
                return false;
            }

            var standIn = new SqlLexer(rest, start).Next();
            rest = rest[standIn.End..];
            var qualifiesName = rest.StartsWith("."u8) || rest.StartsWith("\"."u8);
            if (!qualifiesName)
            {
                return true;
            }
        }
    }

    private static bool IsPending(Migration migration) =>
        migration
            is { State: ChangeState.Added }
                or { State: ChangeState.Edited, Kind: MigrationKind.Repeatable }
                or { RunsAgain: true };

    private bool IsChecked(Migration migration)
    {
        var isBaseline = ReferenceEquals(migration, _history.Baseline);
        return !isBaseline && (_options.Audit || migration.State != ChangeState.Merged);
    }

    private int CountCheckedFiles() =>
        _history
            .Migrations.Where(migration => migration.Kind != MigrationKind.NotSql && IsChecked(migration))
            .DistinctBy(migration => migration.Path)
            .Count();

    private void RunMigrationAt(int index, ParseAhead parsed)
    {
        var migration = _migrations[index];
        RunMigration(migration, parsed.Next());

        var isLast = index == _migrations.Count - 1;
        if (isLast || !AreDeployedTogether(migration, _migrations[index + 1]))
        {
            EndDeploy();
        }
    }

    /// <summary>
    /// Only added migrations, and the repeatable ones that run with them, go out together. Any other edited
    /// migration was deployed long ago.
    /// </summary>
    private bool AreDeployedTogether(Migration migration, Migration next)
    {
        if (_options.Audit || !IsPending(migration))
        {
            return false;
        }

        // When merged migrations were removed, an added one may be those under a new name, and so deployed long ago.
        if (_history.Removed.Count > 0)
        {
            return false;
        }

        return IsPending(next);
    }

    /// <param name="parsed">Null for a migration that is not SQL.</param>
    private void RunMigration(Migration migration, ParsedMigration? parsed)
    {
        var file = new DeployFile(migration, parsed?.Script, Findings: []);
        _deployFiles.Add(file);
        ReportChangedHistory(file);
        if (parsed is null)
        {
            var (line, reason) = migration.Unknown ?? (1, "not SQL");
            Gaps.Add(new Gap(migration.Path, line, reason, IsChecked(migration)));
            _replayer.RunUnknown();
            return;
        }

        var isOnlyHistory = !IsChecked(migration) && !migration.RunsAgain;
        _replayer.Run(parsed, isChecked: !isOnlyHistory || !_options.TakesShortcuts);
        CollectRuleFindings();
    }

    private void ReportChangedHistory(DeployFile file)
    {
        if (!_options.IsEnabled(HistoryChangedRule.Rule))
        {
            return;
        }

        if (HistoryChangedRule.Check(_history.Tool, file.Migration, file.Script) is { } finding)
        {
            file.Findings.Add(WithConfiguredSeverity(finding));
        }

        if (file.Migration.Conflict is { } conflict && IsChecked(file.Migration) && _reportedConflicts.Add(conflict))
        {
            file.Findings.Add(WithConfiguredSeverity(HistoryChangedRule.Conflict(file.Migration.Path, conflict)));
        }
    }

    private void ReportRemovedMigrations()
    {
        if (_options.IsEnabled(HistoryChangedRule.Rule))
        {
            var findings = _history.Removed.Select(path => HistoryChangedRule.Removed(_history.Tool, path));
            Findings.AddRange(findings.Select(WithConfiguredSeverity));
        }
    }

    private Finding WithConfiguredSeverity(Finding finding) =>
        finding with
        {
            Severity = _options.SeverityOf(finding.Rule, isWarning: false),
        };

    private void CollectRuleFindings()
    {
        foreach (var (site, finding) in _rules.TakeFindings())
        {
            var reviewed = _repeatables is null ? finding : _repeatables.Review(site, finding);
            if (reviewed is not null)
            {
                var file = _deployFiles.FindLast(candidate => candidate.Script == site.Script);
                file.Findings.Add(CodeAdvice.Adapt(reviewed, site.Script, _history.Tool));
            }
        }
    }

    private void EndDeploy()
    {
        _replayer.EndDeploy();
        CollectRuleFindings();
        foreach (var file in _deployFiles)
        {
            FinishFile(file);
        }

        _deployFiles.Clear();
    }

    /// <summary>Reports a file's findings in order, with its acknowledgements applied.</summary>
    private void FinishFile(DeployFile file)
    {
        var isChecked = IsChecked(file.Migration);
        if (!isChecked && file.Findings.Count == 0)
        {
            return;
        }

        var comments = file.Script is null ? null : Acknowledgements.In(file.Migration.Path, file.Script);
        if (comments is null && file.Findings.Count == 0)
        {
            return;
        }

        var inOrder = file
            .Findings.OrderBy(finding => finding.Location.Line)
            .ThenBy(finding => finding.Location.Column);
        foreach (var finding in inOrder)
        {
            var reason = comments?.Use(finding);
            Findings.Add(reason is null ? finding : finding with { AcknowledgedBecause = reason });
        }

        if (isChecked && comments is not null)
        {
            NoteUnusedComments(comments);
        }
    }

    /// <summary>The changesets of a changelog may share a comment, which is in use if one of them uses it.</summary>
    private void NoteUnusedComments(Acknowledgements comments)
    {
        foreach (var disproved in comments.Disproved())
        {
            Notices.Remove(disproved);
            _settledNotices.Add(disproved);
        }

        var unused = comments.Unused(_options.IsEnabled).Except(_settledNotices).ToList();
        Notices.AddRange(unused);
        _settledNotices.UnionWith(unused);
    }

    /// <summary>A migration of the running deploy, with what has been found in it so far.</summary>
    private readonly record struct DeployFile(Migration Migration, MigrationScript? Script, List<Finding> Findings);
}

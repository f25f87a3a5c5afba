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
    private readonly RuleRunner _rules;
    private readonly Replayer _replayer;

    // The files of the running deploy; a rule may still report on them when it ends.
    private readonly List<(Migration Migration, MigrationScript? Script, List<Finding> Findings)> _open = [];

    public HistoryCheck(History history, AnalysisOptions options)
    {
        (_history, _options, _rules) = (history, options, new RuleRunner(options));
        _replayer = new Replayer(history.Tool, options.PostgresVersion, this);
        Gaps.AddRange(history.Gaps);
    }

    public List<Finding> Findings { get; } = [];

    public List<Gap> Gaps { get; } = [];

    public List<Notice> Notices { get; } = [];

    public IReadOnlyList<Proof> Proofs => _rules.Proofs;

    public Database Database => _replayer.Database;

    public HistorySummary Summary =>
        new(
            _history.Root,
            _history.Tool.Layout,
            _history.MigrationCount,
            _history
                .Migrations.Where(migration => migration.Kind != MigrationKind.NotSql && IsChecked(migration))
                .DistinctBy(migration => migration.Path)
                .Count()
        );

    /// <summary>The migrations in the order in which <see cref="Run"/> reads them.</summary>
    public static IEnumerable<Migration> Steps(History history) =>
        history.Baseline is { } baseline ? history.Migrations.Prepend(baseline) : history.Migrations;

    /// <summary>Runs the history, and yields each migration once it has run.</summary>
    public IEnumerable<Migration> Run(ParseAhead parsed)
    {
        var steps = Steps(_history).ToList();
        for (var i = 0; i < steps.Count; i++)
        {
            RunMigration(steps[i], parsed);
            if (
                _options.Audit
                || steps[i].State == ChangeState.Merged
                || i + 1 == steps.Count
                || !DeployTogether(steps[i], steps[i + 1])
            )
            {
                EndDeploy();
            }

            yield return steps[i];
        }

        Findings.AddRange(
            _options.IsEnabled(HistoryChangedRule.Rule)
                ? _history.Removed.Select(HistoryChangedRule.Removed).Select(Ranked)
                : []
        );
    }

    public void Before(Step step)
    {
        if (step.Frame.Calls.Count > 0)
        {
            return;
        }

        var isChecked = IsChecked(step.Site.Migration);
        if (step.Operation is SyntaxError { IsPastLimit: true } limit && isChecked)
        {
            throw new InputException($"{step.Site.Migration.Path}:{step.Site.Line}: {limit.Message}.");
        }

        if (
            step.Operation is SyntaxError error
            && !(isChecked && _options.IsEnabled(RuleCatalog.SyntaxError) && !HoldsPlaceholder(step.Site))
        )
        {
            Skipped(step.Site, $"does not parse: {error.Message}");
            return;
        }

        _rules.Check(step, isChecked);
    }

    public void Skipped(Site site, string reason)
    {
        var gap = new Gap(site.Migration.Path, site.Line, reason, IsChecked(site.Migration));
        if (Gaps is not [.., var last] || last != gap)
        {
            Gaps.Add(gap);
        }
    }

    // An edited migration was deployed long ago; only added ones, and the repeatable ones that follow them, go out together.
    // Where merged migrations are removed, an added one may be those under a new name, and deployed long ago too.
    private bool DeployTogether(Migration migration, Migration next) =>
        _history.Removed.Count == 0
        && migration.State == ChangeState.Added
        && (next.State == ChangeState.Added || next is { State: ChangeState.Edited, Kind: MigrationKind.Repeatable });

    // A stand-in that qualifies a name is surely a schema. Any other may be the reason why the statement does not parse.
    private static bool HoldsPlaceholder(Site site)
    {
        var text = site.Statement.Text.AsSpan();
        while (site.Script.HasUnresolvedPlaceholders && text.IndexOf("placeholder_"u8) is >= 0 and var start)
        {
            text = text[new SqlLexer(text, start).Next().End..];
            if (!text.StartsWith("."u8) && !text.StartsWith("\"."u8))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsChecked(Migration migration) =>
        !ReferenceEquals(migration, _history.Baseline) && (_options.Audit || migration.State != ChangeState.Merged);

    private void RunMigration(Migration migration, ParseAhead parsed)
    {
        var statements = parsed.Next();
        _open.Add((migration, statements?.Script, []));
        if (
            _options.IsEnabled(HistoryChangedRule.Rule)
            && HistoryChangedRule.Check(_history.Tool, migration, statements?.Script) is { } changed
        )
        {
            _open[^1].Findings.Add(Ranked(changed));
        }

        if (statements is null)
        {
            var (line, reason) = migration.Unknown ?? (1, "not SQL");
            Gaps.Add(new Gap(migration.Path, line, reason, IsChecked(migration)));
            _replayer.RunUnknown();
            return;
        }

        _replayer.Run(statements);
        Collect();
    }

    private Finding Ranked(Finding finding) =>
        finding with
        {
            Severity = _options.SeverityOf(finding.Rule, isWarning: false),
        };

    private void Collect()
    {
        foreach (var (site, finding) in _rules.TakeFindings())
        {
            _open.FindLast(file => file.Script == site.Script).Findings.Add(finding);
        }
    }

    private void EndDeploy()
    {
        _replayer.EndDeploy();
        Collect();
        foreach (var (migration, script, findings) in _open)
        {
            var comments =
                script is not null && (findings.Count > 0 || IsChecked(migration))
                    ? Acknowledgements.In(migration.Path, script)
                    : null;
            if (comments is null && findings.Count == 0)
            {
                continue;
            }

            Findings.AddRange(
                findings
                    .OrderBy(finding => finding.Location.Line)
                    .ThenBy(finding => finding.Location.Column)
                    .Select(finding =>
                        comments?.Use(finding) is { } reason ? finding with { AcknowledgedBecause = reason } : finding
                    )
            );
            Notices.AddRange(IsChecked(migration) ? comments?.Unused(_options.IsEnabled) ?? [] : []);
        }

        _open.Clear();
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub;

/// <summary>
/// Keeps a change's own configuration from weakening the rules that the input <c>rules</c> names. The change can still
/// acknowledge a finding, which takes a reason and stays in sight.
/// </summary>
internal sealed class Gate(IReadOnlySet<RuleId> namedRules, ProjectConfiguration ofBase)
{
    /// <summary>The change's configuration, with the base's severity for each named rule that it lowers.</summary>
    public ProjectConfiguration Restrain(ProjectConfiguration proposed)
    {
        var severities = proposed.Analysis.Severities.ToDictionary();
        foreach (var rule in LoweredRules(proposed))
        {
            severities.Remove(rule.Id);
            if (ofBase.Analysis.Severities.TryGetValue(rule.Id, out var baseSeverity))
            {
                severities[rule.Id] = baseSeverity;
            }
        }

        return proposed with
        {
            Analysis = proposed.Analysis with { Severities = severities },
        };
    }

    public IEnumerable<Notice> NoticesOfLowering(ProjectConfiguration proposed) =>
        LoweredRules(proposed)
            .Select(rule =>
                $"{rule.Id} keeps the severity that it has on the base, because the input 'rules' names it."
            )
            .Select(message => new Notice(proposed.Path, Line: 0, message));

    /// <summary>The base's configuration, with the severities and acknowledgements that apply to the change.</summary>
    public ProjectConfiguration BaseWithRulesOf(ProjectConfiguration proposed) =>
        ofBase with
        {
            Analysis = ofBase.Analysis with
            {
                Severities = Restrain(proposed).Analysis.Severities,
                Acknowledgements = proposed.Analysis.Acknowledgements,
            },
        };

    /// <summary>Brings back the findings that any other setting of the change hides, such as <c>exclude</c>.</summary>
    public CheckResult AddHiddenFindings(CheckResult result, CheckResult underBase)
    {
        var report = result.Report;
        var shown = report.Findings.ToLookup(Identify);
        var hidden = underBase.Report.Findings.Where(finding => IsHidden(finding, shown[Identify(finding)])).ToList();
        if (hidden.Count == 0)
        {
            return result;
        }

        var replaced = hidden.Select(Identify).ToHashSet();
        var summaries = report.Histories.Concat(underBase.Report.Histories).GroupBy(history => history.Root);
        const string Message =
            "The changed configuration hides findings of rules that the input 'rules' names. They are reported as "
            + "the base's configuration gives them. Acknowledge them, or merge the configuration first.";
        report = report with
        {
            Findings = [.. hidden, .. report.Findings.Where(finding => !replaced.Contains(Identify(finding)))],
            Histories = [.. summaries.Select(versions => versions.MaxBy(history => history.Checked)!)],
            Notices = [.. report.Notices, new Notice(result.Context.ConfigurationFile, Line: 0, Message)],
        };
        var context = result.Context with { Histories = [.. result.Context.Histories, .. underBase.Context.Histories] };
        return result with { Report = report, Context = context };
    }

    private static (RuleId Rule, string File, int Line, int Column) Identify(Finding finding) =>
        (finding.Rule.Id, finding.Location.File, finding.Location.Line, finding.Location.Column);

    /// <summary>
    /// The severities that a rule gives to a certain finding and to a doubtful one, as numbers. They differ for a rule
    /// that is an error by default, so taking away <c>DM-18 = "error"</c> lowers that rule too.
    /// </summary>
    private static (int Certain, int Doubtful) Strictness(AnalysisOptions options, RuleDescriptor rule)
    {
        const int Off = -1;
        var isOff = options.Severities.TryGetValue(rule.Id, out var severity) && severity is null;
        if (isOff)
        {
            return (Off, Off);
        }

        return ((int)options.SeverityOf(rule, isWarning: false), (int)options.SeverityOf(rule, isWarning: true));
    }

    private bool IsHidden(Finding finding, IEnumerable<Finding> shownThere)
    {
        var isGated = namedRules.Contains(finding.Rule.Id) && !finding.IsAcknowledged && finding.Revert is null;
        return isGated && !shownThere.Any(shown => shown.Severity >= finding.Severity);
    }

    private IEnumerable<RuleDescriptor> LoweredRules(ProjectConfiguration proposed)
    {
        foreach (var rule in RuleCatalog.All.Where(rule => namedRules.Contains(rule.Id)))
        {
            var before = Strictness(ofBase.Analysis, rule);
            var after = Strictness(proposed.Analysis, rule);
            if (after.Certain < before.Certain || after.Doubtful < before.Doubtful)
            {
                yield return rule;
            }
        }
    }
}

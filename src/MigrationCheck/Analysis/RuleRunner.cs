using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Analysis;

/// <summary>Runs the rules on each step, keeps one finding per cause, and turns what they report into findings.</summary>
internal sealed class RuleRunner(AnalysisOptions options) : IOutcomes
{
    private readonly IRule[] _rules = [.. RuleSet.All.Where(rule => options.IsEnabled(rule.Descriptor))];
    private readonly List<(RuleDescriptor Rule, Site Site, Violation Violation)> _pending = [];

    // By target, the rules whose findings an earlier one explains; null stands for all.
    private readonly HashSet<(Target Target, RuleDescriptor? Rule)> _explained = [];

    // The steps that always fail: nothing else about them matters.
    private readonly HashSet<Site> _failing = new(ReferenceEqualityComparer.Instance);
    private (Step Step, RuleDescriptor Rule)? _running;

    public List<Proof> Proofs { get; } = [];

    /// <param name="isChecked">False for a migration that is only history.</param>
    public void Check(Step step, bool isChecked)
    {
        foreach (var rule in _rules)
        {
            if (rule.LooksAt(step.Operation) && (isChecked || rule.Descriptor.Category == RuleCategory.History))
            {
                _running = (step, rule.Descriptor);
                rule.Check(step, this);
            }
        }

        if (step.Operation is DeployEnded)
        {
            _explained.Clear();
            _failing.Clear();
        }
    }

    public void Report(Violation violation)
    {
        if (_running is not var (step, rule) || IsExplained(step, rule, violation))
        {
            return;
        }

        _pending.Add((rule, violation.Site ?? step.Site, violation));
        if (AlwaysFails(rule, violation))
        {
            _failing.Add(step.Site);
        }

        _explained.UnionWith(
            violation.TargetIsMissing
                ? [(violation.Target, null)]
                : violation.Explains.Select(id => (violation.Target, (RuleDescriptor?)id))
        );
    }

    public void Prove(Target target, string reason)
    {
        if (options.KeepProofs && _running is var (step, rule))
        {
            Proofs.Add(new Proof(rule, step.Site.Location, target, reason));
        }
    }

    /// <summary>The findings reported since the last call. Call it once a migration has run, when their fixes can be settled.</summary>
    public IEnumerable<(Site Site, Finding Finding)> TakeFindings()
    {
        if (_pending.Count == 0)
        {
            return [];
        }

        var findings = new List<(Site, Finding)>(_pending.Count);
        _pending.RemoveAll(each => each.Violation.IsUndone?.Invoke() == true);

        // While a table is rewritten, a scan of it costs nothing more.
        var rewriting = _pending
            .Where(each => each.Rule == RuleCatalog.TableRewrite)
            .Select(each => each.Site.Statement.Text)
            .ToHashSet();
        _pending.RemoveAll(each =>
            each.Rule.Category == RuleCategory.Lock
            && each.Rule != RuleCatalog.TableRewrite
            && rewriting.Contains(each.Site.Statement.Text)
        );
        foreach (var shared in _pending.GroupBy(each => (each.Rule.Id, each.Site.Statement.Text)))
        {
            var remedies = shared.Select(each => each.Violation.Remedy?.Invoke()).ToList();
            var rewrites = remedies.Select(remedy => remedy?.Fix).OfType<Rewrite>().ToList();
            var fix = rewrites.Count == remedies.Count ? FixWriter.Write(shared.First().Site, rewrites) : null;

            // A statement holds its lock once, however many of its parts need it.
            var shown = shared.Take(shared.First().Rule.Category == RuleCategory.Lock ? 1 : remedies.Count);
            findings.AddRange(
                shown.Zip(remedies, (each, remedy) =>
                    (each.Site, ToFinding(each.Rule, each.Site, each.Violation) with { Help = remedy?.Help, Fix = fix })
                )
            );
        }

        _pending.Clear();
        return findings;
    }

    private static bool AlwaysFails(RuleDescriptor rule, Violation violation) =>
        rule.Category == RuleCategory.AlwaysFails && !violation.IsWarning;

    private Finding ToFinding(RuleDescriptor rule, Site site, Violation violation) =>
        new(rule, options.SeverityOf(rule, violation.IsWarning), site.Location, violation.Target, violation.Message)
        {
            Preflight = violation.Preflight,
            IsCertain = violation.IsCertain || AlwaysFails(rule, violation),
            Statement = site.Statement.Text.Span,
            Revert = violation.Revert,
        };

    private bool IsExplained(Step step, RuleDescriptor rule, Violation violation)
    {
        if (
            _failing.Contains(violation.Site ?? step.Site) && !(_pending is [.., var previous] && previous.Rule == rule)
        )
        {
            return true;
        }

        if (_explained.Count == 0)
        {
            return false;
        }

        var subjects = violation
            .Columns.Concat<CatalogObject?>([step.Column, step.Table, Referenced(step)])
            .OfType<CatalogObject>()
            .Select(Targets.Of)
            .Concat([violation.Target, new Target(violation.Target.Schema, violation.Target.Table)]);
        return subjects.Any(subject => _explained.Contains((subject, null)) || _explained.Contains((subject, rule)));
    }

    private static Table? Referenced(Step step) =>
        step.Operation is Parsing.Syntax.AddConstraint { References: { } target }
            ? step.Catalog.FindTable(target.Table)
            : null;
}

using MigrationCheck.Analysis.Data;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Analysis;

/// <summary>
/// Runs the rules on each step, keeps one finding per cause, and turns what they report into findings.
/// </summary>
internal sealed class RuleRunner(AnalysisOptions options) : IOutcomes
{
    private readonly IRule[] _rules = [.. RuleSet.All.Where(rule => options.IsEnabled(rule.Descriptor))];
    private readonly List<PendingFinding> _pending = [];
    private readonly QuestionCollector _questions = new(options.Data);

    // Later findings of these rules about these targets have a cause that is already reported. A null rule stands for
    // every rule.
    private readonly HashSet<(Target Target, RuleDescriptor? Rule)> _explained = [];

    // These steps always fail, so nothing else about them matters.
    private readonly HashSet<Site> _failingSites = new(ReferenceEqualityComparer.Instance);

    // These statements are refused as a whole, before any of their steps.
    private readonly HashSet<SqlText> _refusedStatements = [];
    private (Step Step, RuleDescriptor Rule)? _running;

    public List<Proof> Proofs { get; } = [];

    /// <summary>The rules that also look at migrations which are not checked.</summary>
    private IRule[] HistoryRules =>
        field ??= Array.FindAll(_rules, rule => rule.Descriptor.Category == RuleCategory.History);

    /// <summary>Shows the step to every rule that looks at its kind of operation.</summary>
    /// <param name="isChecked">False for a migration that is only history.</param>
    public void Check(Step step, bool isChecked)
    {
        if (isChecked)
        {
            _questions.Prepare(step);
        }

        foreach (var rule in isChecked ? _rules : HistoryRules)
        {
            if (rule.LooksAt(step.Operation))
            {
                _running = (step, rule.Descriptor);
                rule.Check(step, this);
            }
        }

        if (isChecked)
        {
            step.Database.Deploy.Projection.Note(step);
        }

        if (step.Operation is DeployEnded)
        {
            _questions.NoteEndOfDeploy(step);
            _explained.Clear();
            _failingSites.Clear();
            _refusedStatements.Clear();
        }
    }

    /// <summary>Shows a write of a called routine to the rules about constraints. They report it at the call.</summary>
    public void CheckInRoutine(Step step)
    {
        var rules = step.Operation is DataOperation ? _rules : [];
        foreach (var rule in rules.Where(rule => ChecksRoutines(rule) && rule.LooksAt(step.Operation)))
        {
            _running = (step, rule.Descriptor);
            rule.Check(step, this);
        }

        step.Database.Deploy.Projection.Note(step);
    }

    public void Report(Violation violation)
    {
        if (_running is null)
        {
            return;
        }

        var (step, rule) = _running.Value;
        if (step.Frame.Calls is [.., var routine])
        {
            violation = InRoutine(routine, violation);
        }

        if (rule.Category == RuleCategory.FailsOnData && TableMayBeAbsent(step))
        {
            violation = violation with { IsWarning = true };
        }

        var finding = new PendingFinding(rule, violation.Site ?? step.Site, violation) { Tool = step.Database.Tool };
        if (IsMootAfterFailure(finding) || IsExplained(step, finding))
        {
            return;
        }

        _pending.Add(finding with { Questions = _questions.About(step, rule, violation) });
        if (finding.AlwaysFails)
        {
            _failingSites.Add(step.Site);
        }

        if (finding.AlwaysFails && step.Operation is StatementStarts)
        {
            _refusedStatements.Add(step.Site.Statement.Text);
        }

        NoteWhatItExplains(violation);
    }

    public void Prove(Target target, string reason)
    {
        if (!options.KeepProofs || _running is null)
        {
            return;
        }

        var (step, rule) = _running.Value;

        // A routine may have been replaced outside the history, so nothing is proved of its body.
        if (step.Frame.Calls.Count > 0)
        {
            return;
        }

        Proofs.Add(new Proof(rule, step.Site.Location, target, reason));
    }

    /// <summary>
    /// The findings reported since the last call. Call it once a migration has run, when their fixes can be settled.
    /// </summary>
    public IEnumerable<(Site Site, Finding Finding)> TakeFindings()
    {
        if (_pending.Count == 0)
        {
            return [];
        }

        var findings = new List<(Site, Finding)>(_pending.Count);
        _pending.RemoveAll(pending => pending.Violation.IsUndone is { } isUndone && isUndone());
        RemoveLocksCoveredByRewrites();
        RemoveRepeatedWriteRisks();
        foreach (var group in _pending.GroupBy(pending => (pending.Rule.Id, pending.Site.Statement.Text)))
        {
            findings.AddRange(FindingsOfOneStatement([.. group]));
        }

        _pending.Clear();
        return findings;
    }

    /// <summary>The history never creates the table, and with IF EXISTS the author is not sure of it either.</summary>
    private static bool TableMayBeAbsent(Step step) =>
        step is { Operation: TableOperation { Table.IfExists: true }, Table.IsAssumed: true };

    private static bool ChecksRoutines(IRule rule) =>
        rule.Descriptor == RuleCatalog.NotNullFails || rule.Descriptor == RuleCatalog.WriteViolatesConstraint;

    /// <summary>Names the routine. Its write has no preflight query, because the arguments are not known.</summary>
    private static Violation InRoutine(Routine routine, Violation violation) =>
        violation with
        {
            Message = $"In {routine.Name}(): {violation.Message}",
            Preflight = null,
        };

    /// <summary>The tables and columns that a violation is about.</summary>
    private static IEnumerable<Target> SubjectsOf(Step step, Violation violation)
    {
        CatalogObject?[] objects = [.. violation.Columns, step.Column, step.Table, ReferencedTable(step)];
        var wholeTable = new Target(violation.Target.Schema, violation.Target.Table);
        return objects.OfType<CatalogObject>().Select(Targets.Of).Concat([violation.Target, wholeTable]);
    }

    private static Table? ReferencedTable(Step step) =>
        step.Operation is AddConstraint { References: { } target } ? step.Catalog.FindTable(target.Table) : null;

    /// <summary>
    /// Whether the step is already known to fail. The rule that has just reported may still add more.
    /// </summary>
    private bool IsMootAfterFailure(PendingFinding finding)
    {
        if (_refusedStatements.Contains(finding.Site.Statement.Text))
        {
            return true;
        }

        var continuesSameRule = _pending.Count > 0 && _pending[^1].Rule == finding.Rule;
        return _failingSites.Contains(finding.Site) && !continuesSameRule;
    }

    private bool IsExplained(Step step, PendingFinding finding)
    {
        if (_explained.Count == 0)
        {
            return false;
        }

        return SubjectsOf(step, finding.Violation)
            .Any(subject => _explained.Contains((subject, Rule: null)) || _explained.Contains((subject, finding.Rule)));
    }

    private void NoteWhatItExplains(Violation violation)
    {
        if (violation.TargetIsMissing)
        {
            _explained.Add((violation.Target, Rule: null));
            return;
        }

        foreach (var rule in violation.Explains)
        {
            _explained.Add((violation.Target, rule));
        }
    }

    // While a statement rewrites a table, its other locks and scans cost nothing more.
    private void RemoveLocksCoveredByRewrites()
    {
        var rewritingStatements = _pending
            .Where(pending => pending.Rule == RuleCatalog.TableRewrite)
            .Select(pending => pending.Site.Statement.Text)
            .ToHashSet();
        _pending.RemoveAll(pending =>
            pending.Rule.Category == RuleCategory.Lock
            && pending.Rule != RuleCatalog.TableRewrite
            && rewritingStatements.Contains(pending.Site.Statement.Text)
        );
    }

    // MERGE, WITH and a call may each hold several writes. The first risk speaks for the others with its error code.
    private void RemoveRepeatedWriteRisks()
    {
        var repeated = _pending
            .Where(pending => pending.Rule == RuleCatalog.WriteViolatesConstraint)
            .GroupBy(pending => (pending.Site.Statement.Text, pending.Violation.SqlState))
            .Where(alike => alike.Count() > 1)
            .ToList();
        foreach (var alike in repeated)
        {
            var first = alike.First();
            var position = _pending.IndexOf(first);
            _pending.RemoveAll(alike.Contains);

            // One risk's preflight query cannot say that the statement passes.
            _pending.Insert(position, first with { Violation = first.Violation with { Preflight = null } });
        }
    }

    /// <summary>Turns what one rule reported about one statement into findings, which share one fix.</summary>
    private IEnumerable<(Site Site, Finding Finding)> FindingsOfOneStatement(List<PendingFinding> reported)
    {
        var first = reported[0];
        var remedies = reported.ConvertAll(pending => pending.Violation.Remedy?.Invoke());
        var rewrites = remedies.Select(remedy => remedy?.Fix).OfType<Rewrite>().ToList();
        var allCanBeFixed = rewrites.Count == remedies.Count;
        var fix = allCanBeFixed ? FixWriter.Write(first.Site, first.Tool, rewrites) : null;

        // A statement holds its lock once, however many of its parts need it.
        var shownCount = first.Rule.Category == RuleCategory.Lock ? 1 : reported.Count;
        for (var i = 0; i < shownCount; i++)
        {
            var finding = ToFinding(reported[i]) with { Help = remedies[i]?.Help, Fix = fix };
            yield return (reported[i].Site, finding);
        }
    }

    private Finding ToFinding(PendingFinding pending)
    {
        var (rule, site, violation) = pending;
        var severity = options.SeverityOf(rule, violation.IsWarning);
        return new Finding(rule, severity, site.Location, violation.Target, violation.Message)
        {
            SqlState = violation.SqlState ?? rule.UsualSqlState,
            Preflight = violation.Preflight?.Sql,
            Questions = pending.Questions,
            IsCertain = violation.IsCertain || pending.AlwaysFails,
            Statement = site.Statement.Text.Span,
            Revert = violation.Revert,
        };
    }

    /// <summary>A violation that waits for the rest of its migration, which may undo it or change its fix.</summary>
    private readonly record struct PendingFinding(RuleDescriptor Rule, Site Site, Violation Violation)
    {
        public required MigrationTool Tool { get; init; }

        public DataQuestions? Questions { get; init; }

        public bool AlwaysFails => Rule.Category == RuleCategory.AlwaysFails && !Violation.IsWarning;
    }
}

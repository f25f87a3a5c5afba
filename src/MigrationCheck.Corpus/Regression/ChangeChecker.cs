using MigrationCheck.Analysis;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using Step = MigrationCheck.Corpus.Judging.Step;

namespace MigrationCheck.Corpus.Regression;

/// <summary>A finding, with the statement that it is about.</summary>
internal sealed record StepFinding(Step Step, Finding Finding);

/// <summary>
/// Asks the analyzer about the changes of one file. It drives the replay and the rules itself, because a deploy must
/// stay open for as long as the session has temporary tables. Each statement is parsed only once.
/// </summary>
internal sealed class ChangeChecker(IReadOnlyList<Change> committed) : IReplayObserver
{
    private static readonly MigrationTool Tool = new("numbered", "The migration tool");

    private readonly Dictionary<Step, List<Statement>> _parsed = [];
    private readonly Dictionary<Change, ParsedMigration> _merged = new(ReferenceEqualityComparer.Instance);

    // It is null while merged migrations are replayed.
    private RuleRunner? _rules;

    /// <summary>Checks a change as a pull request would add it to the changes that were committed before it.</summary>
    public List<StepFinding> Check(Change change)
    {
        var replayer = NewReplayer();
        _rules = null;
        foreach (var earlier in committed.Take(change.Merged))
        {
            replayer.Run(AsMerged(earlier));
            if (earlier.EndsDeploy)
            {
                replayer.EndDeploy();
            }
        }

        return RunChecked(replayer, change with { EndsDeploy = true });
    }

    /// <summary>Checks all committed changes in one replay, and gives those with an always-fails finding.</summary>
    public List<Change> Suspects()
    {
        var replayer = NewReplayer();
        var suspects = new List<Change>();
        foreach (var change in committed)
        {
            var findings = RunChecked(replayer, change);
            if (findings.Exists(found => found.Finding.Rule.Category == RuleCategory.AlwaysFails))
            {
                suspects.Add(change);
            }
        }

        return suspects;
    }

    public void Before(Replay.Step step)
    {
        var isInsideCalledRoutine = step.Frame.Calls.Count > 0;
        if (!isInsideCalledRoutine)
        {
            _rules?.Check(step, isChecked: step.Site.Migration.State == ChangeState.Added);
        }
    }

    // What the replay cannot follow is listed for the user, but is no finding.
    public void Skipped(Site site, string reason) { }

    private Replayer NewReplayer() => new(Tool, AnalysisOptions.NewestPostgres, this);

    private List<StepFinding> RunChecked(Replayer replayer, Change change)
    {
        _rules = new RuleRunner(new AnalysisOptions());
        replayer.Run(AsMigration(change, ChangeState.Added));
        if (change.EndsDeploy)
        {
            replayer.EndDeploy();
        }

        var findings = new List<StepFinding>();
        foreach (var (_, finding) in _rules.TakeFindings())
        {
            if (Positions.StepAt(change.Steps, finding.Location) is { } step)
            {
                findings.Add(new StepFinding(step, finding));
            }
        }

        return findings;
    }

    private ParsedMigration AsMerged(Change change)
    {
        if (!_merged.TryGetValue(change, out var migration))
        {
            migration = AsMigration(change, ChangeState.Merged);
            _merged[change] = migration;
        }

        return migration;
    }

    private ParsedMigration AsMigration(Change change, ChangeState state)
    {
        var script = change.Steps[0].Script;
        var migration = new Migration($"{change.Merged + 1}.sql", () => script) { State = state };
        var statements = change.Settings.Concat(change.Steps).SelectMany(StatementsOf).ToList();
        return new ParsedMigration(migration, script, [(script.Sections[0], statements)]);
    }

    private List<Statement> StatementsOf(Step step)
    {
        if (!_parsed.TryGetValue(step, out var statements))
        {
            statements = [.. ScriptParser.Parse(new SqlText(step.Script.Sql, step.Span))];
            _parsed[step] = statements;
        }

        return statements;
    }
}

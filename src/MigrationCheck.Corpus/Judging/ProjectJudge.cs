using System.Text;
using MigrationCheck.Analysis;
using MigrationCheck.Corpus.Mutations;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Judges a project's histories, each on a database of its own.</summary>
internal sealed class ProjectJudge(Server server, StandIns standIns, Pin pin)
{
    private static readonly AnalysisOptions Audit = new() { Audit = true, KeepProofs = true };

    public bool JudgesMutants { get; init; } = true;

    /// <summary>Called after each migration.</summary>
    public Action? Progress { get; init; }

    public ProjectRecord Judge(IEnumerable<History> histories)
    {
        var record = new ProjectRecord(pin.Name) { Postgres = server.Version };
        server.EnsureRoles(pin.Roles, pin.MemberOf);
        foreach (var history in histories)
        {
            JudgeHistory(history with { Migrations = [.. history.Migrations.Select(LoadedOnce)] }, record);
        }

        return record;
    }

    private static Migration LoadedOnce(Migration migration)
    {
        var script = new Lazy<MigrationScript>(migration.Load);
        return migration with { Load = () => script.Value };
    }

    private static MigrationScript? ScriptOf(Migration? migration) =>
        migration is null or { Kind: MigrationKind.NotSql } ? null : migration.Load();

    private void JudgeHistory(History history, ProjectRecord record)
    {
        var report = Analyzer.Check([history], Audit);
        var claims = new Claims(pin.Name, history, report.Findings, report.Proofs);

        using var database = server.CreateDatabase(pin.SearchPath);
        standIns.Install(database.Session, pin.Platform);
        var judge = new MigrationJudge(database, standIns);
        var platform = judge.Catalog;
        var mutantJudge = new MutantJudge(database, standIns, platform, record);
        var comparison = new CatalogComparison(database.Session, record, IsNamedIn(history)) { Platform = platform };
        foreach (var (index, (migration, replayedSchema)) in Analyzer.Schemas(history, Audit).Index())
        {
            if (ScriptOf(migration) is not { } script)
            {
                continue;
            }

            var subject = claims.About(migration, script, index);

            // A mutant is a slip in writing SQL, which a framework does not make.
            if (JudgesMutants && !script.IsGenerated)
            {
                var next = ScriptOf(history.Migrations.ElementAtOrDefault(index + 1));
                mutantJudge.Judge(subject, next, judge.Catalog);
            }

            var judgement = judge.Judge(subject);
            AddToRecord(record, migration, judgement);
            if (judgement.NotApplied is null)
            {
                comparison.Compare(migration.Path, judge.Catalog, replayedSchema);
            }

            Progress?.Invoke();
        }

        record.Verdicts.AddRange(RevertVerdicts(report.Findings));
    }

    /// <summary>Gives a test for whether a name stands anywhere in the history's SQL.</summary>
    private static Func<string, bool> IsNamedIn(History history)
    {
        var scripts = history.Migrations.Select(ScriptOf).OfType<MigrationScript>();
        var text = string.Join('\n', scripts.Select(script => Encoding.UTF8.GetString(script.Sql)));
        var answers = new Dictionary<string, bool>();
        return name =>
        {
            if (!answers.TryGetValue(name, out var isNamed))
            {
                isNamed = Names.OccursIn(text, name);
                answers[name] = isNamed;
            }

            return isNamed;
        };
    }

    private static void AddToRecord(ProjectRecord record, Migration migration, Judgement judgement)
    {
        record.Verdicts.AddRange(judgement.Verdicts);
        record.UnfilledTables.UnionWith(judgement.Unfilled);
        if (migration.Kind != MigrationKind.Versioned)
        {
            return;
        }

        record.Migrations++;
        if (judgement.Unfilled.Count > 0)
        {
            record.PartlyFilled++;
        }

        if (judgement.NotApplied is { } skipped)
        {
            record.NotApplied.Add(skipped);
        }
    }

    // That a NOT NULL was taken back later is a fact about the history, which no execution can confirm or refute.
    private IEnumerable<Verdict> RevertVerdicts(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
        {
            if (finding.Revert is { } revert)
            {
                yield return Verdict.Of(pin.Name, finding, Outcome.Uncalibrated) with
                {
                    Gap = revert.Migrations,
                };
            }
        }
    }

    /// <summary>The findings and proofs of a whole history that PostgreSQL can judge, found by migration.</summary>
    private sealed class Claims(
        string project,
        History history,
        IEnumerable<Finding> findings,
        IEnumerable<Proof> proofs
    )
    {
        private readonly ILookup<string, Finding> _findingsByFile = findings
            .Where(finding => finding.Revert is null)
            .ToLookup(finding => finding.Location.File);

        private readonly ILookup<string, Proof> _proofsByFile = proofs
            .Where(proof => proof.Rule.Category == RuleCategory.FailsOnData)
            .ToLookup(proof => proof.Location.File);

        private readonly Dictionary<string, int> _migrationsInFile = history
            .Migrations.CountBy(migration => migration.Path)
            .ToDictionary();

        public Subject About(Migration migration, MigrationScript script, int index)
        {
            // One file may hold several migrations, as a Liquibase changelog does.
            var file = migration.Path;
            var isWholeFile = _migrationsInFile[file] == 1;
            bool IsOwn(Location location) => isWholeFile || Positions.LiesIn(script, location);

            var ownFindings = _findingsByFile[file].Where(finding => IsOwn(finding.Location)).ToList();
            var ownProofs = _proofsByFile[file].Where(proof => IsOwn(proof.Location)).ToList();
            return new Subject(project, file, script, ownFindings, ownProofs, new ChangeAnalysis(history, index));
        }
    }
}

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

    public bool Mutates { get; init; } = true;

    /// <summary>Called after each migration.</summary>
    public Action? Progress { get; init; }

    public ProjectRecord Judge(IEnumerable<History> histories)
    {
        var record = new ProjectRecord(pin.Name) { Postgres = server.Version };
        server.EnsureRoles(pin.Roles, pin.MemberOf);
        foreach (var history in histories)
        {
            Judge(history with { Migrations = [.. history.Migrations.Select(LoadedOnce)] }, record);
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

    private static Func<string, bool> NamesIn(History history)
    {
        var text = string.Join(
            '\n',
            history
                .Migrations.Select(ScriptOf)
                .OfType<MigrationScript>()
                .Select(script => Encoding.UTF8.GetString(script.Sql))
        );
        var known = new Dictionary<string, bool>();
        return name => known.TryGetValue(name, out var isNamed) ? isNamed : known[name] = Names.OccursIn(text, name);
    }

    private static void Note(ProjectRecord record, Migration migration, Judgement judgement)
    {
        record.Verdicts.AddRange(judgement.Verdicts);
        record.UnfilledTables.UnionWith(judgement.Unfilled);
        if (migration.Kind == MigrationKind.Versioned)
        {
            record.Migrations++;
            record.PartlyFilled += judgement.Unfilled.Count > 0 ? 1 : 0;
            record.NotApplied.AddRange(judgement.NotApplied is { } skipped ? [skipped] : []);
        }
    }

    private void Judge(History history, ProjectRecord record)
    {
        var report = Analyzer.Check([history], Audit);
        var findings = report
            .Findings.Where(finding => finding.Revert is null)
            .ToLookup(finding => finding.Location.File);
        var proofs = report
            .Proofs.Where(proof => proof.Rule.Id.ToString() == "DM-18")
            .ToLookup(proof => proof.Location.File);
        var files = history.Migrations.CountBy(migration => migration.Path).ToDictionary();

        using var database = server.CreateDatabase(pin.SearchPath);
        standIns.Install(database.Session, pin.Platform);
        var judge = new MigrationJudge(database, standIns);
        var mutants = new MutantJudge(database, standIns, judge.Catalog, record);
        var comparison = new CatalogComparison(database.Session, record, NamesIn(history)) { Platform = judge.Catalog };
        foreach (var (index, (migration, schema)) in Analyzer.Schemas(history, Audit).Index())
        {
            if (ScriptOf(migration) is not { } script)
            {
                continue;
            }

            // One file may hold several steps of a history, as a Liquibase changelog does.
            bool IsOwn(Location at) =>
                files[migration.Path] == 1 || Step.Of(script).Exists(step => Positions.Covers(step, step.Span, at));
            var item = new Subject(
                pin.Name,
                migration.Path,
                script,
                [.. findings[migration.Path].Where(finding => IsOwn(finding.Location))],
                [.. proofs[migration.Path].Where(proof => IsOwn(proof.Location))],
                new ChangeAnalysis(history, index)
            );
            if (Mutates)
            {
                mutants.Judge(item, ScriptOf(history.Migrations.ElementAtOrDefault(index + 1)), judge.Catalog);
            }

            var judgement = judge.Judge(item);
            Note(record, migration, judgement);
            if (judgement.NotApplied is null)
            {
                comparison.Compare(migration.Path, judge.Catalog, schema);
            }

            Progress?.Invoke();
        }

        record.Verdicts.AddRange(
            report
                .Findings.Where(finding => finding.Revert is not null)
                .Select(finding =>
                    Verdict.Of(pin.Name, finding, Outcome.Uncalibrated) with
                    {
                        Gap = finding.Revert!.Migrations,
                    }
                )
        );
    }
}

using System.Text;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>
/// Puts all of one rule's fixes into a migration, runs it on the rows that broke the original, and has the analyzer
/// read it again.
/// </summary>
internal sealed class FixCheck(
    Sandbox sandbox,
    Experiment original,
    IReadOnlyList<Trial> trials,
    ChangeAnalysis analysis
)
{
    public Dictionary<Finding, (FixOutcome Outcome, string? Detail)> Run(IEnumerable<Finding> findings)
    {
        var outcomes = new Dictionary<Finding, (FixOutcome, string?)>();
        foreach (
            var rule in findings
                .Where(finding => finding.Fix is not null)
                .GroupBy(finding => finding.Rule.Id.ToString())
        )
        {
            var (script, places) = Apply(original.Steps[0].Script, rule);
            var experiment = original with { Steps = Step.Of(script), Preflights = [] };
            var variants = trials
                .Where(trial => trial.Observations.Exists(seen => seen.Rule == rule.Key))
                .Select(trial => trial.Variant)
                .DefaultIfEmpty(Variant.Set);
            var failures = variants
                .SelectMany(variant => sandbox.Run(stage => Trial.Run(stage, experiment, variant)).Observations)
                .ToList();
            var reported = analysis
                .Check(script)
                .Where(finding =>
                    finding.Rule.Id.ToString() == rule.Key || finding.Rule.Category == RuleCategory.AlwaysFails
                )
                .ToList();
            foreach (var finding in rule)
            {
                var place = places[finding.Statement];
                outcomes[finding] =
                    failures.Find(seen => Overlap(seen.Piece, place) && IsFault(seen, finding)) is { } failure
                        ? (FixOutcome.Fails, $"{failure.Variant}: {failure.SqlState} {failure.Detail}")
                    : reported.Find(again => Overlap(again.Statement, place)) is { } again
                        ? (FixOutcome.Reported, $"{again.Rule.Id}: {again.Message}")
                    : (FixOutcome.Works, null);
            }
        }

        return outcomes;
    }

    private static bool Overlap(TextSpan a, TextSpan b) => a.Start < b.End && b.Start < a.End;

    // Fixes may need to run outside a transaction, so the fixed script has none.
    private static (MigrationScript Script, Dictionary<TextSpan, TextSpan> Places) Apply(
        MigrationScript script,
        IEnumerable<Finding> findings
    )
    {
        var fixes = findings
            .DistinctBy(finding => finding.Statement)
            .OrderBy(finding => finding.Statement.Start)
            .ToList();
        var text = new List<byte>();
        var places = new Dictionary<TextSpan, TextSpan>();
        foreach (var step in Step.Of(script).Where(step => !step.ControlsTransaction))
        {
            var copied = step.Span.Start;
            foreach (var finding in fixes.Where(finding => step.Span.Contains(finding.Statement.Start)))
            {
                text.AddRange(script.Sql[copied..finding.Statement.Start]);
                var start = text.Count;
                text.AddRange(Encoding.UTF8.GetBytes(UpToLastStatement(finding.Fix!.Sql)));
                places[finding.Statement] = new TextSpan(start, text.Count);
                copied = Math.Min(finding.Statement.End, step.Span.End);
            }

            text.AddRange([.. script.Sql[copied..step.Span.End], .. ";\n"u8]);
        }

        return (MigrationScript.FromSql(Encoding.UTF8.GetString([.. text])), places);
    }

    // The replaced statement's semicolon stays, and PL/pgSQL does not take two.
    private static string UpToLastStatement(string fix) =>
        Step.Of(MigrationScript.FromSql(fix)) is [.., var last]
            ? last.Script.Text(new TextSpan(0, last.Span.End))
            : $"{fix}\n";

    // One rule's fix need not cure what another rule reports on the same statement.
    private bool IsFault(Observation seen, Finding finding) =>
        seen is { SqlState: not null, Weight: not Weight.Doubtful }
        && (
            seen.Rule == finding.Rule.Id.ToString()
            || !trials
                .SelectMany(trial => trial.Observations)
                .Any(before => before.Rule == seen.Rule && before.Step.Span.Contains(finding.Statement.Start))
        );
}

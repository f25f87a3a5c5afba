using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A migration with the fixes of some findings in place of their statements.</summary>
internal sealed class FixedMigration
{
    private readonly List<byte> _text = [];
    private readonly Dictionary<TextSpan, TextSpan> _places = [];

    // For each statement of the original, the offset at which its new text ends.
    private readonly List<(Step Original, int End)> _ends = [];

    /// <param name="findings">Of several on one statement, the first one's fix is taken.</param>
    public FixedMigration(Experiment original, IEnumerable<Finding> findings)
    {
        var fixes = findings.DistinctBy(finding => finding.Statement).OrderBy(finding => finding.Statement.Start);
        foreach (var step in original.Steps)
        {
            // Fixes may need to run outside a transaction, so the fixed script has none.
            if (!step.ControlsTransaction)
            {
                Append(step, fixes.Where(finding => step.Span.Contains(finding.Statement.Start)));
            }

            _ends.Add((step, _text.Count));
        }

        Script = MigrationScript.FromSql(Encoding.UTF8.GetString([.. _text]));
        var steps = Step.Of(Script);
        var commits = Commits(steps, Transactions.Of(original.Steps));
        Experiment = original with { Steps = steps, CommitsAfter = commits, Preflights = [] };
    }

    public MigrationScript Script { get; }

    /// <summary>It commits where the original does, and where a fix says so or needs it.</summary>
    public Experiment Experiment { get; }

    /// <summary>Whether a range of the fixed script overlaps the finding's fix.</summary>
    public bool IsInFix(TextSpan span, Finding finding) =>
        _places.TryGetValue(finding.Statement, out var place) && span.Start < place.End && place.Start < span.End;

    // The replaced statement's semicolon stays, and PL/pgSQL does not take two.
    private static string UpToLastStatement(string fix) =>
        Step.Of(MigrationScript.FromSql(fix)) is [.., var last]
            ? last.Script.Text(new TextSpan(0, last.Span.End))
            : $"{fix}\n";

    private void Append(Step step, IEnumerable<Finding> fixes)
    {
        var sql = step.Script.Sql;
        var copied = step.Span.Start;
        foreach (var finding in fixes.Where(finding => finding.Statement.Start >= copied))
        {
            _text.AddRange(sql[copied..finding.Statement.Start]);
            var start = _text.Count;
            _text.AddRange(Encoding.UTF8.GetBytes(UpToLastStatement(finding.Fix!.Sql)));
            _places[finding.Statement] = new TextSpan(start, _text.Count);
            copied = Math.Min(finding.Statement.End, step.Span.End);
        }

        _text.AddRange([.. sql[copied..step.Span.End], .. ";\n"u8]);
    }

    private HashSet<Step> Commits(List<Step> steps, Transactions original)
    {
        // CONCURRENTLY runs only once the migration has been taken out of its transaction.
        if (steps.Exists(step => step.IsConcurrent))
        {
            return [.. steps];
        }

        bool IsOutside(Step step) => original.IsOutside(_ends.Find(end => end.End > step.Span.Start).Original);
        var lastOfTransactions = _ends
            .Where(end => original.CommitsAfter.Contains(end.Original))
            .Select(end => steps.FindLast(step => step.Span.End <= end.End))
            .OfType<Step>();
        return [.. lastOfTransactions, .. steps.Where(step => step.EndsTransaction || IsOutside(step))];
    }
}

using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Where a migration's tool, or the migration itself, commits.</summary>
internal sealed class Transactions
{
    private readonly HashSet<Step> _outside = [];

    private Transactions() { }

    /// <summary>The statements after which a commit comes. The last statement is always one.</summary>
    public HashSet<Step> CommitsAfter { get; } = [];

    public static Transactions Of(IReadOnlyList<Step> steps)
    {
        var transactions = new Transactions();
        var sections = steps.Count == 0 ? [] : steps[0].Script.Sections;
        foreach (var section in sections)
        {
            transactions.AddSection([.. steps.Where(step => section.Span.Contains(step.Span.Start))], section);
        }

        return transactions;
    }

    public static bool AreOpenedByTool(TransactionMode mode, List<Step> steps) =>
        mode switch
        {
            TransactionMode.None => false,
            TransactionMode.Implicit => steps.Count > 1,
            TransactionMode.Automatic => !steps.Exists(step => step.IsConcurrent || step.StartsWith("vacuum")),
            _ => true,
        };

    /// <summary>Whether the statement runs in no transaction but its own.</summary>
    public bool IsOutside(Step step) => _outside.Contains(step);

    private void AddSection(List<Step> steps, ScriptSection section)
    {
        var isInTransaction = AreOpenedByTool(section.Transaction, steps);
        foreach (var step in steps)
        {
            if (step.ControlsTransaction)
            {
                // In a query of several statements, PostgreSQL itself opens another transaction after a COMMIT.
                isInTransaction = step.BeginsTransaction || section.Transaction == TransactionMode.Implicit;
            }

            if (!isInTransaction)
            {
                _outside.Add(step);
            }

            if (!isInTransaction || step.EndsTransaction || step == steps[^1])
            {
                CommitsAfter.Add(step);
            }
        }
    }
}

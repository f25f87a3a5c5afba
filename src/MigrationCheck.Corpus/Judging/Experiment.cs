using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A migration to try, and the database before it.</summary>
/// <param name="Tables">The tables to fill with rows.</param>
internal sealed record Experiment(
    Catalog Before,
    IReadOnlyList<PgTable> Tables,
    IReadOnlyList<Step> Steps,
    CheckSolver Solver
)
{
    /// <summary>The statements after which a real deploy commits.</summary>
    public IReadOnlySet<Step> CommitsAfter { get; init; } = Transactions.Of(Steps).CommitsAfter;

    /// <summary>Whether some constraint or trigger may wait for the commit.</summary>
    public bool MayDeferChecks { get; init; }

    /// <summary>The queries to run once the rows are in, before the migration.</summary>
    public IReadOnlyList<string> Preflights { get; init; } = [];
}

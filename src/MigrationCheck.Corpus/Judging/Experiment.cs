using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A migration to try, and the database before it.</summary>
internal sealed record Experiment(
    Catalog Before,
    IReadOnlyList<PgTable> Tables,
    IReadOnlyList<Step> Steps,
    CheckSolver Solver
)
{
    public IReadOnlyList<string> Preflights { get; init; } = [];
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>After a migration, sends the INSERT of the code still running: it names only the columns that were required before.</summary>
internal sealed class OldInsert(Session session, CheckSolver solver, Catalog after, IReadOnlyList<Step> steps)
{
    private readonly List<Observation> _observations = [];

    /// <summary>The tables for which PostgreSQL never got as far as checking for NULL.</summary>
    public HashSet<string> Untested { get; } = [];

    /// <summary>Inside a transaction: tries each of these tables whose columns have changed.</summary>
    public List<Observation> Try(IEnumerable<PgTable> concerned)
    {
        foreach (var old in concerned.Where(table => table is { IsTable: true, IsPartition: false }))
        {
            var now = after.Find(old.Schema, old.Name) is { IsTable: true } namesake ? namesake : after.Find(old.Oid);
            if (
                now is not null
                && !old.Columns.Select(Shape).SequenceEqual(now.Columns.Select(Shape))
                && !session.Undoing(() => Try(old, now))
            )
            {
                Untested.Add(now.Name);
            }
        }

        return _observations;
    }

    private static (string, bool, string?, bool) Shape(PgColumn column) =>
        (column.Name, column.AllowsNull, column.Default, column.IsIdentity);

    // A renamed column counts as the one it was; the rename is another rule's matter.
    private static PgColumn? Predecessor(PgTable old, PgTable now, PgColumn column) =>
        old.Column(column.Name)
        ?? (old.Oid == now.Oid ? old.Columns.Find(candidate => candidate.Number == column.Number) : null);

    private bool Try(PgTable old, PgTable now)
    {
        var writer = new RowWriter(session, solver);
        if (writer.PrepareRow(after, now) is not { } values)
        {
            return false;
        }

        var named = now.Columns.FindAll(column =>
            !column.IsGenerated && Predecessor(old, now, column) is { IsRequired: true }
        );
        while (true)
        {
            var row = new Row();
            named.ForEach(column => row[column.Number] = values[column.Number]);
            var error = session.Attempt(RowWriter.InsertStatement(now, [row]));
            var column =
                error is not { SqlState: "23502" } ? null
                : error.ColumnName is null
                    ? now.Columns.Find(candidate =>
                        candidate.Type.DomainNotNull && candidate.IsRequired && !named.Contains(candidate)
                    )
                : error.TableName == now.Name || now.Kind == 'p' ? now.Column(error.ColumnName)
                : null;
            if (column is null || column.IsGenerated || named.Contains(column))
            {
                // Checks, keys and AFTER triggers come after NOT NULL; a trigger's own error may come before.
                return error is null
                    || (error.Where is null && error.ConstraintName is not null)
                    || !now.Columns.Exists(other => other.IsRequired && !named.Contains(other));
            }

            named.Add(column);

            // A default that yields NULL, as one that reads the current user may, failed before the migration too.
            if (Predecessor(old, now, column) is not { AllowsNull: false, Default: { } was } || was != column.Default)
            {
                var step = steps.LastOrDefault(candidate =>
                    !candidate.IsInert
                    && candidate.Mentions(now.Name)
                    && candidate.Mentions(column.Name)
                    && candidate.Mentions("null")
                )
                    ?? steps.LastOrDefault(candidate => !candidate.IsInert && candidate.Mentions(column.Name))
                    ?? steps[0];
                _observations.Add(
                    new Observation("DM-29", step, step.Span, new Target(now.Schema, now.Name, column.Name))
                    {
                        SqlState = "23502",
                        Aliases = [old.Name],
                        FormerColumn = Predecessor(old, now, column)?.Name,
                    }
                );
            }
        }
    }
}

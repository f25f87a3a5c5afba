using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>
/// After a migration, sends the INSERT of the code that is still running. That INSERT names only the columns that were
/// required before.
/// </summary>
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
            if (Successor(old) is not { } now || HasSameColumns(old, now))
            {
                continue;
            }

            var isTested = session.Undoing(() => TryTable(old, now));
            if (!isTested)
            {
                Untested.Add(now.Name);
            }
        }

        return _observations;
    }

    /// <summary>The table that has the old name now, or else the old table under its new name.</summary>
    private PgTable? Successor(PgTable old) =>
        after.Find(old.Schema, old.Name) is { IsTable: true } namesake ? namesake : after.Find(old.Oid);

    private static bool HasSameColumns(PgTable old, PgTable now)
    {
        static (string, bool, string?, bool) Shape(PgColumn column) =>
            (column.Name, column.AllowsNull, column.Default, column.IsIdentity);

        return old.Columns.Select(Shape).SequenceEqual(now.Columns.Select(Shape));
    }

    // A renamed column counts as the one it was, because another rule reports the rename.
    private static PgColumn? Predecessor(PgTable old, PgTable now, PgColumn column)
    {
        if (old.Column(column.Name) is { } namesake)
        {
            return namesake;
        }

        return old.Oid == now.Oid ? old.FindColumn(column.Number) : null;
    }

    /// <summary>PostgreSQL names one NULL column at a time, so we add that column and send the INSERT again.</summary>
    /// <returns>Whether PostgreSQL got as far as checking for NULL.</returns>
    private bool TryTable(PgTable old, PgTable now)
    {
        if (new RowWriter(session, solver).PrepareRow(after, now) is not { } values)
        {
            return false;
        }

        var named = now.Columns.FindAll(column =>
            !column.IsGenerated && Predecessor(old, now, column) is { IsRequired: true }
        );
        while (true)
        {
            var error = Insert(now, named, values);
            var refused = ColumnThatRefusedNull(error, now, named);
            if (refused is null || refused.IsGenerated || named.Contains(refused))
            {
                return GotPastNullChecks(error, now, named);
            }

            named.Add(refused);
            var predecessor = Predecessor(old, now, refused);
            if (!FailedBeforeToo(predecessor, refused))
            {
                _observations.Add(Refusal(old, now, refused, predecessor));
            }
        }
    }

    private PostgresException? Insert(PgTable table, List<PgColumn> named, Row values)
    {
        var row = new Row();
        foreach (var column in named)
        {
            row[column.Number] = values[column.Number];
        }

        return session.Attempt(RowWriter.InsertStatement(table, [row]));
    }

    private static PgColumn? ColumnThatRefusedNull(PostgresException? error, PgTable table, List<PgColumn> named)
    {
        if (error is not { SqlState: PostgresErrorCodes.NotNullViolation })
        {
            return null;
        }

        // The error of a NOT NULL domain names no column.
        if (error.ColumnName is null)
        {
            return table.Columns.Find(column =>
                column.Type.DomainNotNull && column.IsRequired && !named.Contains(column)
            );
        }

        // The error names a partition in place of its parent. Any other table was written by a trigger.
        var isAboutThisTable = error.TableName == table.Name || table.IsPartitioned;
        return isAboutThisTable ? table.Column(error.ColumnName) : null;
    }

    private static bool GotPastNullChecks(PostgresException? error, PgTable table, List<PgColumn> named)
    {
        if (error is null)
        {
            return true;
        }

        // PostgreSQL tests checks and keys after NOT NULL, but a trigger's own error may come before it.
        var isFromConstraint = error.Where is null && error.ConstraintName is not null;
        return isFromConstraint || table.Columns.Where(column => column.IsRequired).All(named.Contains);
    }

    // An unchanged default that yields NULL, as one that reads the current user may, failed before the migration too.
    private static bool FailedBeforeToo(PgColumn? predecessor, PgColumn column) =>
        predecessor is { AllowsNull: false, Default: not null } && predecessor.Default == column.Default;

    private Observation Refusal(PgTable old, PgTable now, PgColumn column, PgColumn? predecessor)
    {
        var step = LikeliestCause(now, column);
        return new Observation(RuleIds.OldInsertFails, step, step.Span, new Target(now.Schema, now.Name, column.Name))
        {
            SqlState = PostgresErrorCodes.NotNullViolation,
            Aliases = [old.Name, .. AncestorsWith(column, now)],
            FormerColumn = predecessor?.Name,
        };
    }

    // A finding on a parent's column stands for the tables that inherit the column.
    private IEnumerable<string> AncestorsWith(PgColumn column, PgTable table) =>
        after.Find(table.Parent) is { } parent && parent.Column(column.Name) is not null
            ? AncestorsWith(column, parent).Prepend(parent.Name)
            : [];

    private Step LikeliestCause(PgTable table, PgColumn column)
    {
        var candidates = steps.Where(step => !step.IsInert && step.Mentions(column.Name)).ToList();
        var aboutNull = candidates.FindLast(step => step.Mentions(table.Name) && step.Mentions("null"));
        return aboutNull ?? candidates.LastOrDefault() ?? steps[0];
    }
}

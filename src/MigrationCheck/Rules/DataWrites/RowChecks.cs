using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Judges the CHECK, domain and exclusion constraints that the rows of an INSERT or UPDATE must pass.
/// </summary>
internal static class RowChecks
{
    private const string Help = "Give the rows values that pass it, or leave those rows out.";

    public static IEnumerable<Judgement> Of(Write write)
    {
        var table = write.Table;

        // PostgreSQL tests every CHECK on an updated row, so one that is NOT VALID can fail on columns left
        // as they were.
        var checks = table.Constraints.Where(constraint =>
            constraint is { Check: not null, IsEnforced: true }
            && (write.Operation is Insert || !constraint.IsValid || constraint.Columns.Any(write.Sets))
            && !write.TakesProposed(constraint.Columns)
        );
        var domainColumns = table.Columns.Where(column => write.Sets(column) && DomainChecks.Of(column.Type).Any());
        var exclusions = table.Indexes.Where(index =>
            index.Constraint is { Kind: ConstraintKind.Exclusion } && index.Shape.Reads.Any(write.Sets)
        );
        return checks
            .Select(check => OfCheck(write, check))
            .Concat(domainColumns.Select(column => OfDomain(write, column)))
            .Concat(exclusions.Select(index => OfExclusion(write, index)));
    }

    private static Judgement OfCheck(Write write, Constraint check)
    {
        if (!write.Rows.Exists(row => MayFail(write, row, write.Facts.Accepts(check, row.Values), check.Columns)))
        {
            return Judgement.Safe(check);
        }

        var cause = $"fails if a row that it writes to {write.Table.DisplayName} does not satisfy {check.Name}";
        return Judgement
            .Risky(write, check, SqlStates.CheckViolation, cause, Help)
            .WithPreflight(WritePreflights.FailsCheck(write, check));
    }

    private static Judgement OfDomain(Write write, Column column)
    {
        Term Accepts(WrittenRow row) =>
            DomainChecks.Accept(write.Facts, DomainChecks.Of(column.Type), column, row.Values);

        if (!write.Rows.Exists(row => MayFail(write, row, Accepts(row), [column])))
        {
            return Judgement.Safe(column);
        }

        var cause =
            $"fails if a value that it writes to {column.DisplayName} does not pass the check of domain {column.Type}";
        return Judgement
            .Risky(write, column, SqlStates.CheckViolation, cause, Help)
            .WithPreflight(WritePreflights.FailsDomain(write, column));
    }

    private static bool MayFail(Write write, WrittenRow row, Term accepts, IReadOnlyList<Column> columns)
    {
        var values = columns.Select(column => row.Values[column]).ToList();

        // A NULL in a required column fails before any CHECK is tested, and is another rule's finding.
        var required = columns
            .Where(column => column.RejectsNull)
            .Select(column => Terms.IsNotNull(row.Values[column]));
        return write.IsPossible(row, Terms.All(required.Prepend(Terms.IsNotTrue(accepts))), values);
    }

    private static Judgement OfExclusion(Write write, TableIndex index)
    {
        var subject = (CatalogObject?)index.Constraint ?? index;
        if (write.Operation is Insert insert && OnConflict.Handles(insert, index))
        {
            return Judgement.Safe(subject);
        }

        var covered = write.Rows.FindAll(row =>
            write.IsPossible(row, Uniqueness.KeyOf(write.Facts, index.Shape, row.Values).Covers)
        );
        var isAlone = covered is [{ Values.IsSingleRow: true }] && !write.Facts.MayHoldRows(write.Table);
        if (covered.Count == 0 || (isAlone && !write.Step.Frame.IsInLoop))
        {
            return Judgement.Safe(subject);
        }

        var cause =
            $"fails if a row that it writes to {write.Table.DisplayName} conflicts with another under {index.Name}";
        return Judgement.Risky(
            write,
            subject,
            SqlStates.ExclusionViolation,
            cause,
            "Resolve the overlaps first, or leave those rows out."
        );
    }
}

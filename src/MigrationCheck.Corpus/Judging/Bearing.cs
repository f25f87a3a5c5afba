using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Tells whether something that PostgreSQL showed bears on a finding.</summary>
internal sealed class Bearing(Evidence evidence)
{
    /// <summary>Whether both name the same constraint, column or table; null when that cannot be told.</summary>
    public static bool? NamesSameObject(Observation seen, Finding finding)
    {
        if (seen.Target.Column is not null && finding.Target.Column is not null)
        {
            return seen.Target.Column == finding.Target.Column;
        }

        if (seen.Target.Name is not null && finding.Target.Name is not null)
        {
            return seen.Target.Name == finding.Target.Name;
        }

        return null;
    }

    /// <summary>Whether the observation is what the finding claims.</summary>
    public bool Confirms(Observation seen, Finding finding)
    {
        if (seen.IsFailure)
        {
            return ConfirmsFailure(seen, finding);
        }

        if (seen.Rule != finding.Rule.Id.ToString())
        {
            return false;
        }

        return seen.Rule switch
        {
            RuleIds.OldInsertFails => IsSameTable(seen, finding) && IsSameOrFormerColumn(seen, finding),
            RuleIds.Rewrite or RuleIds.BlockingScan => IsSameStep(seen, finding) && CoversTable(seen, finding),
            RuleIds.Removal => ConfirmsRemoval(seen, finding),

            // Values were changed without an error, which does not bear out a finding that predicts one.
            _ => finding.SqlState is null && IsAtSamePlace(seen, finding),
        };
    }

    /// <summary>One cause gives one finding, so a rule stays silent beside another that already names it.</summary>
    public bool HasSameCause(Observation seen, Finding finding) =>
        (seen.Rule, finding.Rule.Id.ToString()) switch
        {
            (RuleIds.OldInsertFails, RuleIds.NotNull) => finding.Severity == Severity.Error
                && IsSameTable(seen, finding)
                && seen.Target.Column == finding.Target.Column,
            (RuleIds.TypeChange, RuleIds.TypeChange) => !seen.IsFailure && IsAtSamePlace(seen, finding),
            (RuleIds.Rewrite, RuleIds.Rewrite) => IsSameStep(seen, finding),
            (RuleIds.BlockingScan, RuleIds.Rewrite or RuleIds.BlockingScan) => IsSameStep(seen, finding),
            (RuleIds.Removal, RuleIds.TypeChange) => seen.Target.Table is null
                && seen.Aliases.Contains(TypeBefore(finding.Target)),
            (RuleIds.Removal, RuleIds.Removal) => IsSameStep(seen, finding) && seen.Step.Mentions("cascade"),
            _ => false,
        };

    /// <summary>Whether both are at one statement and subcommand. For a NULL, the column decides instead.</summary>
    public bool IsAtSamePlace(Observation seen, Finding finding)
    {
        if (!IsSameStep(seen, finding))
        {
            return false;
        }

        var bothNameColumn = seen.Target.Column is not null && finding.Target.Column is not null;
        if (seen.SqlState != PostgresErrorCodes.NotNullViolation || !bothNameColumn)
        {
            return IsSamePiece(seen, finding);
        }

        // An ALTER TABLE also fails in the table's partitions and children, and the error then names one of those.
        var mayBeSameTable = seen.Step.Redefines || IsSameTable(seen, finding) || IsSamePiece(seen, finding);
        return mayBeSameTable && seen.Target.Column == finding.Target.Column;
    }

    private static bool IsSameTable(Observation seen, Finding finding) =>
        finding.Target.Table == seen.Target.Table || seen.Aliases.Contains(finding.Target.Table);

    private static bool CoversTable(Observation seen, Finding finding) =>
        finding.Target.Table is null || IsSameTable(seen, finding);

    private static bool IsSameOrFormerColumn(Observation seen, Finding finding) =>
        finding.Target.Column == seen.Target.Column || finding.Target.Column == seen.FormerColumn;

    // A finding that points at the head of an ALTER TABLE stands for all its subcommands.
    private static bool IsSamePiece(Observation seen, Finding finding) =>
        Positions.Covers(seen.Step, seen.Piece, finding.Location)
        || !seen.Step.Pieces.Exists(piece => Positions.Covers(seen.Step, piece.Span, finding.Location));

    private bool ConfirmsFailure(Observation seen, Finding finding)
    {
        // A broken routine is reported where it is broken, and fails wherever it runs next.
        if (finding.Rule == RuleCatalog.RoutineUsesRemovedName)
        {
            var isLater = seen.Step.Span.Start >= evidence.StepAt(finding.Location)?.Span.Start;
            var removedName = finding.Target.Column ?? finding.Target.Table ?? "";
            return isLater && seen.Rule == RuleIds.BrokenRoutine && Names.OccursIn(seen.Detail ?? "", removedName);
        }

        return ServerStates.AreAlike(finding.SqlState, seen.SqlState) && IsAtSamePlace(seen, finding);
    }

    private bool ConfirmsRemoval(Observation seen, Finding finding)
    {
        // An enum is replaced in several statements, and any of them may carry the finding.
        if (seen.Target.Table is null)
        {
            var names = seen.Aliases.Append(seen.Target.Name);
            return IsSameStep(seen, finding) || names.Contains(finding.Target.Name ?? finding.Target.Table);
        }

        var coversColumn = finding.Target.Column is null || finding.Target.Column == seen.Target.Column;
        return IsSameStep(seen, finding) && CoversTable(seen, finding) && coversColumn;
    }

    private string? TypeBefore(Target column)
    {
        var table = evidence.Survey.Tables.FirstOrDefault(table => table.Name == column.Table);
        return table?.Column(column.Column ?? "")?.Type.ElementOrSelf().Name;
    }

    private bool IsSameStep(Observation seen, Finding finding) => seen.Step == evidence.StepAt(finding.Location);
}

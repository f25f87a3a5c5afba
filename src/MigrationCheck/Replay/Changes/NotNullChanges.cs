using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes columns NOT NULL, and records what that says about their rows.</summary>
internal static class NotNullChanges
{
    /// <summary>A column whose term is larger than this keeps only a summary once it is NOT NULL.</summary>
    private const int MaxSizeKept = 200;

    /// <summary>So does one whose term nests more calls than this.</summary>
    private const int MaxCallDepthKept = 12;

    /// <summary>So does one whose rows have this many facts already, since each question reads them all.</summary>
    private const int MaxFactsKept = 24;

    /// <summary>Gives one column a NOT NULL constraint, unless it has one.</summary>
    public static void Require(WritableStep step, Column column, string? name, bool isValid = true)
    {
        if (column.NotNull is null)
        {
            var table = column.Table;
            name ??= GeneratedNames.ForConstraint(table.Schema, table.Name, column.Name, "not_null");
            var added = new Constraint(table, name, ConstraintKind.NotNull, [column]) { IsValid = false };
            step.Catalog.Stamp(added).Link();
        }

        if (isValid && column.NotNull is { Holds: false } constraint)
        {
            // Made under the same condition as its column, it is there whenever the column is.
            var sharesColumnsCondition = column.IsDoubtful && column.CreatedAt == step.Catalog.Now;
            constraint.IsValid = true;
            constraint.IsDoubtful = step.Catalog.IsConditional && !sharesColumnsCondition;
        }
    }

    /// <summary>Makes a column and its copies in child tables NOT NULL.</summary>
    public static void RequireInFamily(WritableStep step, Column column, string? name, bool validate)
    {
        if (column.NotNull is { Holds: true })
        {
            return;
        }

        step.Database.Deploy.NoteTightening(column, step.Site);
        foreach (var member in Inheritance.InFamily(column, step.Only))
        {
            if (validate)
            {
                AssumeNoNulls(step, member);
            }

            // The named column comes first, so its copies take the name that its constraint got.
            Require(step, member, column.NotNull?.Name ?? name, isValid: validate);
        }

        NoteRequirement(step, column, cameWithColumn: false);
    }

    /// <summary>Remembers that a table which was already there got a required column.</summary>
    public static void NoteRequirement(WritableStep step, Column column, bool cameWithColumn)
    {
        var migration = step.Catalog.Now.Migration;
        var tableWasThere = column.Table.IsAssumed || column.Table.CreatedAt.Migration != migration;
        if (column.NotNull is not null && tableWasThere)
        {
            var withDefault = cameWithColumn && column.FillsItself;
            column.Requirement = new Requirement(step.Site, migration, cameWithColumn, withDefault);
        }
    }

    /// <summary>
    /// The value that a column holds after a write. A NULL in a required column would have made the statement fail,
    /// so the replay goes on as if that had been mended.
    /// </summary>
    public static Term OnceRequired(Column column, Term value) =>
        column.RejectsNull && value.MayBeNull ? Terms.Coalesce(value, Terms.NonNull()) : value;

    /// <summary>A value that is not NULL, and keeps what a term says about keys and lengths.</summary>
    private static Unknown Abridged(Term value) =>
        new(ownNull: false)
        {
            Type = (value as Unknown)?.Type,
            MaxLength = (value as Unknown)?.MaxLength,
            IsFresh = Uniqueness.IsFresh(value),
            IsCounter = Uniqueness.Core(value) is Unknown { IsCounter: true },
            OccursIn = Terms.OccursIn(value),
        };

    private static void AssumeNoNulls(WritableStep step, Column column)
    {
        step.Rows.Change(column.Table, group =>
        {
            // A later backfill that reads this column then starts from a small term, however long the chain is.
            if (group[column] is { Size: > MaxSizeKept } or { CallDepth: > MaxCallDepthKept })
            {
                return group.With(column, Abridged(group[column]));
            }

            if (!group[column].MayBeNull)
            {
                return group;
            }

            if (group.Facts.Count >= MaxFactsKept)
            {
                return group.With(column, Abridged(group[column]));
            }

            var hasValue = Terms.IsNotNull(group[column]);
            if (step.Rows.IsPossible(column.Table, group, hasValue))
            {
                return group.Assuming(hasValue);
            }

            // Every row holds NULL, so the statement fails. The replay goes on as if they had been filled.
            return group.With(column, Terms.NonNull());
        });
    }
}

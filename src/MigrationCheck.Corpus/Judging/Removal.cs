using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A statement dropped, emptied or renamed something that existed before the migration.</summary>
internal abstract record Removal(Observation Seen)
{
    /// <summary>The observation, with the weight that it has once the whole migration is known.</summary>
    public Observation Weigh(Catalog before, Catalog after) =>
        Seen with
        {
            Weight = MustBeReported(before, after) ? Weight.Decisive : Weight.Supporting,
        };

    /// <summary>Whether data is gone, or deployed code no longer finds a table, column or enum value by name.</summary>
    protected abstract bool MustBeReported(Catalog before, Catalog after);
}

/// <summary>The removal of a table, a view or a column.</summary>
/// <param name="Table">The table as it was before the migration.</param>
/// <param name="Column">Null when the whole table is concerned.</param>
internal sealed record TableRemoval(Observation Seen, PgTable Table, PgColumn? Column, bool IsRename) : Removal(Seen)
{
    protected override bool MustBeReported(Catalog before, Catalog after)
    {
        // A view holds no data of its own.
        if (!Table.IsTable)
        {
            return false;
        }

        // If what was renamed is dropped later, the drop is the statement to report.
        if (IsRename)
        {
            return Survives(after) && !NameRemains(after);
        }

        // A generated column that is added again computes its values again.
        var isComputedAgain = Column is { IsGenerated: true } && NameRemains(after);
        return !isComputedAgain;
    }

    /// <summary>Whether the same table or column still exists, under any name.</summary>
    private bool Survives(Catalog after)
    {
        if (after.Find(Table.Oid) is not { } survivor)
        {
            return false;
        }

        return Column is null || survivor.FindColumn(Column.Number) is not null;
    }

    /// <summary>Whether something goes by the old name at the end.</summary>
    private bool NameRemains(Catalog after)
    {
        if (after.Find(Table.Schema, Table.Name) is not { } namesake)
        {
            return false;
        }

        // We do not read the columns of a view, so a view is taken to have the column.
        return Column is null || !namesake.IsTable || namesake.Column(Column.Name) is not null;
    }
}

/// <summary>The removal of an enum type, or of one of its labels.</summary>
/// <param name="Type">The enum as it was before the migration.</param>
internal sealed record EnumRemoval(Observation Seen, PgEnum Type, bool IsRename) : Removal(Seen)
{
    /// <param name="before">The database before the migration.</param>
    /// <param name="oldEnums">The enums before the statement.</param>
    /// <param name="newEnums">The enums after the statement.</param>
    public static IEnumerable<Removal> Find(Step step, Catalog before, List<PgEnum> oldEnums, List<PgEnum> newEnums)
    {
        foreach (var old in oldEnums)
        {
            if (before.Enums.FirstOrDefault(type => type.Oid == old.Oid) is not { } original)
            {
                continue;
            }

            var now = newEnums.Find(type => type.Oid == old.Oid);
            var keepsLabels = now is not null && !old.Labels.Except(now.Labels).Any();
            var keepsName = now is not null && now.Schema == old.Schema && now.Name == old.Name;
            if (keepsLabels && keepsName)
            {
                continue;
            }

            var target = new Target(old.Schema, Table: null) { Name = old.Name };
            var seen = new Observation(RuleIds.Removal, step, step.Span, target)
            {
                Aliases = [original.Name],
                Detail = "enum",
            };
            yield return new EnumRemoval(seen, original, IsRename: keepsLabels);
        }
    }

    // Only a label that some column can hold is at stake.
    protected override bool MustBeReported(Catalog before, Catalog after) =>
        !IsRename && before.Tables.Any(table => table.Columns.Any(column => LosesLabel(table, column, after)));

    /// <summary>Whether the column had this enum as its type, and ends with an enum that lacks some label.</summary>
    private bool LosesLabel(PgTable table, PgColumn column, Catalog after)
    {
        var oldType = column.Type.ElementOrSelf();
        if (!oldType.IsEnum || oldType.Name != Type.Name)
        {
            return false;
        }

        var newType = after.Find(table.Oid)?.Column(column.Name)?.Type.ElementOrSelf();
        return newType is { IsEnum: true } && Type.Labels.Except(newType.Labels).Any();
    }
}

using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>A statement dropped, emptied or renamed something that existed before the migration.</summary>
/// <param name="Table">As it was before the migration; null for an enum.</param>
internal sealed record Removal(Observation Seen, PgTable? Table, PgColumn? Column, bool IsRename, PgEnum? Enum = null)
{
    public static IEnumerable<Removal> OfEnums(Step step, Catalog before, List<PgEnum> old, List<PgEnum> now) =>
        from type in old
        let original = before.Enums.FirstOrDefault(candidate => candidate.Oid == type.Oid)
        let current = now.Find(candidate => candidate.Oid == type.Oid)
        where
            original is not null
            && (
                current is null
                || (current.Schema, current.Name) != (type.Schema, type.Name)
                || type.Labels.Except(current.Labels).Any()
            )
        let seen = new Observation("DM-35", step, step.Span, new Target(type.Schema, null) { Name = type.Name })
        {
            Aliases = [original.Name],
            Detail = "enum",
        }
        select new Removal(
            seen,
            null,
            null,
            IsRename: current is not null && !type.Labels.Except(current.Labels).Any(),
            original
        );

    /// <summary>It must be reported when data is gone, or when deployed code no longer finds a table, column or enum value by its name.</summary>
    public Observation Weigh(Catalog before, Catalog after) =>
        Seen with
        {
            Weight =
                (Enum is null ? IsLoss(after) : !IsRename && LosesLabel(before, after))
                    ? Weight.Decisive
                    : Weight.Supporting,
        };

    private bool IsLoss(Catalog after)
    {
        var namesake = after.Find(Table!.Schema, Table.Name);
        var nameRemains = Column is null
            ? namesake is not null
            : namesake?.Column(Column.Name) is not null || namesake is { IsTable: false };
        var goesLater =
            after.Find(Table.Oid) is not { } survivor
            || (Column is not null && !survivor.Columns.Exists(column => column.Number == Column.Number));
        return Table.IsTable
            && !(IsRename && goesLater)
            && !(nameRemains && (IsRename || Column is { IsGenerated: true }));
    }

    // Only a value that some column can hold is at stake; it survives when that column's type still has it.
    private bool LosesLabel(Catalog before, Catalog after) =>
        before.Tables.Any(table =>
            table.Columns.Any(column =>
                (column.Type.Element ?? column.Type) is { Category: 'E' } type
                && type.Name == Enum!.Name
                && after.Find(table.Oid)?.Column(column.Name)?.Type is { } now
                && (now.Element ?? now) is { Category: 'E' } replacement
                && Enum.Labels.Except(replacement.Labels).Any()
            )
        );
}

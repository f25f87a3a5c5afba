using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Keeps the record of seeded rows true through a write.</summary>
internal static class SeedChanges
{
    /// <param name="applyWrite">Advances the other row facts, and gives up the seeds that the write may reach.</param>
    public static void Around(WritableStep step, Table table, DataOperation write, Action applyWrite)
    {
        var seeds = step.Rows.Seeds;
        if (write is Insert insert)
        {
            new Seeding(step, table, insert).Record();
        }
        else if (write is Truncate truncate)
        {
            DataChanges.Truncated(table, truncate).ForEach(seeds.NoteLoss);
        }

        // The rows that the write surely leaves alone are set aside while it runs.
        var spared = SparedBy(step, table, write);
        if (spared.Count == 0)
        {
            applyWrite();
            return;
        }

        seeds.Replace(table, seeds.Of(table).Except(spared));
        applyWrite();
        seeds.Add(table, spared);
    }

    private static List<SeededRow> SparedBy(WritableStep step, Table table, DataOperation write)
    {
        var seeded = step.Rows.Seeds.Of(table);
        if (seeded.Count == 0 || write is not { From: [], Where: { } where, IsInMerge: false })
        {
            return [];
        }

        // Foreign keys may carry a write from one row of the table to another.
        var mayComeBack = SeededRows.FollowsOtherRows(table) && table.ReferencingKeys.Any();
        if (mayComeBack || step.Frame.IsInLoop || where.Flatten().Exists(MayMislead))
        {
            return [];
        }

        return [.. seeded.Where(IsLeftAlone)];

        bool IsLeftAlone(SeededRow row)
        {
            var target = new TargetRow(step.Rows, write, table, row.AsGroup(step.Rows), variables: null);
            return !Solver.IsPossible(target.IsPicked, facts: []);
        }
    }

    /// <summary>
    /// A subquery is costly for each row, and a cast or a UUID's other spelling may hide an equality.
    /// </summary>
    private static bool MayMislead(Expr part) =>
        part switch
        {
            Subquery or Cast => true,
            Literal literal => Guid.TryParse(literal.Value, out var uuid) && uuid.ToString() != literal.Value,
            _ => false,
        };
}

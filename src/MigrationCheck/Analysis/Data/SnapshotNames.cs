using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Data;

/// <summary>Finds a table in statistics that may have been taken before or after any of its renames.</summary>
internal sealed class SnapshotNames(Statistics statistics, TableNameHistory history)
{
    /// <summary>The names that have belonged to more than one table.</summary>
    private HashSet<DeployedName> Reused =>
        field ??= [
            .. history
                .States.SelectMany(state => state)
                .DistinctBy(entry => (entry.Key, entry.Value))
                .CountBy(entry => entry.Value)
                .Where(holders => holders.Value > 1)
                .Select(holders => holders.Key),
        ];

    /// <summary>The points of the history whose tables are most like those of the statistics.</summary>
    private List<Dictionary<object, DeployedName>> LikeliestStates =>
        field ??= [
            .. history.States.GroupBy(Likeness).MaxBy(alike => alike.Key)
                ?? Enumerable.Empty<Dictionary<object, DeployedName>>(),
        ];

    public TableStatistics? Find(SizedTable table)
    {
        var names = NamesOf(table, history.States).Reverse().Append(table.Deployed.Name).Distinct().ToList();
        if (!names.Exists(Reused.Contains))
        {
            return FirstListed(names);
        }

        // After "users" has become "old_users" and a new "users" was made, only the date could tell which is listed.
        var likely = NamesOf(table, LikeliestStates).Distinct().Select(statistics.Tables.GetValueOrDefault).ToList();
        if (likely.Count == 0)
        {
            return FirstListed(names.Where(name => !Reused.Contains(name)));
        }

        return likely.Exists(entry => entry?.Rows is null) ? null : likely.MaxBy(entry => entry?.Rows);
    }

    private static IEnumerable<DeployedName> NamesOf(SizedTable table, List<Dictionary<object, DeployedName>> states) =>
        states.Where(state => state.ContainsKey(table.Identity)).Select(state => state[table.Identity]);

    private TableStatistics? FirstListed(IEnumerable<DeployedName> names) =>
        names.Select(statistics.Tables.GetValueOrDefault).FirstOrDefault(entry => entry is not null);

    private int Likeness(Dictionary<object, DeployedName> state) =>
        state.Values.Sum(name => statistics.Tables.ContainsKey(name) ? 1 : -1);
}

using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Checks that share columns and so must be solved together, such as <c>a > b</c> and <c>b > c</c>.</summary>
internal sealed record CheckGroup(List<PgColumn> Columns, List<RowCheck> Checks)
{
    public static List<CheckGroup> Of(IEnumerable<RowCheck> checks)
    {
        var groups = new List<CheckGroup>();
        foreach (var check in checks.Where(CanBeSolved))
        {
            var overlapping = groups.FindAll(group => group.Columns.Intersect(check.Columns).Any());
            var merged = new CheckGroup(
                Columns: [.. overlapping.SelectMany(group => group.Columns).Union(check.Columns)],
                Checks: [.. overlapping.SelectMany(group => group.Checks), check]
            );
            groups.RemoveAll(overlapping.Contains);
            groups.Add(merged);
        }

        return groups;
    }

    // We cannot choose the value of a generated column.
    private static bool CanBeSolved(RowCheck check) =>
        check.Columns.Count > 0 && !check.Columns.Any(column => column.IsGenerated);
}

using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Writes the figures from PostgreSQL's regression SQL.</summary>
internal static class RegressionSection
{
    private static readonly (string Heading, Func<RegressionCounts, int> Count)[] Columns =
    [
        ("Refused DDL", file => file.Refused),
        ("Reported", file => file.Reported),
        ("Right SQLSTATE", file => file.WithRightSqlState),
        ("Left out", file => file.Excluded.Values.Sum()),
        ("Accepted", file => file.Accepted),
        ("False errors", file => file.FalseErrors),
        ("False warnings", file => file.FalseWarnings),
    ];

    /// <summary>The section of <c>MEASURED-CLAIMS.md</c>.</summary>
    public static string Of(RegressionRecord? record)
    {
        const string Heading = "## PostgreSQL's regression SQL";
        const string Method =
            "`scripts/corpus regress` repeats this measurement, "
            + "and [docs/corpus.md](docs/corpus.md#postgresqls-regression-sql) gives the method.\n"
            + "We developed against these files. They test PostgreSQL's corners, and are not typical migrations.";
        return record is null ? $"{Heading}\n\nNo run is recorded." : $"{Heading}\n\n{Method}\n\n{Figures(record)}";
    }

    public static string Figures(RegressionRecord record) =>
        string.Join("\n\n", Totals(record), ByFile(record.Files), LeftOut(record.Files));

    private static string Totals(RegressionRecord record)
    {
        var files = record.Files;
        var refused = files.Sum(file => file.Refused);
        var reported = files.Sum(file => file.Reported);
        var right = files.Sum(file => file.WithRightSqlState);
        return $"PostgreSQL {record.Postgres} refused {refused:N0} DDL statements in {files.Count} files. "
            + $"The analyzer reported **{reported:N0}** of them ({Table.Share(reported, refused)}).\n"
            + $"It gave the right SQLSTATE for {right:N0} ({Table.Share(right, refused)}), "
            + $"and an error for {files.Sum(file => file.Blocked):N0}.\n"
            + $"On the {files.Sum(file => file.Accepted):N0} statements that PostgreSQL accepted, "
            + $"the always-fails rules gave **{files.Sum(file => file.FalseErrors):N0}** errors "
            + $"and {files.Sum(file => file.FalseWarnings):N0} warnings.\n"
            + $"Another {files.Sum(file => file.NotRun):N0} statements were not run, "
            + "because they reach outside the database or need psql.";
    }

    private static string ByFile(IReadOnlyList<RegressionCounts> files)
    {
        static object[] Row(string name, IReadOnlyList<RegressionCounts> counted) =>
            [name, .. Columns.Select(column => (object)counted.Sum(column.Count))];

        var rows = files.Select(file => Row(file.File, [file])).Append(Row("**all**", files));
        return Table.Of(["File", .. Columns.Select(column => column.Heading)], rows);
    }

    private static string LeftOut(IReadOnlyList<RegressionCounts> files)
    {
        object[] Row(Exclusion reason) =>
            [Describe(reason), files.Sum(file => file.Excluded.GetValueOrDefault(reason))];

        return Table.Of(["Why a refusal of DDL is left out", "Statements"], Enum.GetValues<Exclusion>().Select(Row));
    }

    private static string Describe(Exclusion reason) =>
        reason switch
        {
            Exclusion.AbortedTransaction => "An earlier statement had aborted the transaction.",
            Exclusion.AbsentRoleOrTablespace => "It names a role or a tablespace, and the runner creates none.",
            Exclusion.AbsentFixture => "It names an object whose CREATE was not run, or was itself left out.",
            Exclusion.Permission => "Permission was denied.",
            _ => throw new ArgumentOutOfRangeException(nameof(reason)),
        };
}

using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Regression;

/// <summary>The files of PostgreSQL's regression SQL on which the analyzer is compared with the server.</summary>
internal sealed class RegressionSuite
{
    /// <summary>It creates the tables that the other files share, so it runs before each and is not judged.</summary>
    private const string SetupName = "test_setup";

    private readonly RegressionFile _setup;
    private readonly List<RegressionFile> _files;

    /// <exception cref="InputException">The folder lacks one of the files.</exception>
    public RegressionSuite(string folder)
    {
        _setup = RegressionFile.Read(folder, SetupName);
        _files = [.. Names.Select(name => RegressionFile.Read(folder, name))];
    }

    /// <summary>These were chosen by subject, before any result was seen: DDL that migrations use.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "alter_table",
        "constraints",
        "create_function_sql",
        "create_index",
        "create_misc",
        "create_procedure",
        "create_schema",
        "create_table",
        "create_table_like",
        "create_type",
        "create_view",
        "dependency",
        "domain",
        "drop_if_exists",
        "enum",
        "fast_default",
        "foreign_key",
        "generated",
        "identity",
        "index_including",
        "indexing",
        "inherit",
        "matview",
        "namespace",
        "reloptions",
        "replica_identity",
        "rowsecurity",
        "sequence",
        "triggers",
        "truncate",
        "typed_table",
    ];

    public List<Comparison> Compare(Server server, TextWriter progress)
    {
        var comparisons = new List<Comparison>();
        foreach (var file in _files)
        {
            using var database = server.CreateDatabase(Database.DefaultSearchPath);
            var comparison = Comparison.Of(file, Transcript.Of(database.Session, _setup, file));
            var counts = comparison.Counts;
            progress.WriteLine($"{file.Name}: {counts.Reported} of {counts.Refused} refusals reported");
            comparisons.Add(comparison);
        }

        return comparisons;
    }
}

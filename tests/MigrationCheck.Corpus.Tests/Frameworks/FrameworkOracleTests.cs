using MigrationCheck.Configuration;
using MigrationCheck.Files;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests.Frameworks;

/// <summary>Holds our reading of each sample project to the SQL that the real framework sent for it.</summary>
[Collection(nameof(Court))]
public sealed class FrameworkOracleTests(Court court)
{
    private const string RecordingFile = "sent.sql";

    private static string SamplesFolder => Path.Combine(Court.Corpus.Repository, "tests", "frameworks");

    public static TheoryData<string> Samples() =>
        [
            .. Directory
                .EnumerateFiles(SamplesFolder, RecordingFile, SearchOption.AllDirectories)
                .Select(file => TreePath.Between(SamplesFolder, Path.GetDirectoryName(file)!))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Samples))]
    public void Our_SQL_builds_what_the_framework_built(string sample)
    {
        var recording = Recording.Parse(File.ReadAllText(Path.Combine(SamplesFolder, sample, RecordingFile)));
        recording.Migrations.ShouldNotBeEmpty();
        var histories = HistoriesIn(Path.Combine(SamplesFolder, sample, "project"));
        using var oracle = new FrameworkOracle(court.Server, recording);

        if (oracle.FirstDifference(histories.SelectMany(history => history.Migrations)) is { } difference)
        {
            Assert.Fail(difference);
        }
    }

    [Theory]
    [InlineData("CREATE TABLE t (a int)", "CREATE TABLE t (a bigint)", "column public.t.a")]
    [InlineData("CREATE TABLE t (a int DEFAULT 1)", "CREATE TABLE t (a int)", "recorded: integer default 1")]
    [InlineData("CREATE TABLE t (a int, b int)", "CREATE TABLE t (b int, a int)", "order of the columns")]
    [InlineData("CREATE TABLE t (a text COLLATE \"C\")", "CREATE TABLE t (a text)", "collate \"C\"")]
    [InlineData("CREATE TABLE t (a int CONSTRAINT k UNIQUE)", "CREATE TABLE t (a int UNIQUE)", "index public.k")]
    [InlineData("CREATE SEQUENCE s START 5", "CREATE SEQUENCE s", "start 5")]
    [InlineData("CREATE TYPE e AS ENUM ('a', 'b')", "CREATE TYPE e AS ENUM ('b', 'a')", "type public.e")]
    [InlineData("CREATE VIEW v AS SELECT 1 a", "CREATE VIEW v AS SELECT 2 a", "view public.v")]
    [InlineData("CREATE EXTENSION citext", "SELECT 1", "extension citext")]
    [InlineData("-- compare rows\nCREATE TABLE t AS SELECT 1 a", "CREATE TABLE t AS SELECT 2 a", "rows of public.t")]
    [InlineData("SELECT 1", "DROP TABLE t", "Our SQL for db/1.sql fails: 42P01")]
    [InlineData("-- migration: db/2.sql\n", "SELECT 1", "Migration 2 is db/2.sql in the recording, and nothing")]
    public void A_difference_is_named(string sent, string ours, string expected)
    {
        var recording = Recording.Parse($"-- framework: Test 1\n-- migration: db/1.sql\n{sent};");
        using var oracle = new FrameworkOracle(court.Server, recording);

        var difference = oracle.FirstDifference(Court.HistoryOf(MigrationScript.FromSql(ours)).Migrations);

        difference.ShouldNotBeNull().ShouldContain(expected);
    }

    [Theory]
    [InlineData("", "a.py:1 is not read: it is not SQL")]
    [InlineData("-- holds data code", null)]
    public void Only_a_file_with_data_code_may_be_left_unread(string marker, string? expected)
    {
        var recording = Recording.Parse($"-- framework: Test 1\n-- migration: a.py\n{marker}");
        var unread = new Migration("a.py", () => MigrationScript.FromSql("")) { Kind = MigrationKind.NotSql };
        using var oracle = new FrameworkOracle(court.Server, recording);

        oracle.FirstDifference([unread]).ShouldBe(expected);
    }

    // The project is the top of its own tree, because a search skips folders that are named "tests".
    private static IReadOnlyList<History> HistoriesIn(string project)
    {
        var location = new TreeLocation(project, project);
        var finder = new HistoryFinder(ConfigurationFile.Load(file: null, project), location);
        return finder.InTree(new WorkingTree(project, boundary: project, location)).Histories;
    }
}

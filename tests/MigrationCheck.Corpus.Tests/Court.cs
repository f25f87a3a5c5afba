using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

[CollectionDefinition(nameof(Court))]
public sealed class SharedCourt : ICollectionFixture<Court>;

/// <summary>One throwaway PostgreSQL for all tests, and a database that each test finds empty.</summary>
public sealed class Court : IDisposable
{
    private readonly Database _database;

    public Court()
    {
        _database = Server.CreateDatabase(Database.DefaultSearchPath);
        StandIns.Install(_database.Session, null);
    }

    internal static CorpusFolder Corpus { get; } = CorpusFolder.Find();

    internal static StandIns StandIns { get; } = new(Corpus.StandIns);

    internal Server Server { get; } = Server.StartThrowaway(Corpus.PostgresPackage);

    internal Session Session => _database.Session;

    public void Dispose() => Server.Dispose();

    internal static History HistoryOf(params IEnumerable<MigrationScript> scripts) =>
        new(
            "db",
            new MigrationTool("plain", "the tool"),
            [.. scripts.Select((script, i) => new Migration($"db/{i + 1}.sql", () => script))]
        );

    /// <summary>The database, holding only what this SQL creates.</summary>
    internal Database Given(string schema)
    {
        _database.Session.Run("DROP SCHEMA public CASCADE", "CREATE SCHEMA public");
        _database.Session.Run("VACUUM pg_class, pg_attribute, pg_type, pg_depend, pg_constraint, pg_index, pg_trigger");
        _database.Session.Run(Step.Of(MigrationScript.FromSql(schema)).Select(StandIns.SqlFor).OfType<string>());
        return _database;
    }

    /// <summary>Judges a migration as if the analyzer had reported exactly these findings.</summary>
    internal Judgement Judge(string schema, MigrationScript migration, params IReadOnlyList<Finding> findings)
    {
        var analysis = new ChangeAnalysis(HistoryOf(MigrationScript.FromSql(schema), migration), 1);
        return new MigrationJudge(Given(schema), StandIns).Judge(
            new Subject("test", "db/2.sql", migration, findings, [], analysis)
        );
    }
}

using MigrationCheck.Analysis;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class CatalogComparisonTests(Court court)
{
    private const string Actual = "CREATE TABLE t (id serial PRIMARY KEY, name varchar(9) DEFAULT 'x');";

    [Theory]
    [InlineData(Actual)]
    [InlineData("CREATE TABLE t (id serial PRIMARY KEY, name character varying(9) DEFAULT ('x'::text));")]
    [InlineData("CREATE TABLE t (id serial PRIMARY KEY, name varchar(9) DEFAULT 'y');", "default t.name")]
    [InlineData("CREATE TABLE t (id serial PRIMARY KEY, name varchar(8) DEFAULT 'x');", "type t.name")]
    [InlineData(
        "CREATE TABLE t (id serial PRIMARY KEY, name varchar(9) NOT NULL DEFAULT 'x');",
        "nullability t.name",
        "constraint extra t.t_name_not_null"
    )]
    [InlineData(
        "CREATE TABLE t (id serial PRIMARY KEY, title text); CREATE INDEX ON t (id);",
        "column missing t.name",
        "column extra t.title",
        "index extra t.t_id_idx"
    )]
    [InlineData("CREATE TABLE u (id int);", "table missing t", "table extra u")]
    public void Each_kind_of_difference_is_found(string replayed, params string[] expected)
    {
        var session = court.Given(Actual).Session;
        var record = new ProjectRecord("test");
        var (schema, _) = Analyzer.Schema(Court.HistoryOf(MigrationScript.FromSql(replayed)), new AnalysisOptions());

        new CatalogComparison(session, record, _ => true).Compare(
            "db/1.sql",
            session.RolledBack(() => CatalogReader.ReadQualified(session)),
            schema
        );

        record.Differences.Select(difference => $"{difference.Kind} {difference.Target}").ShouldBe(expected);
        (record.Catalog.Columns.Equal == record.Catalog.Columns.Compared).ShouldBe(expected.Length == 0);
    }
}

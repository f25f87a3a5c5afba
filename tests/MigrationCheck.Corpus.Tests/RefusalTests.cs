using MigrationCheck.Corpus.Judging;
using MigrationCheck.Histories;
using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Tests;

/// <summary>The analyzer says that a change is certain to fail exactly when PostgreSQL refuses it without any rows.</summary>
[Collection(nameof(Court))]
public sealed class RefusalTests(Court court)
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'fine'); CREATE TYPE wider AS ENUM ('sad', 'fine', 'glad');
        CREATE TABLE teams (id int PRIMARY KEY);
        CREATE TABLE users (id int PRIMARY KEY, team_id int REFERENCES teams, mood mood, note text, code varchar(9), age int);
        """;

    [Theory]
    [InlineData("CREATE INDEX ON users (id) WHERE mood = 'sad';", "ALTER TABLE users ALTER mood TYPE wider USING mood::text::wider;")]
    [InlineData("CREATE INDEX ON users (id) WHERE mood IS NOT NULL;", "ALTER TABLE users ALTER mood TYPE wider USING mood::text::wider;")]
    [InlineData("ALTER TABLE users ADD CHECK (mood IN ('sad', 'fine'));", "ALTER TABLE users ALTER mood TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (mood::text <> 'sad');", "ALTER TABLE users ALTER mood TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (note = ANY (ARRAY['sad'::text]));", "ALTER TABLE users ALTER note TYPE mood USING note::mood;")]
    [InlineData("ALTER TABLE users ADD CONSTRAINT k CHECK (note = 'sad');", "ALTER TABLE users ALTER note TYPE mood USING note::mood, DROP CONSTRAINT k;")]
    [InlineData("ALTER TABLE users ADD CHECK (code IN ('sad', 'fine'));", "ALTER TABLE users ALTER code TYPE mood USING code::mood;")]
    [InlineData("ALTER TABLE users ADD CHECK (note <> '');", "ALTER TABLE users ALTER note TYPE varchar(9);")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0);", "ALTER TABLE users ALTER age TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0.5);", "ALTER TABLE users ALTER age TYPE text;")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0);", "ALTER TABLE users ALTER age TYPE numeric;")]
    [InlineData("ALTER TABLE users ADD n int GENERATED ALWAYS AS IDENTITY;", "ALTER TABLE users ALTER n TYPE text;")]
    public void A_type_change(string history, string change) => ShouldAgree(history, change);

    private void ShouldAgree(string history, string change)
    {
        var migration = MigrationScript.FromSql(change, TransactionMode.Wrapped);
        var findings = new ChangeAnalysis(Court.HistoryOf(MigrationScript.FromSql(Schema + history), migration), 1).Check(migration);
        var session = court.Given(Schema + history).Session;
        var error = session.RolledBack(() => session.Attempt([.. Step.Of(migration).Select(step => step.Sql)]));
        findings.Count(finding => finding is { IsCertain: true, Severity: Severity.Error }).ShouldBe(error is null ? 0 : 1, error?.MessageText);
    }
}

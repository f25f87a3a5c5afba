using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Replay;

namespace MigrationCheck.Tests;

/// <summary>
/// A history and a change to it, written as SQL. <c>[|</c> and <c>|]</c> mark where a finding is expected.
/// </summary>
internal sealed record Scenario(IReadOnlyList<Migration> Migrations)
{
    public const string Base = """
        CREATE TABLE teams (id int PRIMARY KEY, name text NOT NULL);
        CREATE TABLE users (id int PRIMARY KEY, email text NOT NULL, name text, age int, bio varchar(50), team_id int REFERENCES teams);
        """;

    private static readonly MigrationTool PlainFiles = new("numbered", "The migration tool");

    public AnalysisOptions Options { get; init; } = new() { KeepProofs = true };

    public MigrationTool Tool { get; init; } = PlainFiles;

    public TransactionMode Transaction { get; init; }

    private List<(string File, int Line, int Column, int Length)> Marks { get; init; } = [];

    private History History => new("db", Tool, Migrations);

    /// <summary>Merged migrations; an empty one is left out.</summary>
    public static Scenario Given(params string[] merged) => new Scenario([]).Merging(merged);

    public static Scenario GivenBase(params string[] merged) => Given([Base, .. merged]);

    public Scenario Merging(params string[] merged) =>
        merged.Aggregate(this, (scenario, sql) => scenario.With(sql, ChangeState.Merged));

    public Scenario Adding(params string[] added) =>
        added.Aggregate(this, (scenario, sql) => scenario.With(sql, ChangeState.Added));

    public Report Check() => Analyzer.Check([History], Options);

    public SchemaSnapshot Schema() => Analyzer.Schema(History, Options).Schema;

    public List<Finding> Findings(string rule) =>
        [.. Check().Findings.Where(finding => finding.Rule.Id.ToString() == rule)];

    /// <summary>One rule's findings, as "error users.name, warning users.age".</summary>
    public string Summary(string rule) =>
        string.Join(
            ", ",
            Findings(rule)
                .Select(finding =>
                    $"{(finding.IsAcknowledged ? "acknowledged" : finding.Severity.ToString().ToLowerInvariant())} {finding.Target}".TrimEnd()
                )
        );

    /// <summary>The targets of one rule's findings, whatever their severity.</summary>
    public string Targets(string rule) => string.Join(", ", Findings(rule).Select(finding => finding.Target));

    public string RuleIds() => string.Join(' ', Check().Findings.Select(finding => finding.Rule.Id.ToString()));

    public void ShouldReportAtMarks(string rule)
    {
        Marks.ShouldNotBeEmpty();
        Findings(rule)
            .Select(finding =>
                (finding.Location.File, finding.Location.Line, finding.Location.Column, finding.Location.Length)
            )
            .ShouldBe(Marks);
    }

    private Scenario With(string marked, ChangeState state)
    {
        if (marked == "")
        {
            return this;
        }

        var (path, sql, marks) = ($"db/{Migrations.Count + 1}.sql", marked, new List<(string, int, int, int)>(Marks));
        while (sql.IndexOf("[|", StringComparison.Ordinal) is >= 0 and var start)
        {
            var end = sql.IndexOf("|]", start, StringComparison.Ordinal);
            marks.Add(
                (
                    path,
                    sql.AsSpan(0, start).Count('\n') + 1,
                    start - sql.AsSpan(0, start).LastIndexOf('\n'),
                    end - start - 2
                )
            );
            sql = sql.Remove(end, 2).Remove(start, 2);
        }

        var transaction = Transaction;
        return this with
        {
            Marks = marks,
            Migrations =
            [
                .. Migrations,
                new Migration(path, () => MigrationScript.FromSql(sql, transaction)) { State = state },
            ],
        };
    }
}

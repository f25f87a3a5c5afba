using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Analysis;

/// <summary>
/// Checks a tiny history on another core while the real one is still being looked for. That loads the parser, and pays
/// for the first use of the replay and the rules, which costs more than checking dozens of migrations.
/// </summary>
internal static class Rehearsal
{
    private const string Merged = """
        CREATE TABLE teams (id serial PRIMARY KEY, name text NOT NULL DEFAULT '' UNIQUE);
        CREATE TABLE users (id int, team_id int REFERENCES teams, joined timestamp DEFAULT now());
        CREATE INDEX ON users (team_id);
        """;

    private const string Added = "ALTER TABLE users ADD tier text; UPDATE users SET tier = 'free' WHERE id > 0";

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            LargeStack.Start(Run);
        }
    }

    private static void Run()
    {
        Migration[] migrations =
        [
            new("1.sql", () => MigrationScript.FromSql(Merged)),
            new("2.sql", () => MigrationScript.FromSql(Added)) { State = ChangeState.Added },
        ];
        try
        {
            Analyzer.Check([new History("", new MigrationTool("rehearsal", ""), migrations)], new AnalysisOptions());
        }
        catch (Exception)
        {
            // The real check meets the same failure, and reports it.
        }
    }
}

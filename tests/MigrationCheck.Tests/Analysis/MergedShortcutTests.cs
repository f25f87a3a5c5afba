using System.Globalization;
using CsCheck;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Tests.Analysis;

/// <summary>Holds the shortcuts that are taken through merged migrations to the results of the plain path.</summary>
public sealed class MergedShortcutTests
{
    private const string Schema = """
        CREATE TABLE a (id serial PRIMARY KEY, n int, note text);
        CREATE TABLE b (id serial PRIMARY KEY, n int REFERENCES a ON DELETE CASCADE, note text);
        CREATE TABLE c (id serial PRIMARY KEY, n int REFERENCES b ON DELETE SET NULL ON UPDATE CASCADE, note text);
        CREATE TABLE d (id serial PRIMARY KEY, n int, note text);
        CREATE TABLE p (id serial PRIMARY KEY, n int, note text) PARTITION BY RANGE (id);
        CREATE TABLE p1 PARTITION OF p DEFAULT;
        CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.note := 'x'; RETURN NEW; END $$;
        CREATE FUNCTION spread() RETURNS trigger LANGUAGE plpgsql
            AS $$ BEGIN UPDATE d SET n = 1; DELETE FROM c WHERE note IS NULL; RETURN NEW; END $$;
        CREATE FUNCTION tidy() RETURNS void LANGUAGE sql AS $$ UPDATE b SET id = 9; DELETE FROM a WHERE n IS NULL $$;
        CREATE TRIGGER stamp BEFORE UPDATE ON b FOR EACH ROW EXECUTE FUNCTION stamp();
        CREATE TRIGGER spread AFTER INSERT OR DELETE ON a FOR EACH ROW EXECUTE FUNCTION spread()
        """;

    // The places are {0} and {1} for tables, and {2} for a small number.
    private static readonly string[] Steps =
    [
        "INSERT INTO {0} (id, n) VALUES ({2}, 1), ({2}0, NULL)",
        "INSERT INTO {0} (id, note) VALUES ({2}, 'one') ON CONFLICT DO NOTHING",
        "INSERT INTO {0} (note) VALUES ('counted')",
        "INSERT INTO {0} (n) SELECT id FROM {1}",
        "INSERT INTO {0} (n) SELECT id FROM {1} WHERE false",
        "UPDATE {0} SET n = {2} WHERE id = {2}",
        "UPDATE {0} SET note = 'filled' WHERE note IS NULL",
        "UPDATE {0} SET id = id + 100",
        "DELETE FROM {0}",
        "DELETE FROM {0} WHERE id = {2}",
        "DELETE FROM {0} WHERE {2} = 1",
        "MERGE INTO {0} t USING {1} s ON t.id = s.id WHEN NOT MATCHED THEN INSERT (id) VALUES (s.id)",
        "COPY {0} FROM '/rows.csv'",
        "SAVEPOINT s; DELETE FROM {0}; ROLLBACK TO s",
        "DELETE FROM {0} WHERE n IS NULL OR n IS NOT NULL",
        "TRUNCATE {0} CASCADE",
        "DROP TABLE d; CREATE TABLE d (id serial PRIMARY KEY, n int, note text)",
        "DROP TABLE d; CREATE TABLE d AS SELECT * FROM c",
        "ALTER TABLE {0} ADD COLUMN IF NOT EXISTS extra{2} int DEFAULT 0",
        "ALTER TABLE {0} ADD CHECK (n > -{2})",
        "ALTER TABLE {0} ALTER note SET NOT NULL",
        "ALTER TABLE {0} ALTER note DROP NOT NULL",
        "SELECT tidy()",
        "DO $$ BEGIN IF EXISTS (SELECT FROM {1}) THEN DELETE FROM {0}; END IF; END $$",
        "DO $$ DECLARE r record; BEGIN FOR r IN SELECT id FROM {1} LOOP UPDATE {0} SET n = r.id; END LOOP; END $$",
        "DO $$ DECLARE x int := (SELECT max(id) FROM {1}); BEGIN INSERT INTO {0} (id, n) VALUES ({2}, x); END $$",
        "GRANT ALL ON FUNCTION outside{2}(int) TO reader",
    ];

    private static readonly string[] Questions =
    [
        "INSERT INTO {0} (id) VALUES ({2})",
        "INSERT INTO b (id, n) VALUES (77, {2})",
        "ALTER TABLE {0} ALTER n SET NOT NULL",
        "ALTER TABLE {0} ALTER note SET NOT NULL",
        "INSERT INTO {0} (note) VALUES ('next')",
        "SELECT outside{2}(1)",
    ];

    private static readonly string[] Tables = ["a", "b", "c", "d", "p", "p1"];
    private static readonly MigrationTool Tool = new("numbered", "The migration tool");

    private readonly PCG _random = new(1, 17);

    [Fact]
    public void A_deploy_whose_rows_are_not_followed_leaves_the_same_state()
    {
        var lines = new HashSet<string>();
        for (var history = 0; history < 60; history++)
        {
            var plain = new Replayer(Tool, postgresVersion: 18, new NoObserver());
            var quick = new Replayer(Tool, postgresVersion: 18, new NoObserver());
            var migrations = RandomMigrations();
            foreach (var parsed in migrations.Select(sql => ParsedMigration.Of(MigrationOf(sql))))
            {
                plain.Run(parsed, isChecked: true);
                plain.EndDeploy();
                quick.Run(parsed, isChecked: false);
                quick.EndDeploy();

                var expected = LastingState.Of(plain.Database);
                LastingState.Of(quick.Database).ShouldBe(expected, string.Join("\n--\n", migrations));
                lines.UnionWith(expected);
            }
        }

        lines.Count(line => line.StartsWith("seed ", StringComparison.Ordinal)).ShouldBeGreaterThan(30);
    }

    // Both ways of replaying go by the activity, so comparing them would not show a fault in it.
    [Fact]
    public void The_activity_never_contradicts_the_rows_that_are_followed()
    {
        var emptyCount = 0;
        for (var history = 0; history < 200; history++)
        {
            var sql = $"{Schema}; {RandomSql(Steps, count: 1 + (history % 8))}";
            var database = AfterUnfinishedDeploy(sql, isChecked: true);
            var rows = database.Rows;
            foreach (var table in Tables.Select(name => TableNamed(database, name)))
            {
                if (rows.Activity.IsEmpty(table))
                {
                    rows.Of(table).ShouldBeEmpty(sql);
                    emptyCount++;
                }

                if (rows.KnowsAbout(table))
                {
                    rows.Activity.WasWorkedOn(table).ShouldBeTrue(sql);
                }
            }
        }

        emptyCount.ShouldBeGreaterThan(100);
    }

    [Fact]
    public void A_new_table_whose_rows_are_not_followed_may_hold_anything_once_it_is_filled()
    {
        var database = AfterUnfinishedDeploy("CREATE TABLE t (n int); INSERT INTO t VALUES (NULL)", isChecked: false);
        var column = TableNamed(database, "t").Columns[0];

        database.Rows.MayBeNull(column).ShouldBeTrue();
        database.Rows.MayHoldValue(column).ShouldBeTrue();
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("WHERE true", true)]
    [InlineData("WHERE 1 = 1", true)]
    [InlineData("WHERE NOT false AND 2 > 1", true)]
    [InlineData("WHERE 1 = 2", false)]
    [InlineData("WHERE NULL = NULL", false)]
    [InlineData("WHERE id = 1", false)]
    public void No_row_conflicts_after_a_delete_of_every_row(string condition, bool isSeeded)
    {
        foreach (var isChecked in new[] { true, false })
        {
            var replayer = new Replayer(Tool, postgresVersion: 18, new NoObserver());
            replayer.Run(ParsedMigration.Of(MigrationOf("CREATE TABLE t (id int PRIMARY KEY, code text UNIQUE)")));
            replayer.EndDeploy();

            var refill = $"DELETE FROM t {condition}; INSERT INTO t VALUES (1, 'a') ON CONFLICT DO NOTHING";
            replayer.Run(ParsedMigration.Of(MigrationOf(refill)), isChecked);

            var seeds = replayer.Database.Rows.Seeds.Of(TableNamed(replayer.Database, "t"));
            seeds.Count.ShouldBe(isSeeded ? 1 : 0);
        }
    }

    [Fact]
    public void A_change_gets_the_same_findings_after_a_history_with_shortcuts()
    {
        var findings = new HashSet<string>();
        for (var round = 0; round < 60; round++)
        {
            var merged = RandomMigrations();
            var change = MigrationOf(RandomSql(Questions, count: 4), merged.Count) with { State = ChangeState.Added };
            History[] histories = [new("db", Tool, [.. merged.Select(MigrationOf), change])];

            var plain = Described(Analyzer.Check(histories, new AnalysisOptions { TakesShortcuts = false }));

            Described(Analyzer.Check(histories, new AnalysisOptions())).ShouldBe(plain, string.Join("\n--\n", merged));
            findings.UnionWith(plain);
        }

        findings.Count.ShouldBeGreaterThan(40);
    }

    [Fact]
    public void Abridged_sql_gives_the_same_statements_as_the_parser_gives_for_each_alone()
    {
        var mentions = new RoutineMentions();
        var recognized = 0;
        var refused = 0;
        for (var round = 0; round < 400; round++)
        {
            var text = string.Join(Pick(";", "; -- é\n", ";;\r\n"), Routine(), Mention(), Routine(), Routine());
            var sql = SqlText.Of(text);
            var pieces = StatementSplitter.Split(sql.Source, sql.Span).ConvertAll(span => sql with { Span = span });

            // After a syntax error, each statement goes to the parser alone and whole.
            var plain = ScriptParser.Parse(SqlText.Of($"{text}; nonsense")).SkipLast(1).ToList();

            ScriptParser.Parse(sql, mentions: mentions).Select(Described).ShouldBe(plain.Select(Described));
            recognized += pieces.Count(piece => mentions.TryRead(piece) is not null);
            refused += plain.Count(statement => statement.Operations is [SyntaxError]);
        }

        recognized.ShouldBeGreaterThan(50);
        refused.ShouldBeGreaterThan(50);
    }

    private static Migration MigrationOf(string sql, int number = 0) =>
        new($"db/{number}.sql", () => MigrationScript.FromSql(sql));

    private static Database AfterUnfinishedDeploy(string sql, bool isChecked)
    {
        var replayer = new Replayer(Tool, postgresVersion: 18, new NoObserver());
        replayer.Run(ParsedMigration.Of(MigrationOf(sql)), isChecked);
        return replayer.Database;
    }

    private static Table TableNamed(Database database, string name) =>
        database.Catalog.FindTable(new QualifiedName(Schema: null, name)).ShouldNotBeNull();

    private static List<string> Described(Report report) =>
        [
            .. report.Findings.Select(found => $"{found.Location} {found.Rule.Id} {found.Severity} {found.Message}"),
            .. report.NotAnalyzed.Select(gap => gap.ToString()),
        ];

    private static string Described(Statement statement)
    {
        var operations = statement.Operations.Select(Described);
        var names =
            from use in statement.Names?.Uses ?? []
            let signature = use.Signature?.Select(type => type.Name.Name) ?? ["any"]
            select $"{use.Kind} {use.Role} {use.Name}({string.Join(',', signature)})";
        return $"{statement.Text.Span} {string.Join("; ", operations.Concat(names))}";
    }

    private static string Described(Operation operation)
    {
        var expression = operation switch
        {
            AddColumn add => add.Definition.Default,
            AddConstraint add => add.Check,
            _ => null,
        };
        return $"{operation.GetType().Name} {operation.Text?.Span} {expression?.Text.Span}";
    }

    private string Mention()
    {
        var function = Pick(
            "f()",
            "f(int)",
            "\"app\".\"F\"(\"a\" numeric(4, 2), OUT b text)",
            "f",
            "f(int,)",
            "f(), g()"
        );
        var role = Pick("anon", "\"service_role\"", "PUBLIC", "a, b", "none", "\"\"", "select", "a,", "CURRENT_USER");
        return Pick(
            $"GRANT ALL ON FUNCTION {function} TO {role}",
            $"grant execute on function {function} /* why */ to {role}",
            $"REVOKE ALL ON FUNCTION {function} {Pick("FROM", "FROM", "TO")} {role}",
            $"ALTER FUNCTION {function} OWNER TO {role}",
            $"ALTER FUNCTION {function} RENAME TO {role}"
        );
    }

    private string Routine() =>
        Pick(
            "CREATE FUNCTION f() RETURNS int AS $f$ SELECT 1; GRANT ALL ON FUNCTION g() TO a; $f$ LANGUAGE sql",
            "CREATE FUNCTION f(a text DEFAULT $$x$$) RETURNS int LANGUAGE sql AS $$$$",
            "CREATE FUNCTION f() RETURNS text AS /* why */ $é1$ SELECT $$a;$$ $é1$ LANGUAGE sql",
            "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; GRANT ALL ON FUNCTION g() TO a; END",
            "ALTER TABLE t ADD a int DEFAULT 1 NOT NULL, ADD CHECK (a > 0)"
        );

    private List<string> RandomMigrations() =>
        [.. Enumerable.Range(0, 4).Select(_ => RandomSql(Steps, count: 4)).Prepend($"{Schema}; {RandomSql(Steps, 2)}")];

    private string RandomSql(string[] forms, int count)
    {
        var statements = Enumerable
            .Range(0, count)
            .Select(_ =>
                string.Format(
                    CultureInfo.InvariantCulture,
                    Pick(forms),
                    Pick(Tables),
                    Pick(Tables),
                    Pick("1", "2", "3")
                )
            );
        return string.Join(";\n", statements);
    }

    private string Pick(params string[] choices) => choices[_random.Next((uint)choices.Length)];

    private sealed class NoObserver : IReplayObserver
    {
        public void Before(Step step) { }

        public void Skipped(Site site, string reason) { }
    }
}

using MigrationCheck.Corpus.Record;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Checks, without the analyzer, that the judge finds rows for each failure and invents none.</summary>
[Collection(nameof(Court))]
public sealed class AimedWriteTests(Court court)
{
    private const string Schema = """
        CREATE TABLE roles (id serial PRIMARY KEY, name text NOT NULL UNIQUE, code text UNIQUE, data jsonb, tags int[]);
        CREATE TABLE users (id serial PRIMARY KEY, role_id int REFERENCES roles, email text, made date, photo bytea);
        """;

    private const string Deferred = "CREATE TABLE posts (role_id int REFERENCES roles INITIALLY DEFERRED, a text);";

    private const string Partitions = """
        CREATE TABLE p (day date NOT NULL) PARTITION BY RANGE (day);
        CREATE TABLE rest PARTITION OF p DEFAULT;
        """;

    private const string Policy = """
        CREATE FUNCTION f() RETURNS bool LANGUAGE sql AS 'SELECT true';
        CREATE POLICY reads ON users USING (f());
        """;

    [Theory]
    [InlineData("INSERT INTO roles (name) VALUES ('admin')", "DM-37 23505")]
    [InlineData("INSERT INTO roles (name) VALUES ('admin') ON CONFLICT (name) DO NOTHING")]
    [InlineData("INSERT INTO roles (name, code) VALUES ('a', 'b') ON CONFLICT (name) DO NOTHING", "DM-37 23505")]
    [InlineData("INSERT INTO users (email) VALUES ('a')")]
    [InlineData("UPDATE users SET email = 'a' WHERE id = 1; INSERT INTO users (email) VALUES ('b')")]
    [InlineData("UPDATE roles SET name = 'owner' WHERE name = 'admin'", "DM-37 23505")]
    [InlineData("UPDATE roles SET name = 'owner' WHERE id = 3", "DM-37 23505")]
    [InlineData("DELETE FROM roles WHERE name = 'guest'", "DM-37 23503")]
    [InlineData("DO $$ BEGIN DELETE FROM roles WHERE name IN ('a', 'b'); END $$", "DM-37 23503")]
    [InlineData("UPDATE users SET role_id = NULL; DELETE FROM roles WHERE name = 'guest'")]
    [InlineData("DO $$ BEGIN IF EXISTS (SELECT FROM users) THEN RAISE 'no'; END IF; END $$", "none P0001")]
    [InlineData("CREATE INDEX ON roles (data)", "DM-41 54000")]
    [InlineData("CREATE INDEX ON roles (tags)", "DM-41 54000")]
    [InlineData("CREATE INDEX ON users (photo)", "DM-41 54000")]
    [InlineData("CREATE INDEX ON roles USING gin (data)")]
    [InlineData(
        """
            DELETE FROM users WHERE id IN (SELECT max(id) FROM users GROUP BY email HAVING count(*) > 1);
            CREATE UNIQUE INDEX ON users (email)
            """,
        "DM-30 23505"
    )]
    public void A_failure_on_data_is_a_miss(string migration, params string[] expected) =>
        Failures("", migration, TransactionMode.Wrapped).ShouldBe(expected);

    [Theory]
    [InlineData("UPDATE posts SET role_id = NULL, a = ''; ALTER TABLE posts ADD b int")]
    [InlineData("UPDATE posts SET a = ''; ALTER TABLE posts ADD b int")]
    [InlineData("UPDATE posts SET role_id = (SELECT min(id) FROM roles); ALTER TABLE posts ADD b int", "DM-39 55006")]
    [InlineData("UPDATE posts SET role_id = (SELECT min(id) FROM roles); COMMIT; ALTER TABLE posts ADD b int")]
    [InlineData("UPDATE posts SET role_id = 0", "DM-37 23503")]
    [InlineData("UPDATE posts SET role_id = 0; UPDATE posts SET role_id = NULL")]
    public void A_deferred_check_fails_as_in_a_real_deploy(string migration, params string[] expected) =>
        Failures(Deferred, migration, TransactionMode.Wrapped).ShouldBe(expected);

    [Fact]
    public void The_default_partition_may_hold_the_rows_of_a_new_one() =>
        Failures(
                Partitions,
                "CREATE TABLE p1 PARTITION OF p FOR VALUES FROM ('2031-01-01') TO ('2031-02-01')",
                TransactionMode.None
            )
            .ShouldBe(["DM-40 23514"]);

    [Theory]
    [InlineData("ALTER TABLE users ADD a text; UPDATE users SET a = email", 1)]
    [InlineData("LOCK users; CREATE TABLE kept AS SELECT * FROM users", 1)]
    [InlineData("ALTER TABLE users ADD a text; COMMIT; UPDATE users SET a = email", 0)]
    [InlineData("ALTER TABLE users ADD a text; UPDATE users SET a = email WHERE id = 1", 0)]
    [InlineData("CREATE TABLE kept (a text); INSERT INTO kept SELECT email FROM users", 0)]
    public void A_backfill_under_a_lock_is_seen(string migration, int expected) =>
        Misses("", migration, TransactionMode.Wrapped).Count(verdict => verdict.Rule == "DM-34").ShouldBe(expected);

    [Theory]
    [InlineData("", "DROP FUNCTION f CASCADE", "users.reads")]
    [InlineData("", "DROP FUNCTION f CASCADE; CREATE POLICY reads ON users USING (true)")]
    [InlineData("", "DROP POLICY reads ON users CASCADE")]
    [InlineData("", "DROP SEQUENCE users_id_seq CASCADE", "users.id")]
    [InlineData(
        """
            CREATE FUNCTION g() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
            CREATE TRIGGER audit BEFORE UPDATE ON roles FOR EACH ROW EXECUTE FUNCTION g()
            """,
        "DROP FUNCTION g CASCADE",
        "roles.audit"
    )]
    public void What_CASCADE_takes_for_good_is_seen(string schema, string migration, params string[] expected) =>
        Misses(Policy + schema, migration, TransactionMode.Wrapped)
            .Where(verdict => verdict.Rule == "DM-35")
            .Select(verdict => verdict.Target)
            .ShouldBe(expected);

    private IEnumerable<string> Failures(string schema, string migration, TransactionMode mode) =>
        Misses(schema, migration, mode)
            .Where(FailuresOnData.IsFailure)
            .Select(verdict => $"{verdict.Rule} {verdict.SqlState}")
            .Distinct();

    private IEnumerable<Verdict> Misses(string schema, string migration, TransactionMode mode)
    {
        var judgement = court.Judge(Schema + schema, MigrationScript.FromSql(migration, mode));
        judgement.NotApplied.ShouldBeNull();
        return judgement.Verdicts.Where(verdict => verdict.Outcome == Outcome.Missed);
    }
}

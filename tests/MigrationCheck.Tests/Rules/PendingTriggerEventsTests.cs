using MigrationCheck.Diagnostics;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class PendingTriggerEventsTests
{
    private const string Deployed = """
        CREATE TABLE p (id int PRIMARY KEY, v int);
        CREATE TABLE c (id int PRIMARY KEY, p int REFERENCES p DEFERRABLE INITIALLY DEFERRED, v int);
        CREATE TABLE q (id int PRIMARY KEY);
        CREATE TABLE r (id int PRIMARY KEY, q int REFERENCES q ON DELETE CASCADE DEFERRABLE);
        CREATE TABLE s (r int, FOREIGN KEY (r) REFERENCES r INITIALLY DEFERRED);
        CREATE TABLE u (k int UNIQUE DEFERRABLE INITIALLY DEFERRED, v int);
        CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
        CREATE CONSTRAINT TRIGGER late AFTER UPDATE OF id ON q INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION f();
        CREATE TABLE e (id int, p int REFERENCES p INITIALLY DEFERRED) PARTITION BY LIST (id);
        CREATE TABLE e1 PARTITION OF e DEFAULT;
        """;

    [Theory]
    [InlineData("INSERT INTO c VALUES (5, NULL); ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = 2; CREATE INDEX ON c (v);")]
    [InlineData("UPDATE c SET p = 2; DROP TABLE c;")]
    [InlineData("UPDATE c SET p = 2; TRUNCATE p CASCADE;")]
    [InlineData("UPDATE c SET p = 2; CLUSTER c USING c_pkey;")]
    [InlineData("UPDATE c SET p = 2; ALTER TABLE c ENABLE ROW LEVEL SECURITY;")]
    [InlineData("UPDATE c SET p = 2; ALTER TABLE c ADD IF NOT EXISTS v int;")]
    [InlineData("UPDATE c SET p = 2; ALTER TABLE c ADD y int, ADD x int; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET v = 1; UPDATE c SET v = 2; ALTER TABLE c ADD z int;")]
    [InlineData("ALTER TABLE c ALTER v TYPE bigint; UPDATE c SET v = 2; ALTER TABLE c ADD z int;")]
    [InlineData("DELETE FROM p WHERE id = 2; ALTER TABLE p ADD z int;")]
    [InlineData("UPDATE p SET id = 3 WHERE id = 2; ALTER TABLE p ADD z int;")]
    [InlineData("DELETE FROM p WHERE id = 2; ALTER TABLE c DROP CONSTRAINT c_p_fkey;")]
    [InlineData("DELETE FROM q; ALTER TABLE r ADD z int;")]
    [InlineData("SET CONSTRAINTS ALL DEFERRED; INSERT INTO r VALUES (7, 1); ALTER TABLE r ADD z int;")]
    [InlineData(
        "ALTER TABLE r ALTER CONSTRAINT r_q_fkey INITIALLY DEFERRED; INSERT INTO r VALUES (7, 1); ALTER TABLE r ADD z int;"
    )]
    [InlineData("UPDATE c SET p = 2; SET CONSTRAINTS r_q_fkey IMMEDIATE; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE u SET k = 3 - k; ALTER TABLE u ADD z int;")]
    [InlineData("UPDATE q SET id = id; ALTER TABLE q ADD z int;")]
    [InlineData("INSERT INTO e VALUES (1, 1); ALTER TABLE e ADD z int;")]
    [InlineData("DO $$ BEGIN UPDATE c SET p = 2; ALTER TABLE c ADD z int; END $$;")]
    [InlineData(
        "CREATE TABLE n (p int REFERENCES p INITIALLY DEFERRED); INSERT INTO n SELECT id FROM p; CREATE INDEX ON n (p);"
    )]
    [InlineData(
        "ALTER TABLE c ADD w int REFERENCES p INITIALLY DEFERRED; UPDATE c SET w = 1; ALTER TABLE c ALTER w SET NOT NULL;"
    )]
    public void A_command_after_a_write_that_queues_events_is_refused(string change) =>
        Findings(change).ShouldHaveSingleItem().SqlState.ShouldBe("55006");

    [Theory]
    [InlineData("UPDATE c SET v = 1; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = p; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = NULL; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET v = 1; UPDATE c SET v = 2 WHERE p IS NULL; ALTER TABLE c ADD z int;")]
    [InlineData("DELETE FROM c; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = 2; ALTER TABLE p ADD z int;")]
    [InlineData("INSERT INTO p VALUES (9); UPDATE p SET v = 1; ALTER TABLE p ADD z int;")]
    [InlineData("DELETE FROM p WHERE id = 2; ALTER TABLE c ADD z int;")]
    [InlineData("DELETE FROM q; ALTER TABLE q ADD z int;")]
    [InlineData("INSERT INTO r VALUES (7, 1); ALTER TABLE r ADD z int;")]
    [InlineData("TRUNCATE c; UPDATE c SET p = 2; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = 2; SET CONSTRAINTS c_p_fkey IMMEDIATE; ALTER TABLE c ADD z int;")]
    [InlineData("SET CONSTRAINTS ALL IMMEDIATE; UPDATE c SET p = 2; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = 2; COMMIT; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE c SET p = 2; REINDEX TABLE c; ALTER TABLE c RENAME v TO w; ALTER TABLE c RENAME TO d;")]
    [InlineData("UPDATE c SET p = 2; CREATE POLICY x ON c USING (true); CREATE TABLE n (c int REFERENCES c);")]
    [InlineData("ALTER TABLE c DISABLE TRIGGER ALL; UPDATE c SET p = 2; ALTER TABLE c ENABLE TRIGGER ALL;")]
    [InlineData("SET LOCAL session_replication_role = replica; UPDATE c SET p = 2; ALTER TABLE c ADD z int;")]
    [InlineData("UPDATE u SET v = 0; ALTER TABLE u ADD z int;")]
    [InlineData(
        "UPDATE c SET p = 2; DO $$ BEGIN ALTER TABLE c ADD z int; EXCEPTION WHEN SQLSTATE '55006' THEN NULL; END $$;"
    )]
    [InlineData(
        "DO $$ BEGIN IF random() < 2 THEN UPDATE c SET p = 2; SET CONSTRAINTS ALL IMMEDIATE; END IF; END $$; ALTER TABLE c ADD z int;"
    )]
    public void Nothing_is_pending_or_the_command_does_not_mind(string change) => Findings(change).ShouldBeEmpty();

    private static List<Finding> Findings(string change) =>
        Given(Deployed).Adding($"BEGIN; {change} COMMIT;").Findings("DM-39");
}

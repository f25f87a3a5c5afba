using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class DeduplicationTests
{
    [Theory]
    [InlineData("DELETE FROM users a USING users b WHERE a.email = b.email AND a.id > b.id", "(email)")]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.name AND a.ctid < b.ctid", "(name, age)")]
    [InlineData(
        "DELETE FROM users a USING users b WHERE lower(a.email) = lower(b.email) AND a.id > b.id",
        "(lower(email))"
    )]
    [InlineData("DELETE FROM users a USING users b WHERE lower(a.email) = lower(b.email) AND a.id > b.id", "(email)")]
    [InlineData(
        "DELETE FROM users a USING users b WHERE (a.name, a.age) = (b.name, b.age) AND a.id > b.id",
        "(age, name)"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name IS NOT DISTINCT FROM b.name AND a.id > b.id",
        "(name) NULLS NOT DISTINCT"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE (a.name = b.name OR (a.name IS NULL AND b.name IS NULL)) AND a.id > b.id",
        "(name) NULLS NOT DISTINCT"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND a.age IS NULL AND b.age IS NULL AND a.id > b.id",
        "(name) WHERE age IS NULL"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND (a.email < b.email OR (a.email = b.email AND a.id < b.id))",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND (a.email, a.id) < (b.email, b.id)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE EXISTS (SELECT 1 FROM users b WHERE b.name = users.name AND b.id < users.id)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT a.id FROM users a JOIN users b ON a.name = b.name AND a.id > b.id)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id NOT IN (SELECT min(id) FROM users GROUP BY name, age)",
        "(name, age) NULLS NOT DISTINCT"
    )]
    [InlineData("DELETE FROM users WHERE ctid NOT IN (SELECT max(ctid) FROM public.users GROUP BY name)", "(name)")]
    [InlineData(
        "DELETE FROM users WHERE age > 1 AND id NOT IN (SELECT min(id) FROM users WHERE age > 1 GROUP BY name)",
        "(name) WHERE age > 5"
    )]
    [InlineData(
        "WITH kept AS (SELECT DISTINCT ON (name) id FROM users ORDER BY name, age) DELETE FROM users WHERE id NOT IN (SELECT id FROM kept)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n > 1)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id NOT IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n = 1)",
        "(email)"
    )]
    [InlineData(
        "WITH r AS (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) DELETE FROM users u USING r WHERE u.id = r.id AND r.n > 1",
        "(email)"
    )]
    [InlineData(
        "WITH r AS (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users), extra AS (SELECT * FROM r WHERE n >= 2) DELETE FROM users WHERE id IN (SELECT id FROM extra)",
        "(email)"
    )]
    [InlineData(
        "WITH r AS (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) DELETE FROM users u WHERE EXISTS (SELECT FROM r WHERE r.id = u.id AND n <> 1)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE ctid IN (SELECT ctid FROM (SELECT ctid, row_number() OVER (PARTITION BY name) AS n FROM users WHERE name IS NOT NULL) AS x WHERE n > 1)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users u USING (SELECT name, min(id) AS kept FROM users GROUP BY name HAVING count(*) > 1) d WHERE u.name = d.name AND u.id <> d.kept",
        "(name)"
    )]
    [InlineData("DELETE FROM users WHERE name IN (SELECT name FROM users GROUP BY name HAVING count(*) > 1)", "(name)")]
    [InlineData(
        "DO $$ BEGIN IF EXISTS (SELECT FROM users WHERE name IS NOT NULL GROUP BY name HAVING count(*) > 1 LIMIT 1) THEN RAISE 'twins'; END IF; END $$",
        "(name)"
    )]
    [InlineData(
        "DO $$ DECLARE n int; BEGIN SELECT count(*) INTO n FROM (SELECT name FROM users GROUP BY 1 HAVING count(*) > 1) d; IF n > 0 THEN RAISE 'twins'; END IF; END $$",
        "(name)"
    )]
    [InlineData("UPDATE users SET name = format('%s-%s', email, id)", "(name)")]
    [InlineData("UPDATE users SET name = lpad(id::text, 12, '0')", "(name)")]
    [InlineData("UPDATE users SET name = left(md5(random()::text), 24)", "(name)")]
    [InlineData("DELETE FROM users u WHERE id <> (SELECT min(id) FROM users b WHERE b.name = u.name)", "(name)")]
    public void A_statement_that_leaves_no_duplicates_proves_the_key(string preparation, string key)
    {
        var scenario = GivenBase().Adding($"{preparation}; CREATE UNIQUE INDEX ON users {key};");

        scenario.Findings("DM-30").ShouldBeEmpty();
        scenario.Check().Proofs.ShouldContain(proof => proof.Rule.Name == "unique-fails");
    }

    [Theory]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.email = b.email AND a.id > b.id AND a.team_id IS NULL",
        "(email)"
    )]
    [InlineData("DELETE FROM users a USING users b WHERE a.email = b.email AND a.age > b.age", "(email)")]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.name AND a.email > b.email", "(name)")]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.email = b.email AND a.id > b.id AND a.name >= b.name",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id AND a.ctid > b.ctid",
        "(name)"
    )]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id", "(name) NULLS NOT DISTINCT")]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id", "(coalesce(name, ''))")]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.email AND a.id > b.id", "(name)")]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND a.age > 5 AND a.id > b.id",
        "(name) WHERE age > 1"
    )]
    [InlineData("DELETE FROM users a USING users b WHERE a.name = b.name AND (a.age, a.id) < (b.age, b.id)", "(name)")]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id; UPDATE users SET name = lower(name)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id; INSERT INTO users (id, email, name) VALUES (0, '', 'a')",
        "(name)"
    )]
    [InlineData("DELETE FROM users a USING teams b WHERE a.name = b.name AND a.id > b.id", "(name)")]
    [InlineData("DELETE FROM users WHERE age NOT IN (SELECT min(age) FROM users GROUP BY name)", "(name)")]
    [InlineData(
        "DELETE FROM users u WHERE id NOT IN (SELECT min(id) FROM users WHERE email = u.email GROUP BY name)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT max(id) FROM users GROUP BY name HAVING count(*) > 1)",
        "(name)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, rank() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n > 1)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n > 2)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n = 2)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n > 1 LIMIT 1000)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE id IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users WHERE age > 1) x WHERE n > 1)",
        "(email)"
    )]
    [InlineData(
        "DELETE FROM users WHERE age IN (SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY email ORDER BY id) AS n FROM users) x WHERE n > 1)",
        "(email)"
    )]
    [InlineData(
        "DO $$ BEGIN IF random() > 0.5 THEN DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id; END IF; END $$",
        "(name)"
    )]
    [InlineData(
        "DO $$ BEGIN IF EXISTS (SELECT FROM users GROUP BY name HAVING count(*) > 2) THEN RAISE 'twins'; END IF; END $$",
        "(name)"
    )]
    [InlineData(
        "DO $$ BEGIN IF EXISTS (SELECT FROM users GROUP BY name HAVING count(DISTINCT email) > 1) THEN RAISE 'twins'; END IF; END $$",
        "(name)"
    )]
    [InlineData("UPDATE users SET name = format('%s%s', email, id)", "(name)")]
    [InlineData("UPDATE users SET name = format('u%s', email, id)", "(name)")]
    [InlineData("UPDATE users SET name = left(gen_random_uuid()::text, 1)", "(name)")]
    [InlineData("UPDATE users SET name = left('a prefix of twenty letters' || gen_random_uuid(), 20)", "(name)")]
    [InlineData("UPDATE users SET name = lpad(id::text, 2, '0')", "(name)")]
    [InlineData("UPDATE users SET name = lpad(id::text, 12, '1')", "(name)")]
    [InlineData("DELETE FROM users u WHERE id < (SELECT min(id) FROM users b WHERE b.name = u.name)", "(name)")]
    [InlineData("DELETE FROM users u WHERE email <> (SELECT min(email) FROM users WHERE name = u.name)", "(name)")]
    [InlineData("UPDATE users SET name = gen_random_uuid()::varchar(2)", "(name)")]
    [InlineData("UPDATE users SET age = random()::int", "(age)")]
    [InlineData("UPDATE users SET name = replace(email, '-', gen_random_uuid()::text)", "(name)")]
    [InlineData("CREATE SEQUENCE s; UPDATE users SET age = age + nextval('s')", "(age)")]
    [InlineData("UPDATE users SET name = g.u FROM (SELECT gen_random_uuid() AS u) g", "(name)")]
    public void One_that_may_spare_some_is_named_in_the_warning(string preparation, string key) =>
        GivenBase()
            .Adding($"{preparation}; CREATE UNIQUE INDEX ON users {key};")
            .Findings("DM-30")
            .ShouldHaveSingleItem()
            .Message.ShouldEndWith("at db/2.sql:1 is not proved to leave no duplicates.");

    [Fact]
    public void The_rest_of_a_composite_key_orders_the_duplicates() =>
        Given("CREATE TABLE jobs (batch int, kind text, PRIMARY KEY (batch, kind));")
            .Adding(
                "DELETE FROM jobs a USING jobs b WHERE a.batch = b.batch AND a.kind > b.kind; ALTER TABLE jobs ADD UNIQUE (batch);"
            )
            .Findings("DM-30")
            .ShouldBeEmpty();

    [Fact]
    public void A_trigger_may_keep_the_duplicates() =>
        GivenBase(
                """
                CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
                CREATE TRIGGER keep BEFORE DELETE ON users FOR EACH ROW EXECUTE FUNCTION keep();
                """
            )
            .Adding(
                "DELETE FROM users a USING users b WHERE a.name = b.name AND a.id > b.id; ALTER TABLE users ADD UNIQUE (name);"
            )
            .Targets("DM-30")
            .ShouldBe("users.name");
}

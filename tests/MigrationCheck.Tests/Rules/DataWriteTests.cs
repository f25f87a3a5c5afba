using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class DataWriteTests
{
    private const string Tags =
        "CREATE TABLE tags (id serial PRIMARY KEY, word text NOT NULL UNIQUE, uses int CHECK (uses >= 0));";

    private const string Posts = "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users);";

    [Theory]
    [InlineData(Tags, "UPDATE tags SET word = lower(word);", "23505")]
    [InlineData(Tags, "UPDATE tags SET word = 'a' WHERE word = 'b';", "23505")]
    [InlineData(Tags, "UPDATE tags SET id = id + 1;", "23505")]
    [InlineData(Tags, "INSERT INTO tags (word) VALUES ('a');", "23505")]
    [InlineData(Tags, "INSERT INTO tags (word) VALUES ('a') ON CONFLICT (id) DO NOTHING;", "23505")]
    [InlineData(
        Tags,
        "INSERT INTO tags (word) SELECT email FROM users ON CONFLICT (word) DO UPDATE SET uses = 0;",
        "21000"
    )]
    [InlineData(Tags, "INSERT INTO tags (word) VALUES ('a') ON CONFLICT (word) DO UPDATE SET uses = -1;", "23514")]
    [InlineData(
        Tags,
        "INSERT INTO tags (word) SELECT 'a' WHERE NOT EXISTS (SELECT FROM tags WHERE word = 'b');",
        "23505"
    )]
    [InlineData(
        Tags,
        "INSERT INTO tags (word) SELECT email FROM users WHERE email NOT IN (SELECT word FROM tags);",
        "23505"
    )]
    [InlineData(Tags, "UPDATE tags SET uses = uses - 1;", "23514")]
    [InlineData(
        Tags,
        "MERGE INTO tags t USING users u ON t.word = u.email WHEN MATCHED THEN UPDATE SET uses = 0;",
        "21000"
    )]
    [InlineData(
        Tags,
        "MERGE INTO tags t USING users u ON t.word = u.email WHEN NOT MATCHED THEN INSERT (word) VALUES (u.email);",
        "23505"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (c int CHECK (c > 0)); INSERT INTO n SELECT c FROM (VALUES (1), (0)) v (c);",
        "23514"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users DEFERRABLE);",
        "BEGIN; DELETE FROM users; DELETE FROM posts; COMMIT;",
        "23503"
    )]
    [InlineData("", "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n VALUES ('a', 1), ('a', 2);", "23505")]
    [InlineData("", "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT email FROM users;", "23505")]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT lower(email) FROM users GROUP BY email;",
        "23505"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT DISTINCT email, age FROM users;",
        "23505"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k int PRIMARY KEY, v text); INSERT INTO n SELECT id FROM users UNION ALL SELECT id "
            + "FROM teams;",
        "23505"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k int PRIMARY KEY, v text); INSERT INTO n SELECT t.id FROM users u JOIN teams t ON "
            + "t.id = u.team_id;",
        "23505"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); WITH r AS (SELECT email, rank() OVER (PARTITION BY "
            + "email) i FROM users) INSERT INTO n SELECT email FROM r WHERE i = 1;",
        "23505"
    )]
    [InlineData("", "ALTER TABLE users ADD slug text UNIQUE; UPDATE users SET slug = email;", "23505")]
    [InlineData("CREATE UNIQUE INDEX ON users (email) WHERE age > 1;", "UPDATE users SET age = 2;", "23505")]
    [InlineData(
        "CREATE TABLE r (id serial PRIMARY KEY); INSERT INTO r VALUES (1);",
        "INSERT INTO r DEFAULT VALUES;",
        "23505"
    )]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a'); CREATE TABLE r (k e PRIMARY KEY);",
        "ALTER TYPE e ADD VALUE 'b'; INSERT INTO r VALUES ('b'); INSERT INTO r VALUES ('b');",
        "23505"
    )]
    [InlineData(
        "CREATE TABLE r (t int4range, EXCLUDE USING gist (t WITH &&));",
        "INSERT INTO r VALUES ('[1,2)');",
        "23P01"
    )]
    [InlineData(
        "CREATE DOMAIN d AS int CHECK (VALUE > 0); CREATE TABLE r (c d);",
        "INSERT INTO r SELECT age FROM users;",
        "23514"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0) NOT VALID;", "UPDATE users SET name = 'a';", "23514")]
    [InlineData(Posts, "UPDATE posts SET user_id = 1;", "23503")]
    [InlineData(Posts, "DELETE FROM users WHERE age = 0;", "23503")]
    [InlineData(
        Posts,
        "DELETE FROM posts WHERE user_id IN (SELECT id FROM users WHERE age = 1); DELETE FROM users WHERE age = 0;",
        "23503"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE RESTRICT);",
        "DELETE FROM users;",
        "23001"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE CASCADE); CREATE "
            + "TABLE likes (p int REFERENCES posts);",
        "DELETE FROM users;",
        "23503"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE SET NULL NOT NULL);",
        "DELETE FROM users;",
        "23502"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE SET NULL CHECK "
            + "(user_id IS NOT NULL));",
        "DELETE FROM users;",
        "23514"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE SET DEFAULT DEFAULT 1);",
        "DELETE FROM users;",
        "23503"
    )]
    [InlineData(
        Tags + " CREATE TABLE r (w text REFERENCES tags (word));",
        "UPDATE tags SET word = gen_random_uuid();",
        "23503"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users INITIALLY DEFERRED);",
        "BEGIN; DELETE FROM users WHERE id = 1; COMMIT; DELETE FROM posts WHERE user_id = 1;",
        "23503"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k int PRIMARY KEY, v text); CREATE TABLE m (k int REFERENCES n); BEGIN; INSERT "
            + "INTO m VALUES (1); INSERT INTO n VALUES (1); COMMIT;",
        "23503"
    )]
    [InlineData("", "UPDATE teams SET name = (SELECT email FROM users WHERE team_id = teams.id);", "21000")]
    public void A_write_that_may_fail_is_reported_with_its_code(string history, string change, string sqlState) =>
        GivenBase(history).Adding(change).Findings("DM-37").Select(finding => finding.SqlState).ShouldBe([sqlState]);

    [Theory]
    [InlineData(Tags, "INSERT INTO tags (word) VALUES ('a') ON CONFLICT (word) DO NOTHING;")]
    [InlineData(
        Tags,
        "INSERT INTO tags (word, uses) VALUES ('a', 1) ON CONFLICT (word) DO UPDATE SET uses = excluded.uses;"
    )]
    [InlineData(Tags, "INSERT INTO tags (word) SELECT 'a' WHERE NOT EXISTS (SELECT FROM tags WHERE word = 'a');")]
    [InlineData(
        Tags,
        "INSERT INTO tags (word) SELECT DISTINCT email FROM users WHERE email NOT IN (SELECT word FROM tags);"
    )]
    [InlineData(
        Tags,
        "INSERT INTO tags (word) SELECT DISTINCT email FROM users LEFT JOIN tags t ON word = email WHERE "
            + "t.id IS NULL;"
    )]
    [InlineData(Tags, "DELETE FROM tags WHERE word = 'a'; INSERT INTO tags (word) VALUES ('a');")]
    [InlineData(Tags, "ALTER TABLE tags DROP CONSTRAINT tags_word_key; UPDATE tags SET word = lower(word);")]
    [InlineData(
        Tags,
        "DO $$ BEGIN IF NOT EXISTS (SELECT FROM tags WHERE word = 'a') THEN INSERT INTO tags (word) VALUES "
            + "('a'); END IF; END $$;"
    )]
    [InlineData(
        Tags,
        "DO $$ BEGIN INSERT INTO tags (word) VALUES ('a'); EXCEPTION WHEN unique_violation THEN NULL; END $$;"
    )]
    [InlineData(
        Tags,
        "UPDATE tags SET word = 'a' WHERE word = 'b' AND NOT EXISTS (SELECT FROM tags WHERE word = 'a');"
    )]
    [InlineData(Tags, "UPDATE tags SET uses = 0 WHERE uses IS NULL;")]
    [InlineData(Tags, "CREATE TABLE n (c int CHECK (c >= 0)); INSERT INTO n SELECT uses FROM tags;")]
    [InlineData(Tags, "MERGE INTO tags t USING users u ON t.id = u.id WHEN MATCHED THEN UPDATE SET uses = 0;")]
    [InlineData(
        Tags,
        "MERGE INTO tags t USING (VALUES ('a'), ('b')) s (w) ON word = w WHEN MATCHED THEN UPDATE SET uses "
            + "= 0 WHEN NOT MATCHED THEN INSERT (word) VALUES (w);"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n VALUES ('a', 1), ('b', 1); INSERT INTO n "
            + "VALUES ('c', 1);"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (a int UNIQUE, b int UNIQUE); INSERT INTO n SELECT id, NULL::int FROM users UNION "
            + "ALL SELECT NULL, id FROM teams;"
    )]
    [InlineData("", "CREATE TABLE n (c int CHECK (c > 0)); INSERT INTO n SELECT c FROM (VALUES (1), (2)) v (c);")]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users DEFERRABLE);",
        "BEGIN; SET CONSTRAINTS ALL DEFERRED; DELETE FROM users; DELETE FROM posts; COMMIT;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT email, count(*) FROM users GROUP BY email;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT DISTINCT ON (email) email, age FROM users;"
    )]
    [InlineData("", "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT 'user-' || id FROM users;")]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); INSERT INTO n SELECT email FROM users UNION SELECT "
            + "name FROM teams;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k int PRIMARY KEY, v text); INSERT INTO n SELECT u.id, t.name FROM users u LEFT "
            + "JOIN teams t ON t.id = u.team_id;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k text PRIMARY KEY, v int); WITH r AS (SELECT email, row_number() OVER (PARTITION "
            + "BY email) i FROM users) INSERT INTO n SELECT email FROM r WHERE i = 1;"
    )]
    [InlineData("", "ALTER TABLE users ADD slug text UNIQUE; UPDATE users SET slug = 'user-' || id;")]
    [InlineData("CREATE UNIQUE INDEX ON users (email) WHERE age > 1;", "UPDATE users SET age = 0;")]
    [InlineData(
        "CREATE TABLE r (id serial PRIMARY KEY); INSERT INTO r VALUES (1);",
        "SELECT setval('r_id_seq', 1); INSERT INTO r DEFAULT VALUES;"
    )]
    [InlineData(
        "CREATE TABLE r (id serial PRIMARY KEY); INSERT INTO r VALUES (1);",
        "ALTER SEQUENCE r_id_seq RESTART 2; INSERT INTO r DEFAULT VALUES;"
    )]
    [InlineData(
        "CREATE TYPE e AS ENUM ('a'); CREATE TABLE r (k e PRIMARY KEY);",
        "ALTER TYPE e ADD VALUE 'b'; INSERT INTO r VALUES ('b');"
    )]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0) NOT VALID;", "UPDATE users SET age = 1 WHERE age <= 0;")]
    [InlineData("ALTER TABLE users ADD CHECK (age > 0) NOT ENFORCED;", "UPDATE users SET age = 0;")]
    [InlineData(Posts, "UPDATE posts SET user_id = u.id FROM users u WHERE u.age = posts.id;")]
    [InlineData(Posts, "CREATE TABLE n (u int REFERENCES users); INSERT INTO n SELECT user_id FROM posts;")]
    [InlineData(
        Posts,
        "CREATE TABLE n (u int REFERENCES users); INSERT INTO n SELECT t.id FROM teams t JOIN users u ON u.id = t.id;"
    )]
    [InlineData(Posts, "DELETE FROM posts; DELETE FROM users;")]
    [InlineData(Posts, "DELETE FROM posts WHERE user_id = 1; DELETE FROM users WHERE id = 1;")]
    [InlineData(
        Posts,
        "DELETE FROM posts WHERE user_id IN (SELECT id FROM users WHERE age = 0); DELETE FROM users WHERE age = 0;"
    )]
    [InlineData(
        Posts,
        "DELETE FROM posts USING users u WHERE u.id = user_id AND age = 0; DELETE FROM users WHERE age = 0;"
    )]
    [InlineData(Posts, "DELETE FROM users u WHERE NOT EXISTS (SELECT FROM posts WHERE user_id = u.id);")]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE CASCADE);",
        "DELETE FROM users;"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users ON DELETE SET NULL);",
        "DELETE FROM users;"
    )]
    [InlineData(
        Tags + " CREATE TABLE r (w text REFERENCES tags (word) ON UPDATE CASCADE);",
        "UPDATE tags SET word = gen_random_uuid();"
    )]
    [InlineData(
        "CREATE TABLE posts (id int PRIMARY KEY, user_id int REFERENCES users INITIALLY DEFERRED);",
        "BEGIN; DELETE FROM users WHERE id = 1; DELETE FROM posts WHERE user_id = 1; COMMIT;"
    )]
    [InlineData(
        "",
        "CREATE TABLE n (k int PRIMARY KEY, v text); CREATE TABLE m (k int REFERENCES n INITIALLY "
            + "DEFERRED); BEGIN; INSERT INTO m VALUES (1); INSERT INTO n VALUES (1); COMMIT;"
    )]
    [InlineData("", "CREATE TABLE n (k int PRIMARY KEY, up int REFERENCES n); INSERT INTO n VALUES (1, NULL), (2, 1);")]
    [InlineData("", "UPDATE teams SET name = (SELECT email FROM users WHERE team_id = teams.id LIMIT 1);")]
    [InlineData("", "UPDATE users SET name = (SELECT name FROM teams WHERE teams.id = team_id);")]
    public void A_write_that_cannot_fail_is_not_reported(string history, string change) =>
        GivenBase(history).Adding(change).Targets("DM-37").ShouldBe("");

    [Fact]
    public void A_key_that_an_earlier_migration_inserted_is_named_as_such()
    {
        const string Seed = "INSERT INTO tags (word) VALUES ('a');";

        var finding = GivenBase(Tags + Seed).Adding(Seed).Findings("DM-37").ShouldHaveSingleItem();

        finding.Message.ShouldContain("a migration has already inserted");
        finding.Preflight.ShouldBe("SELECT EXISTS (SELECT 1 FROM tags WHERE word = 'a') AS would_fail;");
    }

    [Fact]
    public void A_long_list_of_distinct_rows_can_be_continued()
    {
        var rows = string.Join(", ", Enumerable.Range(1, 100).Select(number => $"({number})"));
        var change = $"CREATE TABLE n (k int PRIMARY KEY); INSERT INTO n VALUES {rows}; INSERT INTO n VALUES (0);";

        GivenBase().Adding(change).Targets("DM-37").ShouldBe("");
    }

    [Theory]
    [InlineData("WHEN NOT MATCHED THEN INSERT (word) VALUES (u.name)", "tags.word")]
    [InlineData("WHEN NOT MATCHED AND u.name IS NOT NULL THEN INSERT (word) VALUES (u.name)", "")]
    [InlineData("WHEN MATCHED AND u.name IS NULL THEN DELETE WHEN MATCHED THEN UPDATE SET word = u.name", "")]
    public void A_merge_is_checked_for_null_by_the_rows_that_each_clause_takes(string clauses, string expected) =>
        GivenBase(Tags)
            .Adding($"MERGE INTO tags t USING users u ON t.id = u.id {clauses};")
            .Targets("DM-18")
            .ShouldBe(expected);
}

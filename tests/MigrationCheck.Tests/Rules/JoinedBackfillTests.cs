using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

/// <summary>A deploy gives each user a space, then fills <c>posts.space_id</c> from it and requires that.</summary>
public sealed class JoinedBackfillTests
{
    private const string Deployed = """
        CREATE TABLE posts (id int PRIMARY KEY, user_id int NOT NULL REFERENCES users, editor_id int REFERENCES users);
        CREATE TABLE spaces (id serial PRIMARY KEY, user_id int REFERENCES users ON DELETE SET NULL, kind text, slug text);
        """;

    private const string Copy = "INSERT INTO spaces (user_id, kind, slug) SELECT id, 'own', 'u' || id FROM users;";
    private const string Fill =
        "UPDATE posts p SET space_id = s.id FROM spaces s WHERE s.user_id = p.user_id AND s.kind = 'own';";

    [Theory]
    [InlineData(Copy + Fill)]
    [InlineData(
        Copy
            + "UPDATE posts p SET space_id = (SELECT s.id FROM spaces s WHERE s.user_id = p.user_id AND kind = 'own' LIMIT 1);"
    )]
    [InlineData(Copy + "UPDATE posts p SET space_id = (SELECT min(s.id) FROM spaces s WHERE s.user_id = p.user_id);")]
    [InlineData(
        Copy
            + "UPDATE posts p SET space_id = s.id FROM spaces s JOIN users u ON s.slug = 'u' || u.id WHERE u.id = p.user_id;"
    )]
    [InlineData(Copy + "UPDATE spaces SET slug = NULL; UPDATE users SET name = email;" + Fill)]
    [InlineData(
        "INSERT INTO spaces (user_id, kind) SELECT u.id, 'own' FROM users u LEFT JOIN teams t ON t.id = u.team_id;"
            + Fill
    )]
    [InlineData(
        "INSERT INTO spaces (user_id, kind) SELECT DISTINCT id, 'own' FROM (SELECT user_id AS id FROM posts UNION SELECT editor_id FROM posts) AS authors;"
            + Fill
    )]
    [InlineData(
        "CREATE TEMP TABLE map AS SELECT id, id + 1 AS new_id FROM users; UPDATE posts SET space_id = new_id FROM map WHERE map.id = user_id;"
    )]
    [InlineData(
        "WITH open AS (SELECT id, user_id FROM posts WHERE space_id IS NULL) UPDATE posts SET space_id = open.user_id FROM open WHERE open.id = posts.id;"
    )]
    [InlineData("UPDATE posts p SET space_id = (SELECT min(id) FROM posts other WHERE other.user_id = p.user_id);")]
    [InlineData(
        "CREATE UNIQUE INDEX ON spaces (user_id); INSERT INTO spaces (user_id) SELECT id FROM users ON CONFLICT (user_id) DO NOTHING; UPDATE posts p SET space_id = s.id FROM spaces s WHERE s.user_id = p.user_id;"
    )]
    [InlineData(
        "WITH made AS (INSERT INTO spaces (user_id) SELECT id FROM users RETURNING id, user_id) UPDATE posts p SET space_id = made.id FROM made WHERE made.user_id = p.user_id;"
    )]
    [InlineData(
        "DO $$ DECLARE v int; BEGIN INSERT INTO spaces (kind) VALUES ('all') RETURNING id INTO v; UPDATE posts SET space_id = v; END $$;"
    )]
    [InlineData("UPDATE posts p SET (editor_id, space_id) = (SELECT age, id FROM users WHERE id = p.user_id);")]
    [InlineData("MERGE INTO posts p USING users u ON u.id = p.user_id WHEN MATCHED THEN UPDATE SET space_id = u.id;")]
    [InlineData(
        "UPDATE posts SET space_id = j.author FROM (SELECT p.id, u.id AS author FROM posts p LEFT JOIN users u ON u.id = p.user_id) j WHERE j.id = posts.id;"
    )]
    [InlineData(
        "UPDATE posts SET space_id = j.total FROM (SELECT id, sum(id) OVER (ORDER BY id) AS total FROM posts) j WHERE j.id = posts.id;"
    )]
    [InlineData("UPDATE posts SET space_id = (ARRAY[4, 5, 6])[floor(random() * 3) + 1];")]
    [InlineData(
        "INSERT INTO spaces (user_id) SELECT id FROM users WHERE id NOT IN (SELECT user_id FROM spaces WHERE user_id IS NOT NULL); UPDATE posts p SET space_id = s.id FROM spaces s WHERE s.user_id = p.user_id;"
    )]
    [InlineData(
        "UPDATE posts SET space_id = 0; WITH old AS (SELECT id FROM users WHERE age > 9) UPDATE posts SET space_id = (SELECT id FROM old WHERE id = user_id) WHERE user_id IN (SELECT id FROM old);"
    )]
    public void Every_row_finds_its_partner(string backfill) => Summary(backfill).ShouldBeEmpty();

    [Theory]
    [InlineData("INSERT INTO spaces (user_id, kind) SELECT id, 'own' FROM users WHERE age > 1;" + Fill)]
    [InlineData("INSERT INTO spaces (user_id, kind) SELECT id, 'own' FROM users LIMIT 10;" + Fill)]
    [InlineData(
        "CREATE UNIQUE INDEX ON spaces (slug); INSERT INTO spaces (user_id, kind, slug) SELECT id, 'own', name FROM users ON CONFLICT DO NOTHING;"
            + Fill
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON spaces (user_id); INSERT INTO spaces (user_id, kind) SELECT id, 'own' FROM users ON CONFLICT (user_id) DO NOTHING;"
            + Fill
    )]
    [InlineData("INSERT INTO spaces (user_id, kind) SELECT id, 'shared' FROM users;" + Fill)]
    [InlineData(
        "INSERT INTO spaces (user_id, kind) SELECT u.id, 'own' FROM users u JOIN teams t ON t.id = u.team_id;" + Fill
    )]
    [InlineData(
        "INSERT INTO spaces (user_id, kind) SELECT id, 'own' FROM users EXCEPT SELECT editor_id, 'own' FROM posts;"
            + Fill
    )]
    [InlineData(
        "INSERT INTO spaces (user_id, kind, slug) SELECT id, 'own', unnest(string_to_array(email, ',')) FROM users;"
            + Fill
    )]
    [InlineData($"DO $$ BEGIN IF random() > 0.5 THEN {Copy} END IF; END $$;" + Fill)]
    [InlineData(Copy + "DELETE FROM spaces WHERE id = 1;" + Fill)]
    [InlineData(Copy + "UPDATE spaces SET kind = 'shared' WHERE id = 1;" + Fill)]
    [InlineData(Copy + "ALTER TABLE spaces ALTER kind TYPE text USING upper(kind);" + Fill)]
    [InlineData(Copy + "INSERT INTO users (id, email) VALUES (0, ''); UPDATE posts SET user_id = 0;" + Fill)]
    [InlineData(Copy + "UPDATE posts p SET space_id = s.id FROM spaces s WHERE s.user_id = p.editor_id;")]
    [InlineData(
        Copy
            + "UPDATE users SET id = id + 1; UPDATE posts p SET space_id = s.id FROM spaces s JOIN users u ON s.slug = 'u' || u.id WHERE u.id = p.user_id;"
    )]
    [InlineData("UPDATE posts p SET space_id = (SELECT min(id) FROM posts other WHERE other.editor_id = p.editor_id);")]
    [InlineData(
        "WITH made AS (INSERT INTO spaces (user_id) SELECT id FROM users WHERE age > 1 RETURNING id, user_id) UPDATE posts p SET space_id = made.id FROM made WHERE made.user_id = p.user_id;"
    )]
    [InlineData("UPDATE posts p SET (space_id, editor_id) = (SELECT age, id FROM users WHERE id = p.user_id);")]
    [InlineData(
        "UPDATE posts SET space_id = j.author FROM (SELECT p.id, u.id AS author FROM posts p LEFT JOIN users u ON u.id = p.editor_id) j WHERE j.id = posts.id;"
    )]
    [InlineData(
        "UPDATE posts SET space_id = j.total FROM (SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 9 PRECEDING AND 1 PRECEDING) AS total FROM posts) j WHERE j.id = posts.id;"
    )]
    [InlineData(
        "ALTER TABLE posts ADD at timestamp NOT NULL DEFAULT now(); CREATE TABLE days (id serial, day date); INSERT INTO days (day) SELECT DISTINCT at FROM posts; UPDATE posts SET space_id = days.id FROM days WHERE day = at;"
    )]
    [InlineData("UPDATE posts SET space_id = (ARRAY[4, 5, 6])[floor(random() * 4) + 1];")]
    [InlineData(
        "UPDATE posts SET space_id = 0; WITH old AS (SELECT id FROM users WHERE age > 9) UPDATE posts SET space_id = (SELECT id FROM old WHERE id = editor_id) WHERE user_id IN (SELECT id FROM old);"
    )]
    [InlineData(
        "CREATE TABLE n (id serial, half int); INSERT INTO n (half) SELECT user_id * 0.5 FROM posts; UPDATE posts SET space_id = n.id FROM n WHERE half = user_id * 0.5;"
    )]
    [InlineData(
        "CREATE UNIQUE INDEX ON spaces (slug); INSERT INTO spaces (user_id, slug) SELECT DISTINCT user_id, left(user_id::text, 1) FROM posts ON CONFLICT (slug) DO NOTHING; UPDATE posts p SET space_id = s.id FROM spaces s WHERE s.user_id = p.user_id;"
    )]
    [InlineData(
        "UPDATE posts SET space_id = s.id FROM (SELECT id, generate_series(1, editor_id) FROM posts) s WHERE s.id = posts.id;"
    )]
    public void Some_row_may_find_none(string backfill) => Summary(backfill).ShouldBe("warning posts.space_id");

    [Fact]
    public void A_row_that_was_derived_from_a_derived_one_is_found_too() =>
        Summary(
                Copy
                    + """
                    CREATE TABLE pages (id serial, space_id int);
                    INSERT INTO pages (space_id) SELECT s.id FROM users u JOIN spaces s ON s.slug = 'u' || u.id;
                    UPDATE posts p SET space_id = g.id FROM users u JOIN spaces s ON s.slug = 'u' || u.id JOIN pages g ON g.space_id = s.id WHERE u.id = p.user_id;
                    """
            )
            .ShouldBeEmpty();

    [Fact]
    public void What_an_earlier_deploy_copied_may_be_gone() =>
        GivenBase(Deployed, Copy).Adding(Around(Fill)).Summary("DM-18").ShouldBe("warning posts.space_id");

    private static string Summary(string backfill) => GivenBase(Deployed).Adding(Around(backfill)).Summary("DM-18");

    private static string Around(string backfill) =>
        $"ALTER TABLE posts ADD space_id int; {backfill} ALTER TABLE posts ALTER space_id SET NOT NULL;";
}

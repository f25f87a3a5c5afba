using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class ValueDoesNotFitTests
{
    private const string Things = """
        CREATE TYPE old_kind AS ENUM ('a', 'b', 'c');
        CREATE TYPE new_kind AS ENUM ('a', 'b');
        CREATE TABLE things (
            id int PRIMARY KEY, t text, v varchar(10), w varchar(40), s smallint, n int, b bigint, u uuid, j jsonb,
            d date, ok bool, price numeric(5, 2), rough numeric(4, 1), was old_kind, kind new_kind,
            zip text CHECK (zip ~ '^[0-9]{5}$'), share int CHECK (share BETWEEN 1 AND 100)
        );
        CREATE FUNCTION rank_of(score numeric) RETURNS numeric IMMUTABLE LANGUAGE plpgsql
            AS $$ BEGIN RETURN power(score, 1.8); END $$;
        CREATE FUNCTION try_int(t text) RETURNS int LANGUAGE plpgsql
            AS $$ BEGIN RETURN t::int; EXCEPTION WHEN others THEN RETURN NULL; END $$;
        """;

    [Theory]
    [InlineData("UPDATE things SET u = t::uuid", "22P02")]
    [InlineData("UPDATE things SET d = t::date", "22007")]
    [InlineData("UPDATE things SET j = t::jsonb", "22P02")]
    [InlineData("UPDATE things SET kind = was::text::new_kind", "22P02")]
    [InlineData("UPDATE things SET n = (j ->> 'n')::int", "22P02")]
    [InlineData("UPDATE things SET n = (j -> 'n')::int", "22023")]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '[0-9]{1,4}'", "22P02")]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '^1|2$'", "22P02")]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '^[0-9]{0,4}$'", "22P02")]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '^[0-9]+$'", "22003")]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '^[0-9]{1,4}$' OR ok", "22P02")]
    [InlineData("UPDATE things a SET n = a.t::int FROM things b WHERE b.t ~ '^[0-9]$'", "22P02")]
    [InlineData("UPDATE things SET n = price::text::int", "22P02")]
    [InlineData("UPDATE things SET v = t", "22001")]
    [InlineData("UPDATE things SET v = v || '!'", "22001")]
    [InlineData("UPDATE things SET v = n", "22001")]
    [InlineData("UPDATE things SET n = b", "22003")]
    [InlineData("UPDATE things SET n = n + 1", "22003")]
    [InlineData("UPDATE things SET rough = price", "22003")]
    [InlineData("UPDATE things SET n = least(b, 100)", "22003")]
    [InlineData("UPDATE things SET n = 100 / n", "22012")]
    [InlineData("UPDATE things SET d = to_date(t, 'YYYY-MM-DD')", "22007")]
    [InlineData("UPDATE things SET n = jsonb_array_length(j)", "22023")]
    [InlineData("UPDATE things SET j = jsonb_set(j, '{a}', '1')", "22P02")]
    [InlineData("DELETE FROM things WHERE id IN (SELECT name::int FROM users)", "22P02")]
    [InlineData("WITH c AS (SELECT name FROM users) INSERT INTO things (id, v) SELECT 1, name FROM c", "22001")]
    [InlineData("INSERT INTO things (id, v) VALUES (1, 'more than ten letters')", "22001")]
    [InlineData("CREATE TABLE parts AS SELECT e FROM things, jsonb_array_elements(j) e", "22023")]
    [InlineData("MERGE INTO things USING users ON users.id = things.id WHEN MATCHED THEN UPDATE SET v = bio", "22001")]
    [InlineData("ALTER TABLE things ADD g int GENERATED ALWAYS AS (t::int) STORED", "22P02")]
    [InlineData("ALTER TABLE things ADD CHECK (t::int > 0)", "22P02")]
    [InlineData("CREATE INDEX ON things (rank_of(n))", "2201F")]
    [InlineData("CREATE VIEW r AS SELECT rank_of(n) FROM things; CREATE TABLE c AS SELECT * FROM r", "2201F")]
    [InlineData("DO $$ BEGIN UPDATE things SET v = t; EXCEPTION WHEN division_by_zero THEN NULL; END $$", "22001")]
    public void A_value_that_may_not_fit_is_reported(string change, string sqlState) =>
        GivenBase(Things).Adding(change).Findings("DM-38").ShouldHaveSingleItem().SqlState.ShouldBe(sqlState);

    [Theory]
    [InlineData("UPDATE things SET n = t::int WHERE t ~ '^-?\\d{1,9}$'")]
    [InlineData("UPDATE things SET price = t::numeric WHERE t ~ '^\\d{1,3}(\\.\\d{1,2})?$'")]
    [InlineData("UPDATE things SET u = t::uuid WHERE t ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$'")]
    [InlineData("UPDATE things SET n = CASE WHEN j ->> 'n' ~ '^[0-9]{1,4}$' THEN (j ->> 'n')::int END")]
    [InlineData("UPDATE things SET d = t::date WHERE pg_input_is_valid(t, 'date')")]
    [InlineData("UPDATE things SET ok = t::bool WHERE t IN ('true', 'false')")]
    [InlineData("UPDATE things SET ok = (j ->> 'a')::bool WHERE jsonb_typeof(j -> 'a') = 'boolean'")]
    [InlineData("UPDATE things SET kind = was::text::new_kind WHERE was <> 'c'")]
    [InlineData("UPDATE things SET was = kind::text::old_kind")]
    [InlineData("UPDATE things SET kind = (CASE WHEN ok THEN 'a' ELSE 'b' END)::new_kind")]
    [InlineData("UPDATE things SET n = zip::int, s = share * 100, b = 1000 / share")]
    [InlineData("UPDATE things SET b = n::text::bigint, u = md5(t)::uuid, w = u")]
    [InlineData("UPDATE things SET v = left(t, 10), w = v || '-' || id")]
    [InlineData("UPDATE things SET v = t WHERE length(t) <= 10")]
    [InlineData("UPDATE things SET n = s + 1, b = n::bigint * 1000")]
    [InlineData("UPDATE things SET n = n + 1 WHERE n < 1000")]
    [InlineData("UPDATE things SET n = b WHERE b BETWEEN 0 AND 2147483647")]
    [InlineData("UPDATE things SET n = greatest(least(b, 100), 0)")]
    [InlineData("UPDATE things SET n = 100 / nullif(n, 0)")]
    [InlineData("UPDATE things SET n = 100 / n WHERE n <> 0")]
    [InlineData("UPDATE things SET n = (SELECT count(*) + 1 FROM users)")]
    [InlineData("UPDATE things SET n = jsonb_array_length(j) WHERE jsonb_typeof(j) = 'array'")]
    [InlineData("UPDATE things SET n = nullif(left(regexp_replace(t, '\\D', '', 'g'), 9), '')::int")]
    [InlineData("UPDATE things SET n = try_int(t)")]
    [InlineData("DELETE FROM things WHERE t !~ '^[0-9]{1,4}$'; UPDATE things SET n = t::int")]
    [InlineData("UPDATE things SET t = left(t, 5); UPDATE things SET v = t")]
    [InlineData("CREATE TABLE fresh (t text); INSERT INTO things (id) SELECT t::int FROM fresh")]
    [InlineData("CREATE INDEX ON things ((t::int)) WHERE t ~ '^[0-9]{1,4}$'")]
    [InlineData("DO $$ BEGIN UPDATE things SET n = 1 / n; EXCEPTION WHEN division_by_zero THEN NULL; END $$")]
    public void A_value_that_is_proved_to_fit_is_not(string change) =>
        GivenBase(Things).Adding(change).Findings("DM-38").ShouldBeEmpty();

    [Theory]
    [InlineData("ALTER TABLE things ALTER t TYPE int USING CASE WHEN t ~ '^[0-9]{1,4}$' THEN t::int END")]
    [InlineData("DELETE FROM things WHERE t !~ '^(\\d|\\d\\d)$'; ALTER TABLE things ALTER t TYPE int USING t::int")]
    [InlineData("UPDATE things SET t = NULL WHERE t !~ '^\\d{5}$'; ALTER TABLE things ALTER t TYPE int USING t::int")]
    [InlineData("ALTER TABLE things ALTER n TYPE bigint USING n::bigint * 60")]
    [InlineData("ALTER TABLE things ALTER n TYPE numeric(40)")]
    [InlineData("ALTER TABLE things ALTER share TYPE numeric(5, 2)")]
    public void A_type_change_has_the_same_proofs(string change)
    {
        var scenario = GivenBase(Things).Adding(change);
        scenario.Findings("DM-17").ShouldBeEmpty();
        scenario.Findings("DM-38").ShouldBeEmpty();
    }

    [Theory]
    [InlineData("numeric(96, 48)", "numeric(40, 30)", "abs(nullif(round(a::numeric, 30), 'NaN')) >= 1e10")]
    [InlineData("numeric(5, 2)", "numeric(4, 1)", "abs(nullif(round(a::numeric, 1), 'NaN')) >= 1e3")]
    [InlineData("numeric", "numeric(40)", "abs(nullif(round(a::numeric, 0), 'NaN')) >= 1e40")]
    [InlineData("numeric(50)", "numeric(40)", "abs(nullif(round(a::numeric, 0), 'NaN')) >= 1e40")]
    [InlineData("numeric", "smallint", "(round(a) < -32768 OR round(a) >= 32768)")]
    public void A_number_is_rounded_before_it_is_measured(string from, string to, string test)
    {
        var scenario = Given($"CREATE TABLE t (a {from});").Adding($"ALTER TABLE t ALTER a TYPE {to};");
        var finding = scenario.Findings("DM-17").ShouldHaveSingleItem();
        finding.SqlState.ShouldBe("22003");
        finding.Preflight.ShouldNotBeNull().ShouldContain(test);
        scenario.Findings("DM-38").ShouldBeEmpty();
    }

    [Theory]
    [InlineData(
        "UPDATE users SET bio = name",
        "SELECT EXISTS (SELECT 1 FROM users WHERE length(rtrim(name::text)) > 50) AS would_fail;"
    )]
    [InlineData(
        "UPDATE users SET bio = name WHERE age = 1",
        "SELECT EXISTS (SELECT 1 FROM (SELECT name AS bio FROM (SELECT name FROM users WHERE age = 1) AS users) AS users "
            + "WHERE length(rtrim(bio::text)) > 50) AS would_fail;"
    )]
    [InlineData("UPDATE users SET age = trim(name)::int WHERE age = 1", null)]
    public void A_preflight_is_written_where_one_conversion_can_fail(string change, string? preflight) =>
        GivenBase().Adding(change).Findings("DM-38").ShouldHaveSingleItem().Preflight.ShouldBe(preflight);
}

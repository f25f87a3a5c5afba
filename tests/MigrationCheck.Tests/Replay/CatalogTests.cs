using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Replay;

public sealed class CatalogTests
{
    [Theory]
    [InlineData(
        "CREATE TABLE t (a int PRIMARY KEY UNIQUE, b int UNIQUE CHECK (b > 0) CHECK (b < 9), CHECK (a < b), FOREIGN KEY (b) REFERENCES t);",
        "t_a_not_null t_b_check t_b_check1 t_b_fkey t_b_key t_check t_pkey"
    )]
    [InlineData(
        "CREATE TABLE t (a int, b text); CREATE INDEX ON t (a) INCLUDE (b); CREATE INDEX ON t (lower(b), (a + 1), (a + 2), (a::text)); CREATE INDEX ON t (a, b);",
        "t_a_b_idx t_a_b_idx1 t_lower_expr_expr1_a_idx"
    )]
    [InlineData(
        "CREATE TABLE aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa (bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb int UNIQUE);",
        "aaaaaaaaaaaaaaaaaaaaaaaaaaaaa_bbbbbbbbbbbbbbbbbbbbbbbbbbbbb_key"
    )]
    [InlineData(
        "CREATE TABLE t (a int PRIMARY KEY); ALTER TABLE t RENAME TO u; CREATE TABLE t (a int PRIMARY KEY);",
        "t_a_not_null1 t_pkey1 t_a_not_null t_pkey"
    )]
    [InlineData(
        "CREATE TABLE p (a int UNIQUE, CHECK (a > 0)) PARTITION BY LIST (a); CREATE TABLE q PARTITION OF p DEFAULT; CREATE INDEX i ON p (a);",
        "p_a_check p_a_key i p_a_check q_a_key q_a_idx"
    )]
    [InlineData(
        "CREATE TABLE t (a int); CREATE UNIQUE INDEX i ON t (a); ALTER TABLE t ADD CONSTRAINT k UNIQUE USING INDEX i; ALTER INDEX k RENAME TO j;",
        "j"
    )]
    [InlineData(
        "CREATE TABLE t (a int, b int, UNIQUE (a, b), CHECK (a > b)); CREATE INDEX ON t (a) WHERE b > 0; ALTER TABLE t DROP b;",
        ""
    )]
    public void Generated_names_are_those_of_postgresql(string sql, string names) =>
        string.Join(
                ' ',
                Given(sql)
                    .Schema()
                    .Tables.SelectMany(table =>
                        table
                            .Constraints.Select(constraint => constraint.Name)
                            .Union(table.Indexes.Select(index => index.Name))
                    )
            )
            .ShouldBe(names);

    [Theory]
    [InlineData("bigserial", "bigint")]
    [InlineData("varchar(5)[][]", "character varying(5)[]")]
    [InlineData("char", "character(1)")]
    [InlineData("decimal(7)", "numeric(7,0)")]
    [InlineData("float(10)", "real")]
    [InlineData("timestamptz(3)", "timestamp(3) with time zone")]
    [InlineData("interval day to second(2)", "interval day to second(2)")]
    [InlineData("app.\"Role\"", "app.\"Role\"")]
    public void Types_read_as_format_type_prints_them(string written, string expected) =>
        Given($"CREATE SCHEMA app; CREATE TYPE app.\"Role\" AS ENUM (); CREATE TABLE t (c {written});")
            .Schema()
            .Tables[0]
            .Columns[0]
            .Type.ShouldBe(expected);

    [Fact]
    public void A_default_is_kept_as_written() =>
        Given(
                "CREATE TABLE t (a text DEFAULT concat('a, ', ')') /* why */ COLLATE \"C\" NOT NULL, b int[] CONSTRAINT k DEFAULT ARRAY[1, 2], c serial);"
            )
            .Schema()
            .Tables[0]
            .Columns.Select(column => column.Default)
            .ShouldBe(["concat('a, ', ')')", "ARRAY[1, 2]", "nextval('t_c_seq'::regclass)"]);

    [Fact]
    public void A_default_follows_renames_of_its_sequence_and_its_enum_value() =>
        Given(
                "CREATE TYPE e AS ENUM ('a'); CREATE TABLE t (n serial, e e DEFAULT 'a'); ALTER SEQUENCE t_n_seq RENAME TO s; ALTER TYPE e RENAME VALUE 'a' TO 'b';"
            )
            .Schema()
            .Tables[0]
            .Columns.Select(column => column.Default)
            .ShouldBe(["nextval('s'::regclass)", "'b'"]);

    [Fact]
    public void A_routine_skips_what_its_arguments_turn_off() =>
        GivenBase(
                "CREATE FUNCTION f(a bool = true, b bool = true) RETURNS void LANGUAGE plpgsql AS $$ BEGIN IF a THEN ALTER TABLE teams ADD a int; END IF; IF b = true THEN ALTER TABLE teams ADD b int; END IF; END $$; SELECT f(b => false);"
            )
            .Schema()
            .Tables[0]
            .Columns.Select(column => column.Name)
            .ShouldBe(["id", "name", "a"]);

    [Fact]
    public void A_change_to_a_parent_reaches_its_children() =>
        Given(
                "CREATE TABLE a (x int, y int); CREATE TABLE b (z int) INHERITS (a); ALTER TABLE a DROP x, ADD w int, ALTER y TYPE bigint; ALTER TABLE a RENAME y TO v;"
            )
            .Schema()
            .Tables[1]
            .Columns.Select(column => $"{column.Name} {column.Type}")
            .ShouldBe(["v bigint", "z integer", "w integer"]);

    [Fact]
    public void Objects_go_where_the_search_path_says_until_the_migration_ends() =>
        Given(
                "CREATE SCHEMA app CREATE TABLE a (); SET search_path = app; CREATE TABLE b (); CREATE TEMP TABLE t ();",
                "CREATE TABLE c (); ALTER TABLE app.a SET SCHEMA public;"
            )
            .Schema()
            .Tables.Select(table => $"{table.Schema}.{table.Name}")
            .ShouldBe(["app.b", "public.a", "public.c"]);

    [Fact]
    public void Cascade_follows_what_depends_on_what() =>
        GivenBase(
                "CREATE VIEW v AS SELECT name FROM teams; CREATE VIEW w AS TABLE v; CREATE VIEW other AS TABLE users; DROP TABLE teams CASCADE;"
            )
            .Schema()
            .Views.Select(view => view.Name)
            .ShouldBe(["other"]);

    [Fact]
    public void Dynamic_sql_built_from_known_arguments_is_replayed() =>
        GivenBase(
                "CREATE FUNCTION stamp(t text, c text DEFAULT 'at') RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('ALTER TABLE %I ADD ', t) || quote_ident(c) || ' date'; END $$; SELECT stamp('teams');"
            )
            .Schema()
            .Tables[0]
            .Columns.Select(column => column.Name)
            .ShouldBe(["id", "name", "at"]);
}

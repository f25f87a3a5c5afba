using CsCheck;

namespace MigrationCheck.Corpus.Tests;

/// <summary>
/// Generates a schema and a migration for it. Most pairs are valid SQL; PostgreSQL weeds out the rest.
/// </summary>
internal static class Changes
{
    private static readonly Gen<string> Number = Gen.OneOf("a", "b", "c");
    private static readonly Gen<string> Text = Gen.OneOf("s", "u");

    private static readonly Gen<string> Column = Gen.OneOf(Number, Number, Text);

    private static readonly Gen<string> NumberValue = Any(
        "0",
        "1",
        "NULL",
        "id",
        "{n}",
        "{n} + 1",
        "coalesce({n}, 0)",
        "coalesce({n}, {n})",
        "nullif({n}, 7001)",
        "greatest({n}, id)",
        "length({t})",
        "abs({n})",
        "CASE WHEN {n} IS NULL THEN 0 ELSE {n} END",
        "CASE WHEN {n} > 0 THEN 1 END",
        "CASE m WHEN 'low' THEN 1 WHEN 'mid' THEN 2 WHEN 'top' THEN 3 END",
        "CASE m WHEN 'low' THEN 1 WHEN 'mid' THEN 2 END",
        "(SELECT max(id) FROM p)",
        "(SELECT count(*) FROM p)",
        "(SELECT x FROM p WHERE p.id = t.p_id)",
        "(SELECT y FROM p WHERE p.id = t.p_id)",
        "coalesce((SELECT y FROM p WHERE p.id = t.p_id), 0)",
        "DEFAULT"
    );

    private static readonly Gen<string> TextValue = Any(
        "''",
        "'x'",
        "NULL",
        "{t}",
        "{t} || 'x'",
        "concat({t}, 'x')",
        "lower({t})",
        "left({t}, 5)",
        "id::text",
        "{n}::text",
        "nullif({t}, '')",
        "coalesce({t}, '')",
        "md5(random()::text)",
        "gen_random_uuid()::text",
        "substring({t} FROM 'q+')",
        "j ->> 'missing'",
        "m::text",
        "format('%s', {t})"
    );

    private static readonly Gen<string> Condition = Any(
        "{c} IS NULL",
        "{c} IS NOT NULL",
        "{n} > 0",
        "{n} >= {n}",
        "{n} BETWEEN 0 AND 9000",
        "{t} <> ''",
        "m = 'low'",
        "m IN ('low', 'mid')",
        "length({t}) < 20",
        "{c} IS NULL OR {c} IS NULL",
        "{c} IS NULL AND {n} > 0",
        "{c} IS NOT NULL OR {c} IS NOT NULL",
        "{c} IS NOT NULL AND {c} IS NOT NULL",
        "NOT ({c} IS NULL)",
        "true",
        "num_nonnulls({c}, {c}, {c}) = 1",
        "({c} IS NULL) = ({c} IS NULL)",
        "{n} = 1",
        "{n} < {n}",
        "length({t}) > 0"
    );

    private static readonly Gen<string> Constraint = Any(
        "CHECK ({cond})",
        "CHECK ({c} IS NOT NULL)",
        "CHECK ({cond}) NOT VALID",
        "UNIQUE ({c})",
        "UNIQUE ({n}, {t})",
        "UNIQUE (id, {c})",
        "UNIQUE NULLS NOT DISTINCT ({c})",
        "FOREIGN KEY ({n}) REFERENCES p",
        "FOREIGN KEY ({n}) REFERENCES p NOT VALID",
        "FOREIGN KEY (p_id) REFERENCES p ON DELETE CASCADE"
    );

    private static readonly Gen<string> Subcommand = Any(
        "ALTER {c} SET NOT NULL",
        "ALTER {c} SET NOT NULL",
        "ALTER {c} DROP NOT NULL",
        "ALTER {n} SET DEFAULT 0",
        "ALTER {c} SET DEFAULT NULL",
        "ALTER {c} DROP DEFAULT",
        "ALTER {n} TYPE {number}",
        "ALTER {n} TYPE numeric(6, 2)",
        "ALTER {t} TYPE {text}",
        "ALTER {n} TYPE int USING {nv}",
        "ADD {constraint}",
        "ADD {constraint}",
        "DROP CONSTRAINT IF EXISTS k1",
        "DROP CONSTRAINT k1, ADD CONSTRAINT k1 {constraint}",
        "VALIDATE CONSTRAINT k2",
        "DROP CONSTRAINT t_pkey, ADD PRIMARY KEY ({n}, {t})",
        "ADD NOT NULL {c}",
        "DROP b, ADD b int {options}",
        "DROP c, ADD c {number} {options}",
        "ADD IF NOT EXISTS z int {options}",
        "ADD IF NOT EXISTS a int NOT NULL",
        "DROP b, ADD b serial UNIQUE",
        "DROP c, ADD c required",
        "DROP c, ADD c int GENERATED ALWAYS AS (a + 1) STORED NOT NULL",
        "DROP b, ADD b int {options} REFERENCES p",
        "DROP b, ADD b int {options} UNIQUE"
    );

    private static readonly Gen<string> Plain = Any(
        "ALTER TABLE t {sub}",
        "ALTER TABLE t {sub}",
        "ALTER TABLE t {sub}",
        "ALTER TABLE t {sub}, {sub}",
        "UPDATE t SET {n} = {nv}",
        "UPDATE t SET {t} = {tv}",
        "UPDATE t SET {n} = {nv} WHERE {cond}",
        "UPDATE t SET {n} = p.x FROM p WHERE p.id = t.p_id",
        "DELETE FROM t WHERE {cond}",
        "DELETE FROM t",
        "TRUNCATE t",
        "INSERT INTO t (id, p_id, a, b, c, s, u, m) SELECT id + 1, id, y, x, x, 'x', 'y', 'low' FROM p WHERE id < 9000",
        "CREATE UNIQUE INDEX ON t ({c})",
        "CREATE UNIQUE INDEX ON t ({c}) WHERE {cond}",
        "CREATE UNIQUE INDEX ON t (lower({t}))",
        "CREATE INDEX ON t ({c})",
        "CREATE UNIQUE INDEX ON t ({key}) WHERE {cond}",
        "CREATE UNIQUE INDEX ON t ({key}) NULLS NOT DISTINCT",
        "ALTER TABLE t RENAME a TO swap; ALTER TABLE t RENAME b TO a; ALTER TABLE t RENAME swap TO b"
    );

    private static readonly Gen<string> Statement = Any(
        "{plain}",
        "{plain}",
        "{plain}",
        "{plain}",
        "UPDATE t SET a = {nv} WHERE a IS NULL;\nALTER TABLE t ALTER a SET NOT NULL",
        "UPDATE t SET s = {tv};\n{plain};\nALTER TABLE t ALTER s SET NOT NULL",
        "DELETE FROM t WHERE b IS NULL;\n{plain};\nALTER TABLE t ALTER b SET NOT NULL",
        "ALTER TABLE t ADD IF NOT EXISTS z int {options};\nUPDATE t SET z = {nv} WHERE {cond};\nALTER TABLE t ALTER z SET NOT NULL",
        "CREATE TABLE IF NOT EXISTS copy (v int {options});\nINSERT INTO copy SELECT {n} FROM t WHERE {cond};\nALTER TABLE copy ADD UNIQUE (v), ALTER v SET NOT NULL",
        "CREATE TABLE IF NOT EXISTS map (k int, v int, tag text);\nINSERT INTO map {copied};\n{between};\nUPDATE t SET c = {lookup};\nALTER TABLE t ALTER c SET NOT NULL",
        "DO $$ BEGIN\n{plain};\nEND $$",
        "DO $$ BEGIN IF {guard} THEN\n{plain};\nEND IF; END $$",
        "DO $$ BEGIN IF {guard} THEN\nUPDATE t SET c = 0;\nELSE\n{plain};\nEND IF; END $$;\nALTER TABLE t ALTER c SET NOT NULL",
        "DO $$ BEGIN\n{plain};\nEXCEPTION WHEN duplicate_object OR duplicate_column THEN NULL; END $$"
    );

    private static readonly Dictionary<string, Gen<string>> Holes = new()
    {
        ["n"] = Number,
        ["t"] = Text,
        ["c"] = Column,
        ["nv"] = NumberValue,
        ["tv"] = TextValue,
        ["cond"] = Condition,
        ["constraint"] = Constraint,
        ["sub"] = Subcommand,
        ["plain"] = Plain,
        ["key"] = Any(
            "{c}",
            "{n}, {t}",
            "{n}, {n}",
            "{n}, coalesce({t}, '')",
            "lower({t})",
            "{n}, m",
            "a, b, s",
            "coalesce({n}::text, ''), {t}"
        ),
        ["index"] = Any(
            "SELECT",
            "CREATE UNIQUE INDEX ON t ({key})",
            "CREATE UNIQUE INDEX ON t ({key}); CREATE UNIQUE INDEX ON t ({key}) WHERE {cond}"
        ),
        ["copied"] = Any(
            "SELECT id, x, 'a' FROM p",
            "SELECT id, x, 'a' FROM p",
            "SELECT id, y, 'a' FROM p",
            "SELECT id, x, 'a' FROM p WHERE y > 0",
            "SELECT x, id, 'p' || id FROM p",
            "SELECT t.id, p.x, 'a' FROM t LEFT JOIN p ON p.id = t.p_id",
            "SELECT id, x, 'a' FROM p WHERE id NOT IN (SELECT {n} FROM t WHERE a IS NOT NULL)",
            "SELECT DISTINCT p_id, 1, 'a' FROM t WHERE {cond}",
            "SELECT t.id, p.x, t.s FROM t JOIN p ON p.id = t.p_id",
            "SELECT id, 1, 'a' FROM t UNION SELECT id, 2, 'b' FROM p"
        ),
        ["between"] = Any(
            "SELECT",
            "SELECT",
            "SELECT",
            "{plain}",
            "DELETE FROM map WHERE v > 0",
            "UPDATE map SET tag = 'b'",
            "UPDATE map SET k = v"
        ),
        ["lookup"] = Any(
            "v FROM map WHERE k = t.p_id AND tag = 'a'",
            "v FROM map WHERE k = t.id",
            "(SELECT min(v) FROM map WHERE k = t.p_id)",
            "(SELECT v FROM map WHERE k = t.id AND tag = t.s LIMIT 1)",
            "v FROM map JOIN p ON tag = 'p' || p.id WHERE p.id = t.p_id",
            "(SELECT min(o.id) FROM t AS o WHERE o.a = t.a)",
            "o.x FROM (SELECT id, x FROM p WHERE y IS NULL) AS o WHERE o.id = t.p_id"
        ),
        ["number"] = Gen.OneOf("int", "int", "int", "bigint", "smallint"),
        ["text"] = Gen.OneOf("text", "text", "varchar(10)", "varchar(50)"),
        ["options"] = Gen.OneOf("", "", "", "NOT NULL", "DEFAULT '1'", "NOT NULL DEFAULT '1'", "DEFAULT NULL"),
        ["guard"] = Any(
            "EXISTS (SELECT FROM p)",
            "NOT EXISTS (SELECT FROM t WHERE {cond})",
            "NOT EXISTS (SELECT FROM pg_constraint WHERE conname = 'k1')",
            "EXISTS (SELECT FROM information_schema.columns WHERE table_name = 't' AND column_name = 'a')"
        ),
    };

    public static Gen<(string Schema, string Migration)> WithSchema { get; } =
        Gen.Select(
            Any(
                """
                CREATE TYPE level AS ENUM ('low', 'mid', 'top');
                CREATE DOMAIN required AS int NOT NULL;
                CREATE TABLE p (id int PRIMARY KEY, x int NOT NULL, y int);
                CREATE TABLE t (id int PRIMARY KEY, p_id int {options} REFERENCES p, a {number} {options}, b {number} {options}, c int, s {text} {options}, u {text}, m level NOT NULL, j jsonb);
                ALTER TABLE t ADD CONSTRAINT k1 {constraint}, ADD CONSTRAINT k2 {constraint};
                {index};
                """
            ),
            Statement.Array[1, 3].Select(statements => string.Join(";\n", statements) + ";\n")
        );

    private static Gen<string> Any(params string[] templates) => Gen.OneOf(templates).SelectMany(Fill);

    // Replaces each {name} in a template by a value of that generator.
    private static Gen<string> Fill(string template) =>
        template.Split(['{', '}'], 3) is [var before, var hole, var after]
            ? Gen.Select(Holes[hole], Fill(after), (value, rest) => before + value + rest)
            : Gen.Const(template);
}

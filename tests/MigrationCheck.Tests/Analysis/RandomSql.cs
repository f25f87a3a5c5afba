using System.Globalization;
using CsCheck;

namespace MigrationCheck.Tests.Analysis;

/// <summary>Makes statements over one schema. They parse, but many have types that do not fit together.</summary>
internal sealed class RandomSql(PCG random)
{
    public const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'glad');
        CREATE TABLE t (id int PRIMARY KEY, n int CHECK (n < 100), big bigint, name text, code varchar(3), data jsonb,
            m mood, tags varchar(3)[], key uuid);
        CREATE TABLE u (LIKE t);
        CREATE VIEW v AS SELECT *, 10 / n AS share FROM u;
        CREATE FUNCTION half(x bigint) RETURNS int LANGUAGE sql AS $$ SELECT (x / 2)::int $$
        """;

    private static readonly string[] Columns = ["n", "big", "name", "code", "data", "m", "tags", "key"];
    private static readonly string[] Leaves = [.. Columns, .. Columns, "0", "70000", "'sad'", "'other'", "NULL"];

    private static readonly string[] Values =
    [
        "{0}",
        "({0})::text",
        "({0})::smallint",
        "({0})::mood",
        "({0})::uuid",
        "({0})::text[]",
        "({0} + {1})",
        "({0} * {1})",
        "({0} / {1})",
        "({0} - {1})",
        "({0} || {1})",
        "({0} ->> 'age')",
        "abs({0})",
        "sqrt({0})",
        "left({0}, 2)",
        "substr(name, 1, {0})",
        "jsonb_array_length({0})",
        "jsonb_set({0}, '{{a}}', '1')",
        "to_date({0}, 'YYYY')",
        "regexp_replace(name, {0}, '')",
        "coalesce({0}, {1})",
        "nullif({0}, {1})",
        "least({0}, 5)",
        "half({0})",
        "ARRAY[{0}]",
        "CASE WHEN {2} THEN {0} ELSE {1} END",
        "(SELECT {0} FROM u WHERE {2})",
        "(SELECT sum(n) FILTER (WHERE {2}) FROM u)",
    ];

    private static readonly string[] Conditions =
    [
        "{0} IS NULL",
        "{0} = {1}",
        "n > 0",
        "big BETWEEN 1 AND 9",
        "name IN ('sad', 'glad')",
        "length(name) < 3",
        "jsonb_typeof(data) = 'array'",
        "({2} AND {0} > 1)",
        "({2} OR {0} > 1)",
        "EXISTS (SELECT {0} FROM v WHERE {2})",
    ];

    private static readonly string[] Writes =
    [
        "UPDATE t SET {3} = {0}",
        "UPDATE t SET {3} = {0} WHERE {2}",
        "DELETE FROM t WHERE {2}",
        "INSERT INTO t (id, {3}) SELECT id, {0} FROM u WHERE {2}",
        "INSERT INTO t (id, {3}) SELECT id, {0} FROM u UNION ALL SELECT id, {1} FROM v",
        "INSERT INTO t SELECT * FROM u WHERE {2}",
        "WITH w AS (SELECT id AS k, {0} AS x, {1} AS y FROM u WHERE {2}) UPDATE t SET {3} = x FROM w WHERE k = id",
        "INSERT INTO t (id, {3}) SELECT id, x FROM u LEFT JOIN LATERAL (SELECT {0} AS x) s ON {2}",
        "SELECT {0} FROM t WHERE {2} ORDER BY ({1}) IS NULL",
    ];

    private static readonly string[] Definitions =
    [
        "CREATE INDEX ON t (({0})) WHERE {2}",
        "CREATE UNIQUE INDEX ON t USING gin ({3})",
        "ALTER TABLE t ADD CHECK ({2})",
        "ALTER TABLE u ALTER {3} SET DEFAULT ({0})",
        "CREATE TABLE made{4} (a int, a text DEFAULT ({0}))",
        "CREATE POLICY p{4} ON t FOR INSERT USING ({2})",
        "CREATE FUNCTION f{4}() RETURNS int LANGUAGE sql AS $$ SELECT {0} FROM t $$",
        "CREATE FUNCTION f{4}() RETURNS int LANGUAGE plpgsql AS $$ BEGIN IF {2} THEN RETURN 1; END $$",
        "DO $$ BEGIN CREATE INDEX ON t USING hash ({3}, id); END $$",
    ];

    public string Write() => Fill(Writes, depth: 2, number: 0);

    /// <param name="number">Makes the names of new objects differ.</param>
    public string Definition(int number) => Fill(Definitions, depth: 1, number);

    /// <summary>One of the forms, with columns and constants in its places.</summary>
    public string OverLeaves(string[] forms) => Fill(forms, depth: 0, number: 0);

    // The places are {0} and {1} for values, {2} for a condition, {3} for a column and {4} for the number.
    private string Fill(string[] forms, int depth, int number)
    {
        object[] parts = [Value(depth), Value(depth), Condition(depth), Pick(Columns), number];
        return string.Format(CultureInfo.InvariantCulture, Pick(forms), parts);
    }

    private string Value(int depth)
    {
        var isLeaf = depth == 0 || random.Next(3) == 0;
        return isLeaf ? Pick(Leaves) : Fill(Values, depth - 1, number: 0);
    }

    private string Condition(int depth) => depth == 0 ? "n <> 0" : Fill(Conditions, depth - 1, number: 0);

    private string Pick(string[] choices) => choices[random.Next((uint)choices.Length)];
}

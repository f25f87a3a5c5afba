using MigrationCheck.Analysis.Data.Live;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Analysis;

public class QueryGateTests
{
    private static readonly LiveTable Users = new(
        new DeployedName("public", "users"),
        Oid: "20000",
        [
            Column("id", "integer"),
            Column("name", "text"),
            Column("tags", "text[]"),
            Column("data", "jsonb"),
            Column("born", "date"),
            Column("seen", "timestamp with time zone"),
            Column("role", "text") with
            {
                Enum = new DeployedName("public", "Role"),
            },
            new LiveColumn("email", "public.citext", IsNotNull: false),
        ]
    );

    [Theory]
    [InlineData("name IS NULL OR email IS NOT NULL")]
    [InlineData("id NOT BETWEEN 1 AND 5 AND id IN (1, 2) AND (id % 2 = 0) IS NOT TRUE")]
    [InlineData("trim(lower(name)) SIMILAR TO 'a%' OR name NOT ILIKE '%b' OR name ~* '^c'")]
    [InlineData("nullif(name, '') IS DISTINCT FROM coalesce(substring(name FROM 1 FOR 2), 'u' || id)")]
    [InlineData("CASE role WHEN 'a'::\"Role\" THEN 1 ELSE greatest(id, 2) END > 1")]
    [InlineData("tags <@ ARRAY['a', 'b'] AND tags[1] = ANY (tags) AND cardinality(tags) > 0")]
    [InlineData("data ? 'a' AND (data ->> 'a')::numeric(5, 2) > 1.5")]
    [InlineData("born + interval '1 day' > '2020-01-01' AND extract(year FROM born) > 1")]
    [InlineData("seen > '2020-01-01 00:00+00' AND seen < 'infinity'")]
    [InlineData("name = 'today' AND seen IS NULL")]
    [InlineData("NOT pg_input_is_valid(name::text, 'numeric(5,2)')")]
    [InlineData("replace(name, '@old.com', '@new.example.com') = lpad(id::text, 6, '0')")]
    [InlineData("id NOT IN (SELECT min(u.id) FROM public.users u GROUP BY u.name)")]
    public void Columns_literals_and_immutable_built_ins_may_run(string condition) =>
        Gate(condition).Objection().ShouldBeNull();

    [Theory]
    [InlineData("nextval('ids') > 0", "the function nextval()")]
    [InlineData("query_to_xml('SELECT 1', true, true, '') IS NULL", "the function query_to_xml()")]
    [InlineData("other.lower(name) = ''", "the function other.lower()")]
    [InlineData("factorial(id) > 0", "the function factorial()")]
    [InlineData("pg_input_is_valid(name, 'checked')", "the function pg_input_is_valid()")]
    [InlineData("pg_input_is_valid(name, name)", "the function pg_input_is_valid()")]
    [InlineData("pg_input_is_valid(name, 'timestamptz')", "the function pg_input_is_valid()")]
    [InlineData("id OPERATOR(public.=) 1", "the operator public.=")]
    [InlineData("id OPERATOR(public.=) ANY (SELECT 1)", "the operator public.=")]
    [InlineData("2 ^ id > 0", "the operator ^")]
    [InlineData("name::regclass IS NULL", "a cast to regclass")]
    [InlineData("name = CURRENT_USER", "a value of the session")]
    [InlineData("(name).pg_read_file = ''", "field selection")]
    [InlineData("EXISTS (SELECT 1 AS to_json WHERE users.to_json IS NULL)", "no column")]
    [InlineData("users IS NULL", "no column")]
    [InlineData("EXISTS (SELECT 1 FROM secrets)", "the table secrets")]
    [InlineData("EXISTS (WITH pg_authid AS (SELECT 1) SELECT 1) OR EXISTS (SELECT FROM pg_authid)", "pg_authid")]
    [InlineData("EXISTS (SELECT 1 FROM users FOR UPDATE)", "lockingClause")]
    [InlineData("EXISTS (WITH gone AS (DELETE FROM users) SELECT 1)", "DeleteStmt")]
    [InlineData("EXISTS (WITH RECURSIVE r AS (SELECT 1 UNION ALL SELECT 1 FROM r) SELECT 1 FROM r)", "recursive")]
    [InlineData("name = (SELECT name FROM users LIMIT 1)", "LIMIT")]
    [InlineData("name IN (SELECT DISTINCT ON (id) name FROM users)", "DISTINCT ON")]
    [InlineData("email = 'a'", "not built in")]
    [InlineData("EXISTS (SELECT DISTINCT * FROM users)", "not built in")]
    [InlineData("seen::date > born", "not immutable")]
    [InlineData("date_trunc('day', seen) = seen", "not immutable")]
    [InlineData("seen > '2020-01-01'", "time zone")]
    [InlineData("born > '02/01/2020'", "date style")]
    [InlineData("born < 'today'", "clock")]
    [InlineData("EXISTS (SELECT 1 AS json_agg FROM users u HAVING u.json_agg IS NULL)", "no column")]
    [InlineData("lpad(name, id) = ''", "very large")]
    [InlineData("replace(name, 'a', name) = ''", "very large")]
    [InlineData("name::char(10000000) = ''", "very large")]
    public void Anything_else_is_refused(string condition, string objection) =>
        Gate(condition).Objection().ShouldNotBeNull().ShouldContain(objection);

    [Fact]
    public void A_value_may_not_be_doubled_again_and_again()
    {
        var source = "users";
        for (var level = 0; level < 12; level++)
        {
            source = $"(SELECT name || name AS name FROM {source}) AS users";
        }

        Gate($"EXISTS (SELECT 1 FROM {source} WHERE name = '')")
            .Objection()
            .ShouldNotBeNull()
            .ShouldContain("very large");
    }

    [Theory]
    [InlineData("substr(#::bytea::text, 3)", "very large")]
    [InlineData("similar_to_escape(#)", "very large")]
    [InlineData("jsonb_set('{}', ARRAY[#], '1')::text", "very large")]
    [InlineData("(# BETWEEN 'a' AND 'b')::text", "planning")]
    public void An_expression_that_doubles_may_not_be_nested_again_and_again(string wrapper, string objection)
    {
        var value = "name";
        for (var level = 0; level < 20; level++)
        {
            value = wrapper.Replace("#", value, StringComparison.Ordinal);
        }

        Gate($"{value} = ''").Objection().ShouldNotBeNull().ShouldContain(objection);
    }

    [Theory]
    [InlineData(10, "(SELECT CASE WHEN id = 1 THEN 2 ELSE id END AS id FROM #) AS users", true)]
    [InlineData(20, "(SELECT id + 1 AS id FROM #) AS users", true)]
    [InlineData(20, "(SELECT CASE WHEN id = 1 THEN 2 ELSE id END AS id FROM #) AS users", false)]
    [InlineData(20, "(SELECT id + id FROM #) AS users (id)", false)]
    public void A_chain_of_updates_may_not_make_a_huge_plan(int updates, string update, bool mayRun)
    {
        var source = "users";
        for (var level = 0; level < updates; level++)
        {
            source = update.Replace("#", source, StringComparison.Ordinal);
        }

        var objection = Gate($"EXISTS (SELECT 1 FROM {source} WHERE id = 1)").Objection();

        objection.ShouldBe(mayRun ? null : "so many nested values that planning it could use up the memory");
    }

    [Fact]
    public void A_column_of_another_table_does_not_let_a_function_of_its_name_in()
    {
        var other = new LiveTable(new DeployedName("public", "other"), Oid: "20001", [Column("to_json", "text")]);

        var gate = QueryGate.For("SELECT 1 FROM users WHERE users.to_json IS NULL", [Users, other]).ShouldNotBeNull();

        gate.Objection().ShouldNotBeNull().ShouldContain("to_json");
    }

    [Fact]
    public void A_second_statement_is_refused() => QueryGate.For("SELECT true; COMMIT", [Users]).ShouldBeNull();

    [Fact]
    public void Tables_and_enums_get_their_schema() =>
        Gate("role = 'é'::\"Role\"")
            .QualifiedSql.ShouldBe("SELECT EXISTS (SELECT 1 FROM  public.users  WHERE role = 'é':: public.\"Role\" )");

    private static LiveColumn Column(string name, string type) =>
        new(name, type, IsNotNull: false) { BehavesAs = type };

    private static QueryGate Gate(string condition) =>
        QueryGate.For($"SELECT EXISTS (SELECT 1 FROM users WHERE {condition})", [Users]).ShouldNotBeNull();
}

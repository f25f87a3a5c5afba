using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Histories;

public sealed class ClientSyntaxTests
{
    [Theory]
    [InlineData("\\restrict a1\nA;\n\\unrestrict a1\n\\echo it's done\nB;", "A", "B")]
    [InlineData("SELECT 1 AS n \\gset\nB;", "SELECT 1 AS n", "B")]
    [InlineData("\\echo a \\\\ A;", "A")]
    [InlineData("A;\n\\q\nX;", "A")]
    [InlineData("COPY t (a) FROM stdin;\n1\tit's; \\N\n-- verify\n\\.\nB;", "COPY t (a) FROM stdin", "B")]
    [InlineData("cOpY t fRoM sTdIn;\n'\n\\.", "cOpY t fRoM sTdIn")]
    [InlineData("COPY t FROM '/rows.csv';\nB;", "COPY t FROM '/rows.csv'", "B")]
    [InlineData("\\copy t(a) from program 'sed ''s/\\\\/x/'' < f';\nB;", "COPY t(a) from stdin", "B")]
    [InlineData("\\copy t from stdin csv\n1,'\n\\.\nB;", "COPY t from stdin", "B")]
    [InlineData("\\copy (SELECT 1 FROM t) to 'f'\nB;", "B")]
    [InlineData("SELECT '\\set', $$\n\\i x\n$$;", "SELECT '\\set', $$ \\i x $$")]
    [InlineData("A \\nonsense;", "A \\nonsense")]
    [InlineData(
        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END; \\echo\nB",
        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END",
        "B"
    )]
    public void Commands_and_data_for_psql_never_reach_the_parser(string text, params string[] statements)
    {
        var script = Discover.Script("numbered", text);

        script.Statements().ShouldBe(statements);
        script.OpaqueSteps.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("A;\n\\i other.sql", "runs another file")]
    [InlineData("SELECT 'A'\n\\gexec", "\\gexec")]
    [InlineData("A;\n\\! rm file", "shell command")]
    [InlineData("A;\n\\connect other", "another database")]
    [InlineData("A;\nCOPY t FROM stdin;\nDROP TABLE t;", "rest of the file")]
    [InlineData("A ${x};\n${more_sql}\nB;", "more_sql stands for SQL")]
    public void What_may_change_the_database_unseen_is_an_opaque_step(string text, string reason)
    {
        var script = Discover.Script("numbered", text);
        var step = script.OpaqueSteps.ShouldHaveSingleItem();

        step.Reason.ShouldContain(reason);
        script.Locate(step.Offset).Line.ShouldBe(2);
    }

    [Theory]
    [InlineData(
        "A;\n\\if :x\nB;\n\\if :y\nC;\n\\endif\n\\else\nD;\n\\endif\nE;",
        "None: A",
        "maybe None: B | C",
        "maybe None: D",
        "None: E"
    )]
    [InlineData("\\if :x\n\\quit\n\\endif\nA;", "maybe None: A")]
    [InlineData("{{ if .X }}A;{{- else -}}B;{{ end }}C;", "maybe None: A", "maybe None: B", "None: C")]
    public void Branches_may_or_may_not_run(string text, params string[] units) =>
        Discover.Script("numbered", text).Units().ShouldBe(units);

    [Theory]
    [InlineData(
        "flyway",
        "GRANT a ON ${schema}.t_${n} TO ${app-user}",
        "GRANT a ON placeholder_schema.t_placeholder_n TO placeholder_app_user"
    )]
    [InlineData("flyway", "DROP TABLE \"${schema}\".t", "DROP TABLE \"placeholder_schema\".t")]
    [InlineData(
        "flyway",
        "DO $$ BEGIN DROP TABLE ${schema}.t; x := a[i:j]; END $$",
        "DO $$ BEGIN DROP TABLE placeholder_schema.t; x := a[i:j]; END $$"
    )]
    [InlineData("flyway", "ALTER TABLE t ADD c varchar(${n})", "ALTER TABLE t ADD c varchar(1)")]
    [InlineData("flyway", "CREATE SEQUENCE s START WITH ${n}", "CREATE SEQUENCE s START WITH 1")]
    [InlineData("flyway", "CREATE USER u PASSWORD ${secret}", "CREATE USER u PASSWORD 'placeholder_secret'")]
    [InlineData(
        "pop",
        "DROP TABLE {{ index .Options \"Ns\" }}.a, \"{{index .Options \"Ns\"}}\".b",
        "DROP TABLE placeholder_index_options_ns.a, \"placeholder_index_options_ns\".b"
    )]
    [InlineData(
        "numbered",
        "SELECT :a, :'b' FROM :\"c\"",
        "SELECT placeholder_a, 'placeholder_b' FROM \"placeholder_c\""
    )]
    [InlineData(
        "graphile-migrate",
        "DO $$ BEGIN GRANT a TO :VISITOR; END $$",
        "DO $$ BEGIN GRANT a TO placeholder_visitor; END $$"
    )]
    [InlineData(
        "dbup",
        "DROP TABLE $schema$.a, $schema$.b; DO $body$ BEGIN END $body$",
        "DROP TABLE placeholder_schema.a, placeholder_schema.b; DO $body$ BEGIN END $body$"
    )]
    [InlineData("goose", "-- +goose ENVSUB ON\nGRANT a TO $ROLE, ${OTHER:-app}", "GRANT a TO placeholder_role, app")]
    public void A_placeholder_without_a_value_gets_a_stand_in(string layout, string text, string expected)
    {
        var script = Discover.Script(layout, text);

        string.Join("; ", script.Statements()).ShouldBe(expected);
        script.HasUnresolvedPlaceholders.ShouldBeTrue();
    }

    [Theory]
    [InlineData(
        "flyway",
        "DROP TABLE ${schema}.t; SELECT '${schema}', '${other}'",
        "DROP TABLE app.t; SELECT 'app', '${other}'"
    )]
    [InlineData("flyway", "DROP TABLE ${flyway:defaultSchema}.t", "DROP TABLE public.t")]
    [InlineData("pop", "DROP TABLE {{ index .Options \"schema\" }}.a, {{ .schema }}.b", "DROP TABLE app.a, app.b")]
    [InlineData("numbered", "\\set who 'O''Neil'\nSELECT :'who' FROM :schema.t", "SELECT 'O''Neil' FROM app.t")]
    [InlineData("dbup", "CREATE SCHEMA $schema$ AUTHORIZATION $schema$", "CREATE SCHEMA app AUTHORIZATION app")]
    public void A_placeholder_with_a_value_gets_it(string layout, string text, string expected)
    {
        var script = Discover.Script(layout, text, "schema = 'app'");

        string.Join("; ", script.Statements()).ShouldBe(expected);
        script.HasUnresolvedPlaceholders.ShouldBeFalse();
    }

    [Theory]
    [InlineData("SELECT a::text, b[1:n], b[ :n], f(x := 1), '{{1,2},{3,4}}', '${x}', ' :name', \"a :b\"")]
    [InlineData("SELECT JSON_OBJECT('a' :b, 'c':'d', f(e) :g)")]
    [InlineData("CREATE FUNCTION f() RETURNS text LANGUAGE plv8 AS $js$ return `${x}` $js$")]
    [InlineData("DO $$ BEGIN RAISE NOTICE '${x} {{ y }}'; END $$")]
    public void Look_alikes_stay_as_they_are(string sql)
    {
        var script = Discover.Script("flyway", sql);

        script.Statements().ShouldBe([sql]);
        script.HasUnresolvedPlaceholders.ShouldBeFalse();
    }

    [Fact]
    public void Positions_point_into_the_file_as_written()
    {
        var script = Discover.Script(
            "flyway",
            "\\echo é\r\nSELECT ${lines};\r\nDROP /* é */ TABLE ${schema}.users;",
            "lines = \"1,\\n2,\\n3\""
        );

        script.Locate(script.Sql.AsSpan().IndexOf("users"u8)).ShouldBe(new SourcePosition(3, 30));
        script.Locate(script.Sql.AsSpan().IndexOf("holder_schema"u8)).ShouldBe(new SourcePosition(3, 20));
        script.Source.LineText(1).ShouldBe("\\echo é");
        script.Source.LineText(3).ShouldBe("DROP /* é */ TABLE ${schema}.users;");
    }
}

using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class KnexTests
{
    private const string Added = "db/migrations/2_b.js";

    private static readonly MemoryTree Project = new()
    {
        ["db/migrations/1_a.js"] = Up(
            "await knex.schema.createTable('users', t => { t.increments(); t.text('name'); t.jsonb('data');"
                + " t.text('tier').notNullable().defaultTo('free') })"
        ),
    };

    [Theory]
    [InlineData("t.text('a').notNullable()", "DM-18 Error")]
    [InlineData("t.text('a').notNullable().defaultTo('x')", "")]
    [InlineData("t.dropNullable('name')", "DM-18 Error")]
    [InlineData("t.text('name').notNullable().defaultTo('x').alter()", "DM-18 Error")]
    [InlineData("t.text('tier').notNullable().alter()", "DM-29 Warning")]
    [InlineData("t.dropColumn('nmae')", "DM-02 Error")]
    [InlineData("t.dropUnique('name')", "DM-02 Error")]
    [InlineData("t.enu('name', ['a']).alter()", "DM-00 Error")]
    public void The_rules_see_what_a_table_block_sends(string block, string expected) =>
        Findings(Check(Up($"await knex.schema.table('users', t => {{ {block} }})"))).ShouldContain(expected);

    [Theory]
    [InlineData("await knex.raw('select ?? from t where a = ?', ['b', 1])", "select \"b\" from t where a = '1'")]
    [InlineData(@"await knex.raw('select a \\? b, c ? d')", "select a ? b, c $1 d")]
    [InlineData(
        "return knex('t').where({ a: null }).update({ b: true })",
        "update \"t\" set \"b\" = 'true' where \"a\" is null"
    )]
    [InlineData("knex.raw('drop table a'); knex.raw('drop table b').then(() => 1)", "drop table b")]
    [InlineData("await knex('t').insert([])", "")]
    [InlineData("if (await knex.schema.hasColumn('users', 'name')) return; await knex.raw('a')", "")]
    [InlineData("if (knex.client.config.client === 'postgres') await knex.raw('a'); else await knex.raw('b')", "a")]
    [InlineData("if (knex.client.dialect === 'mysql') await knex.raw('a')", "")]
    public void Only_what_is_awaited_is_sent(string body, string expected) =>
        string.Join("; ", Load(Up(body)).Statements()).ShouldBe(expected);

    [Theory]
    [InlineData("await knex.raw('a').catch(() => {})", "maybe WholeDeploy: a")]
    [InlineData(
        "const all = []; if (x) all.push(knex.raw('drop table a')); await Promise.all(all)",
        "maybe WholeDeploy: drop table a"
    )]
    [InlineData(
        "await knex.schema.table('t', t => { if (x) t.text('a') })",
        "maybe WholeDeploy: alter table \"t\" add column \"a\" text"
    )]
    public void What_may_not_run_is_conditional(string body, string expected) =>
        Load(Up(body)).Units().ShouldBe([expected]);

    [Theory]
    [InlineData("await knex('users').update({ name: compute() })")]
    [InlineData("await knex('users').whereJsonPath('data', '$.a', '=', 1).del()")]
    [InlineData("await knex.schema.table('users', t => t.text('a').fancy())")]
    [InlineData("await knex.schema.table('users', t => t.fancy('a'))")]
    [InlineData("await knex.schema.fancy('users')")]
    [InlineData("await knex.raw('alter table users alter name set default ?', ['x'])")]
    [InlineData("knex.schema.dropTable('users')")]
    public void What_is_not_known_is_listed(string body) => Load(Up(body)).OpaqueSteps.ShouldNotBeEmpty();

    [Theory]
    [InlineData("", "", "WholeDeploy: a")]
    [InlineData("", "exports.config = { transaction: false }", "Implicit: a")]
    [InlineData("disableTransactions: true", "", "Implicit: a")]
    [InlineData("disableTransactions: true", "exports.config = { transaction: true }", "Wrapped: a")]
    public void The_knexfile_and_the_migration_choose_the_transaction(string setting, string config, string expected)
    {
        var knexfile = $"module.exports = {{ production: {{ client: 'pg', migrations: {{ {setting} }} }} }}";
        var tree = Project.With(("knexfile.js", knexfile), (Added, $"{Up("await knex.raw('a')")}\n{config}"));

        tree.Only().Migrations[^1].Load().Units().ShouldBe([expected]);
    }

    [Theory]
    [InlineData("knexfile.js", "module.exports = { client: 'sqlite3' }", 0)]
    [InlineData("knexfile.ts", "export default { test: { client: 'sqlite3' }, live: { client: 'pg' } }", 1)]
    [InlineData("package.json", """{ "dependencies": { "mysql2": "3" } }""", 0)]
    [InlineData("package.json", """{ "dependencies": { "mysql2": "3", "pg": "8" } }""", 1)]
    public void A_project_for_another_database_is_skipped(string file, string text, int histories) =>
        Project.With((file, text)).All().Histories.Count.ShouldBe(histories);

    [Fact]
    public void A_mapping_to_snake_case_applies_to_every_name()
    {
        var tree = Project.With(
            ("knexfile.js", "module.exports = { client: 'pg', ...knexSnakeCaseMappers() }"),
            (Added, Up("await knex.schema.table('shopItems', t => t.index('ownerId'))"))
        );

        tree.Only()
            .Migrations[^1]
            .Load()
            .Statements()
            .ShouldBe(["create index \"shopitems_ownerid_index\" on \"shop_items\" (\"owner_id\")"]);
    }

    [Fact]
    public void SQL_files_and_compiled_copies_are_no_migrations()
    {
        const string Loader = """
            const fs = require('node:fs'), path = require('node:path');
            const stem = path.basename(__filename).replace(/\.ts$/, '');
            const files = fs.readdirSync(__dirname).filter(name => name.startsWith(stem) && name.endsWith('.up.sql'));
            export const up = db => db.raw(fs.readFileSync(path.join(__dirname, files[0])).replace(/\?/g, '\\?'));
            """;
        var history = Project
            .With(("db/migrations/2_b.ts", Loader), (Added, Loader), ("db/migrations/2_b.up.sql", "select a ? b"))
            .Only();

        history.Outline().ShouldBe("1_a.js 2_b.ts");
        history.Migrations[^1].Load().Statements().ShouldBe(["select a ? b"]);
    }

    [Fact]
    public void A_finding_points_at_its_column_and_speaks_of_Knex()
    {
        var report = Check(Up("await knex.schema.table('users', t => {\nt.text('a');\nt.text('b').notNullable();\n})"));

        var finding = report.Findings.ShouldHaveSingleItem();
        finding.Location.Line.ShouldBe(3);
        finding.Help.ShouldNotBeNull().ShouldContain(".defaultTo(");
    }

    [Fact]
    public void Knex_takes_a_late_file_but_refuses_a_missing_one()
    {
        var late = Project.Changing(("db/migrations/0_late.js", Up("")));
        var missing = Project.With((Added, Up(""))).Changing((Added, null));

        Analyzer.Check(late.Histories, new AnalysisOptions()).Findings.ShouldBeEmpty();
        Analyzer
            .Check(missing.Histories, new AnalysisOptions())
            .Findings.ShouldHaveSingleItem()
            .Message.ShouldContain("Knex refuses");
    }

    [Fact]
    public void A_transaction_option_that_is_not_known_is_listed_and_gives_no_error()
    {
        var text =
            Up("await knex.raw('create index concurrently i on users (name)')")
            + "exports.config = require('elsewhere').config;";

        Check(text).Findings.ShouldBeEmpty();
        Load(text).OpaqueSteps.ShouldHaveSingleItem().Reason.ShouldContain("transaction");
    }

    private static string Up(string body) => $"exports.up = async function (knex) {{ {body} }};";

    private static MigrationScript Load(string text) => Project.With((Added, text)).Only().Migrations[^1].Load();

    private static Report Check(string text) =>
        Analyzer.Check(Project.Changing((Added, text)).Histories, new AnalysisOptions());

    private static List<string> Findings(Report report) =>
        [.. report.Findings.Select(finding => $"{finding.Rule.Id} {finding.Severity}").DefaultIfEmpty("")];
}

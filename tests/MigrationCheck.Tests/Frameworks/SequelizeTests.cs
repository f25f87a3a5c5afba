using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class SequelizeTests
{
    private const string AddColumn = "await q.addColumn('Users', 'a', Sequelize.TEXT)";
    private const string Require = "await q.changeColumn('Users', 'a', { type: Sequelize.TEXT, allowNull: false })";
    private const string RandomToken =
        "await q.addColumn('Users', 'a', { type: Sequelize.UUID, allowNull: false, defaultValue: Sequelize.UUIDV4 })";

    private static readonly MemoryTree Project = new MemoryTree().With(
        Migration(1, "await q.createTable('Users', { id: { type: Sequelize.INTEGER, primaryKey: true } })")
    );

    [Theory]
    [InlineData(RandomToken, "DM-18")]
    [InlineData("await q.addColumn('Users', 'a', { type: 'date', allowNull: false, defaultValue: Date.now })", "DM-18")]
    [InlineData(
        "await q.addColumn('Users', 'a', { type: 'uuid', allowNull: false, defaultValue: require('uuid').v4 })",
        "DM-18"
    )]
    [InlineData(
        "await q.addColumn('Users', 'a', { type: Sequelize.DATE, allowNull: false, defaultValue: new Date() })",
        ""
    )]
    [InlineData($"{AddColumn}; {Require}", "DM-18")]
    [InlineData($"{AddColumn}; await q.bulkUpdate('Users', {{ a: 'x' }}, {{ a: null }}); {Require}", "")]
    [InlineData($"{AddColumn}; await q.bulkUpdate('Users', {{ a: process.env.A }}); {Require}", "")]
    [InlineData("await q.removeColumn('Users', 'nmae')", "DM-02")]
    [InlineData("await q.removeColumn('Users', 'nmae').catch(() => {})", "")]
    [InlineData("if ((await q.describeTable('Users')).nmae) await q.removeColumn('Users', 'nmae')", "")]
    [InlineData("await q.addIndex('Users', ['id'], { concurrently: true })", "")]
    [InlineData(
        "await q.sequelize.transaction((t) => q.addIndex('Users', ['id'], { concurrently: true, transaction: t }))",
        "DM-32"
    )]
    [InlineData("await q.sequelize.query('select 1; create index concurrently i on \"Users\" (id)')", "DM-32")]
    public void The_rules_see_what_Sequelize_sends(string up, string errors) =>
        TypeOrmTests.ErrorsOf(Check(Migration(2, up))).ShouldBe(errors);

    [Theory]
    [InlineData("({ context: queryInterface }) => queryInterface")]
    [InlineData("({ context: sequelize }) => sequelize.getQueryInterface()")]
    [InlineData("({ context }) => context.queryInterface")]
    public void Umzug_may_pass_any_context(string start)
    {
        var report = Check(("migrations/2.ts", $"export const up = async {start}.removeColumn('Users', 'nmae')"));

        TypeOrmTests.ErrorsOf(report).ShouldBe("DM-02");
    }

    [Fact]
    public void Advice_names_the_default_that_only_models_apply() =>
        Check(Migration(2, RandomToken))
            .Findings.Single(finding => finding.Rule == RuleCatalog.NotNullFails)
            .Help.ShouldStartWith("UUIDV4 and NOW are only applied by models");

    [Fact]
    public void A_project_for_MySQL_is_skipped()
    {
        var project = Project.With(("config/config.json", """{ "production": { "dialect": "mysql" } }"""));

        project.Changing(Migration(2, RandomToken)).Histories.ShouldBeEmpty();
    }

    private static (string Path, string? Text) Migration(int number, string up) =>
        (
            $"migrations/{number}.js",
            $"module.exports = {{ async up(queryInterface, Sequelize) {{ const q = queryInterface; {up} }} }}"
        );

    private static Report Check((string Path, string? Text) added) =>
        Analyzer.Check(Project.Changing(added).Histories, new AnalysisOptions());
}

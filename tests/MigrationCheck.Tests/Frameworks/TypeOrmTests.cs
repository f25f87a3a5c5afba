using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Text;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class TypeOrmTests
{
    private const string Concurrently = "await q.query('create index concurrently i on users (name)')";

    private static readonly MemoryTree Project = new MemoryTree().With(
        Migration("1-a", "A1700000000001", "await q.query('create table users (id int primary key, name varchar)')")
    );

    [Theory]
    [InlineData("await q.addColumn('users', new TableColumn({ name: 'a', type: 'text' }))", "DM-18")]
    [InlineData("await q.addColumn('users', new TableColumn({ name: 'a', type: 'int', default: 0 }))", "")]
    [InlineData("await q.dropColumn('users', 'nmae')", "DM-02")]
    [InlineData("if (await q.hasColumn('users', 'nmae')) await q.dropColumn('users', 'nmae')", "")]
    [InlineData("await q.changeColumn('users', 'name', new TableColumn({ name: 'name', type: 'text' }))", "DM-18")]
    [InlineData("await helper(q); await q.dropColumn('users', 'made_by_helper')", "")]
    [InlineData("await q.query('delete from typeorm_metadata where name = $1', ['v'])", "")]
    [InlineData("await q.dropTable('users'); await q.createTable(helper); await q.query('delete from users')", "")]
    [InlineData(
        "await q.query(`drop table users; create table users (a int default ${helper}); delete from users`)",
        ""
    )]
    [InlineData(
        "await q.query(`drop table users; create table t (a int default ${helper}); delete from users`)",
        "DM-01"
    )]
    [InlineData("await User.query('alter table users add a int'); await q.dropColumn('users', 'b')", "DM-02")]
    [InlineData(Concurrently, "DM-32")]
    [InlineData($"await q.commitTransaction(); {Concurrently}; await q.startTransaction()", "")]
    public void The_rules_see_what_TypeORM_sends(string up, string errors) => ErrorsOf(Check(up)).ShouldBe(errors);

    [Theory]
    [InlineData("", false)]
    [InlineData("migrationsTransactionMode: 'each'", false)]
    [InlineData("migrationsTransactionMode: 'all'", true)]
    public void A_migration_opts_out_unless_the_mode_forbids_it(string option, bool isRefused)
    {
        var project = Project.With(("src/data-source.ts", $"export default new DataSource({{ {option} }})"));
        var change = project.Changing(Migration("2-b", "B1700000000002", Concurrently, "transaction = false;"));

        var rules = Analyzer.Check(change.Histories, new AnalysisOptions()).Findings.Select(finding => finding.Rule);

        rules.ShouldNotContain(RuleCatalog.NotInTransaction);
        rules.Contains(RuleCatalog.HistoryChanged).ShouldBe(isRefused);
    }

    [Theory]
    [InlineData("await q.manager.find(User)", "Error")]
    [InlineData("await q.manager.getRepository(User).save({})", "Warning")]
    [InlineData("await q.query('update users set a = $1', ['x'])", null)]
    public void A_backfill_decides_whether_NOT_NULL_fails(string backfill, string? severity)
    {
        var report = Check(
            $"await q.query('alter table users add a text'); {backfill}; "
                + "await q.query('alter table users alter a set not null')"
        );

        var finding = report.Findings.SingleOrDefault(finding => finding.Rule == RuleCatalog.NotNullFails);
        (finding?.Severity.ToString()).ShouldBe(severity);
    }

    [Fact]
    public void The_name_decides_the_order_and_helpers_and_compiled_files_do_not_run()
    {
        var project = Project.With(
            Migration("0-late", "Late1600000000000", "", "name = 'Late1700000000009';"),
            ("src/migrations/1-a.js", "exports.A = class A1700000000001 { up(queryRunner) {} }"),
            ("src/migrations/helpers.ts", "export const table = 'users'")
        );

        var history = project.Changing(Migration("2-b", "B1700000000010", "")).Histories.ShouldHaveSingleItem();

        history
            .Migrations.Select(migration => Path.GetFileName(migration.Path))
            .ShouldBe(["1-a.ts", "0-late.ts", "2-b.ts"]);
    }

    [Fact]
    public void Parameters_are_filled_in_outside_quotes()
    {
        var up = "await q.query(`update users set name = '$1' || $2 where id = any($1)`, [[1, 2], \"it's\"])";
        var added = Project.Changing(Migration("2-b", "B1700000000002", up)).Histories[0].Migrations[^1];

        SqlListing.Of(added).ShouldContain("""set name = '$1' || 'it''s' where id = any('{"1","2"}');""");
    }

    [Theory]
    [InlineData("get transaction() { return false }", "")]
    [InlineData("get transaction() { return true }", "DM-32")]
    [InlineData("transaction = helper.transaction", "")]
    public void The_transaction_option_may_be_computed(string member, string errors)
    {
        var change = Project.Changing(Migration("2-b", "B1700000000002", Concurrently, member));

        ErrorsOf(Analyzer.Check(change.Histories, new AnalysisOptions())).ShouldBe(errors);
    }

    internal static string ErrorsOf(Report report) =>
        string.Join(
            ", ",
            report.Findings.Where(finding => finding.Severity == Severity.Error).Select(finding => finding.Rule.Id)
        );

    private static (string Path, string? Text) Migration(string file, string name, string up, string members = "") =>
        (
            $"src/migrations/{file}.ts",
            $$"""
            import { MigrationInterface, QueryRunner, TableColumn } from "typeorm";
            import { helper, User } from "elsewhere";
            export class {{name}} implements MigrationInterface {
              {{members}}
              public async up(q: QueryRunner): Promise<void> { {{up}} }
            }
            """
        );

    private static Report Check(string up) =>
        Analyzer.Check(Project.Changing(Migration("2-b", "B1700000000002", up)).Histories, new AnalysisOptions());
}

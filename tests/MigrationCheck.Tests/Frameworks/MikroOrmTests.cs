using MigrationCheck.Analysis;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class MikroOrmTests
{
    private const string Concurrently = "this.addSql('create index concurrently i on users (id)')";
    private const string AddColumn = "this.addSql('alter table users add a text')";
    private const string Require = "this.addSql('alter table users alter a set not null')";

    [Theory]
    [InlineData($"{AddColumn}; await this.execute('alter table users drop a')", "", "DM-02")]
    [InlineData($"{AddColumn}; {Require}", "", "DM-18")]
    [InlineData($"{AddColumn}; this.addSql(`update users set a = ''`); {Require}", "", "")]
    [InlineData($"{AddColumn}; this.addSql(this.getKnex()('users').update({{ a: 1 }})); {Require}", "", "")]
    [InlineData("await helper(this); this.addSql('alter table users drop made_by_helper')", "", "")]
    [InlineData(
        "if (process.env.X) this.addSql('alter table users drop id'); "
            + "this.addSql('alter table users alter id set default 1')",
        "",
        ""
    )]
    [InlineData($"{AddColumn}; this.addSql(alterIfThere('users', ['a', 'missing'], 'SET NOT NULL'))", "", "DM-18")]
    [InlineData(Concurrently, "", "DM-32")]
    [InlineData(Concurrently, "override isTransactional() { return false }", "")]
    public void The_rules_see_what_MikroORM_sends(string up, string members, string errors)
    {
        var project = new MemoryTree().With(Migration(1, "this.addSql('create table users (id int)')"));
        var report = Analyzer.Check(project.Changing(Migration(2, up, members)).Histories, new AnalysisOptions());

        TypeOrmTests.ErrorsOf(report).ShouldBe(errors);
    }

    private static (string Path, string? Text) Migration(int day, string up, string members = "") =>
        (
            $"src/migrations/Migration2024010{day}000000.ts",
            $$"""
            import { Migration } from "@mikro-orm/migrations";
            import { generatePostgresAlterColummnIfExistStatement as alterIfThere } from "@medusajs/utils";
            export class Migration2024010{{day}}000000 extends Migration {
              {{members}}
              override async up(): Promise<void> { {{up}} }
            }
            """
        );
}

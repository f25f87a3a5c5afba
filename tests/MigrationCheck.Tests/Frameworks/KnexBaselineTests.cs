using MigrationCheck.Analysis;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public sealed class KnexBaselineTests
{
    private const string Migration = """
        exports.up = async (knex) => {
          if (await knex.schema.hasTable('users')) {
            await knex.schema.alterTable('users', (table) => table.text('plan').notNullable());
          }
        };
        """;

    [Fact]
    public void A_table_of_the_baseline_is_known_to_exist()
    {
        var project = new MemoryTree
        {
            ["schema.sql"] = "CREATE TABLE public.users (id int);",
            ["migrations/20240101000000_start.js"] = "exports.up = (knex) => knex.raw('SELECT 1');",
        };

        var found = project.ChangingWith("baseline = 'schema.sql'", ("migrations/20240201000000_plan.js", Migration));

        var finding = Analyzer.Check(found.Histories, new AnalysisOptions()).Findings.ShouldHaveSingleItem();
        finding.Rule.Id.ToString().ShouldBe("DM-18");
    }
}

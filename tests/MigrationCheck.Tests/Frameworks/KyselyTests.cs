using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class KyselyTests
{
    private const string Added = "src/migrations/2_b.ts";
    private const string Alter = "await db.schema.alterTable('users')";

    private static readonly MemoryTree Project = new()
    {
        ["src/migrations/1_a.ts"] = Up(
            "await db.schema.createTable('users').addColumn('id', 'serial').addColumn('name', 'text').execute()"
        ),
    };

    [Theory]
    [InlineData(Alter + ".addColumn('a', 'text', c => c.notNull()).execute()", "DM-18 Error")]
    [InlineData(Alter + ".addColumn('a', 'text', c => c.notNull().defaultTo('x')).execute()", "")]
    [InlineData(Alter + ".addColumn('a', 'text', c => c.notNull())", "")]
    [InlineData(Alter + ".dropColumn('nmae').execute()", "DM-02 Error")]
    [InlineData("await sql`create index concurrently i on users (name)`.execute(db)", "DM-32 Error")]
    [InlineData(
        "await db.updateTable('users').set({ name: '' }).where('name', 'is', null).execute();"
            + Alter
            + ".alterColumn('name', c => c.setNotNull()).execute()",
        "DM-34 Warning, DM-29 Warning"
    )]
    public void The_rules_see_what_Kysely_sends(string body, string expected) =>
        string.Join(", ", Check(Project, (Added, Up(body))).Select(finding => $"{finding.Rule.Id} {finding.Severity}"))
            .ShouldBe(expected);

    [Theory]
    [InlineData(Alter + ".addColumn('a', 'text', c => c.fancy()).execute()")]
    [InlineData(Alter + ".fancy().execute()")]
    [InlineData(Alter + ".dropColumn('name')")]
    [InlineData("await sql`alter table users add a int`")]
    [InlineData("await db.mergeInto('users').execute()")]
    [InlineData("await db.updateTable('users').set({ name: process.env.NAME }).execute()")]
    [InlineData("await sql`alter table users alter name set default ${'x'}`.execute(db)")]
    public void What_is_not_known_is_listed(string body) => Load(Project, body).OpaqueSteps.ShouldNotBeEmpty();

    [Theory]
    [InlineData("new Migrator({ db }).migrateToLatest()", "WholeDeploy: a \"userName\"")]
    [InlineData("new Migrator({ db }).migrateUp()", "Wrapped: a \"userName\"")]
    [InlineData("new Migrator({ db, disableTransactions: true })", "Implicit: a \"userName\"")]
    [InlineData(
        "new Migrator({ db: new Kysely({ plugins: [new CamelCasePlugin()] }) })",
        "WholeDeploy: a \"user_name\""
    )]
    public void The_migrator_decides_transactions_and_names(string migrator, string expected) =>
        Load(Project.With(("src/migrate.ts", migrator)), "await sql`a ${sql.ref('userName')}`.execute(db)")
            .Units()
            .ShouldBe([expected]);

    [Theory]
    [InlineData("", 1)]
    [InlineData("allowUnorderedMigrations: true", 0)]
    public void A_migration_that_sorts_too_early_is_refused_by_default(string setting, int findings)
    {
        var project = Project.With(("src/migrate.ts", $"new Migrator({{ {setting} }})"));

        Check(project, ("src/migrations/0_early.ts", Up(""))).Count.ShouldBe(findings);
    }

    [Fact]
    public void A_tag_may_have_a_type() =>
        Load(Project, "await db.selectFrom('t').select(sql<Map<a, b> | null>`1`.as('n')).execute()")
            .Statements()
            .ShouldBe(["select 1 as \"n\" from \"t\""]);

    [Fact]
    public void An_index_gives_the_order_and_says_what_runs()
    {
        const string Index = """
            import * as a from './1_a';
            import { up } from './2_b.js';
            export const migrations = { second: a, first: { up } };
            """;
        var history = Project
            .With(
                ("src/migrations/index.ts", Index),
                (Added, Up("")),
                ("src/migrations/3_c.ts", Up("await sql`a`.execute(db)"))
            )
            .Only();

        history.Outline().ShouldBe("3_c.ts 2_b.ts 1_a.ts");
        history.Migrations[0].Load().Statements().ShouldBeEmpty();
        history.Migrations[0].Load().OpaqueSteps.ShouldHaveSingleItem().Reason.ShouldContain("does not register");
    }

    [Fact]
    public void Aliased_imports_and_the_connection_of_the_application_are_followed()
    {
        const string Imports = "import { getDb } from '@/db'; import { Plan } from 'shared/plans';\n";
        var tree = Project.With(
            ("shared/package.json", "{}"),
            ("shared/plans.ts", "import { z } from 'zod'; export const Plan = z.enum(['free']).Enum;"),
            (Added, Imports + Up("await getDb().deleteFrom('users').where('name', '=', Plan['free']).execute()"))
        );

        tree.Only().Migrations[^1].Load().Units().ShouldBe(["None: delete from \"users\" where \"name\" = 'free'"]);
    }

    [Fact]
    public void A_finding_points_at_its_call_in_the_chain()
    {
        var body = $"{Alter}\n.addColumn('a', 'text')\n.addColumn('b', 'text', c => c.notNull())\n.execute()";

        var finding = Check(Project, (Added, Up(body))).ShouldHaveSingleItem();

        finding.Location.Line.ShouldBe(4);
        finding.Help.ShouldNotBeNull().ShouldContain("setNotNull()");
    }

    [Theory]
    [InlineData("db.selectFrom('users').select(computed())")]
    [InlineData("db.selectFrom('users').fancy()")]
    [InlineData("computed()")]
    public void A_view_with_an_unknown_query_may_exist_afterwards(string query)
    {
        var body = $"""
            await db.schema.createView('v').materialized().as(db.selectFrom('users').selectAll()).execute();
            await db.schema.dropView('v').materialized().execute();
            await db.schema.createView('v').materialized().as({query}).execute();
            await db.schema.createIndex('i').on('v').column('id').execute();
            """;

        Check(Project, (Added, Up(body))).ShouldAllBe(finding => finding.Severity != Severity.Error);
    }

    [Fact]
    public void A_builder_that_is_executed_later_is_not_listed() =>
        Load(Project, "const users = db.schema.alterTable('users'); await users.dropColumn('name').execute()")
            .OpaqueSteps.ShouldBeEmpty();

    private static string Up(string body) =>
        $"import {{ Kysely, sql }} from 'kysely';\nexport async function up(db: Kysely<any>) {{ {body} }}";

    private static MigrationScript Load(MemoryTree project, string body) =>
        project.With((Added, Up(body))).Only().Migrations[^1].Load();

    private static List<Finding> Check(MemoryTree project, (string, string?) edit) =>
        [.. Analyzer.Check(project.Changing(edit).Histories, new AnalysisOptions()).Findings];
}

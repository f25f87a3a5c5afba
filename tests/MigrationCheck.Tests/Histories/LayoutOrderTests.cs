using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Tests.Histories;

public sealed class LayoutOrderTests
{
    /// <summary>
    /// Files are separated by spaces; <c>name=text</c> gives one a first line, with <c>~</c> for a space.
    /// </summary>
    [Theory]
    [InlineData(
        "prisma",
        "m",
        "m/2_b/migration.sql m/10_a/migration.sql m/15_data/migration.ts m/2_b/down.sql",
        "10_a/migration.sql ?15_data/migration.ts 2_b/migration.sql"
    )]
    [InlineData("prisma", "m", "m/migration_lock.toml m/init/MIGRATION.SQL", "init/MIGRATION.SQL")]
    [InlineData(
        "supabase",
        "supabase/migrations",
        "supabase/migrations/20240301_b.sql supabase/migrations/20240101120000_a.sql supabase/seed.sql supabase/schemas/1_t.sql supabase/tests/1_t.sql",
        "20240101120000_a.sql 20240301_b.sql"
    )]
    [InlineData(
        "drizzle",
        "drizzle",
        "drizzle/20250102000000_b/migration.sql drizzle/20250101000000_a/migration.sql drizzle/20250101000000_a/snapshot.json",
        "20250101000000_a/migration.sql 20250102000000_b/migration.sql"
    )]
    [InlineData("drizzle", "m", "m/0000_a.sql=-->~statement-breakpoint m/0001_b.sql", "0000_a.sql 0001_b.sql")]
    [InlineData(
        "flyway",
        "m",
        "m/V10__d.sql m/V2__a.sql m/V2.10__c.sql m/V2_9__b.SQL m/R__view.sql m/U2__a.sql m/afterMigrate.sql m/B10__all.sql",
        "V2__a.sql V2_9__b.SQL V2.10__c.sql V10__d.sql @R__view.sql @afterMigrate.sql"
    )]
    [InlineData(
        "flyway",
        "m",
        "m/B5__all.sql m/V6__a.sql m/beforeMigrate.sql",
        "B5__all.sql V6__a.sql @beforeMigrate.sql"
    )]
    [InlineData(
        "flyway",
        "db/migration",
        "db/migration/users/V1__a.sql db/migration/orders/V2__b.sql db/migration/users/V3__c.sql",
        "users/V1__a.sql orders/V2__b.sql users/V3__c.sql"
    )]
    [InlineData(
        "flyway",
        "db/migration",
        "db/migration/common/V1__a.sql db/migration/postgresql/V2__b.sql db/migration/mysql/V2__b.sql",
        "common/V1__a.sql postgresql/V2__b.sql"
    )]
    [InlineData(
        "flyway",
        "db/migration/postgresql",
        "db/migration/postgresql/V1__a.sql db/migration/h2/V1__a.sql",
        "V1__a.sql"
    )]
    [InlineData(
        "flyway",
        "src/main/resources/db/migration",
        "src/main/resources/db/migration/V1__a.sql src/main/java/db/migration/V2__B.java src/main/resources/db/migration/V3__c.sql",
        "V1__a.sql ?src/main/java/db/migration/V2__B.java V3__c.sql"
    )]
    [InlineData(
        "flyway",
        "src/main/resources/db",
        "src/main/resources/db/V1__a.sql src/main/kotlin/app/migrations/V2__B.kt",
        "V1__a.sql ?src/main/kotlin/app/migrations/V2__B.kt"
    )]
    [InlineData(
        "golang-migrate",
        "m",
        "m/10_b.up.sql m/10_b.down.sql m/2_a.up.sql m/3_c.up.go m/3_c.down.go m/embed.go",
        "2_a.up.sql ?3_c.up.go 10_b.up.sql"
    )]
    [InlineData(
        "goose",
        "m",
        "m/10_b.sql=--~+goose~Up m/2_a.sql=--~+goose~up m/3_c.go m/3_c_test.go m/main.go",
        "2_a.sql ?3_c.go 10_b.sql"
    )]
    [InlineData(
        "dbmate",
        "db/migrations",
        "db/migrations/10_b.sql=--~migrate:up db/migrations/2_a.sql=--~migrate:up db/schema.sql",
        "10_b.sql 2_a.sql"
    )]
    [InlineData(
        "sql-migrate",
        "m",
        "m/10-b.sql=--~+migrate~Up m/2-a.sql=--~+migrate~Up m/extra.sql=--~+migrate~Up",
        "2-a.sql 10-b.sql extra.sql"
    )]
    [InlineData("sqlx", "m", "Cargo.toml m/10_b.up.sql m/10_b.down.sql m/2_a.sql", "2_a.sql 10_b.up.sql")]
    [InlineData(
        "sqlx",
        "m",
        "m/20240101000000_a.up.sql m/20240102000000_b.sql m/20240103000000_c.up.sql",
        "20240101000000_a.up.sql 20240102000000_b.sql 20240103000000_c.up.sql"
    )]
    [InlineData(
        "diesel",
        "m",
        "m/2020-01-02-000000_b/up.sql m/20200101000000_a/up.sql m/20200101000000_a/down.sql m/20200103000000_c/up.sql",
        "20200101000000_a/up.sql 2020-01-02-000000_b/up.sql 20200103000000_c/up.sql"
    )]
    [InlineData(
        "hasura",
        "migrations/default",
        "migrations/default/1600000000002_b/up.sql migrations/default/1600000000001_a/up.yaml seeds/default/1600000000003_c.sql",
        "?1600000000001_a/up.yaml 1600000000002_b/up.sql"
    )]
    [InlineData(
        "graphile-migrate",
        "migrations",
        "migrations/committed/000002-b.sql migrations/committed/000001.sql migrations/current.sql migrations/afterReset.sql migrations/current/1-next.sql",
        "committed/000001.sql committed/000002-b.sql"
    )]
    [InlineData(
        "liquibase",
        "m",
        "m/b.sql=--liquibase~formatted~sql m/a.sql=--~liquibase~formatted~sql",
        "a.sql b.sql"
    )]
    [InlineData(
        "pop",
        "m",
        "m/1_a.up.sql m/1_a.postgres.up.sql m/1_a.mysql.up.sql m/2_b.up.fizz m/2_b.down.fizz m/3_c.up.sql",
        "1_a.postgres.up.sql ?2_b.up.fizz 3_c.up.sql"
    )]
    [InlineData("atlas", "m", "m/atlas.sum m/2_a.sql m/10_b.sql", "10_b.sql 2_a.sql")]
    [InlineData(
        "dbup",
        "App/Scripts",
        "App/Scripts/Script0002-b.sql App/Scripts/Script0001-a.sql App/Scripts/Script0003.cs",
        "Script0001-a.sql Script0002-b.sql ?Script0003.cs"
    )]
    [InlineData(
        "dbup",
        "App/Sql",
        "App/App.csproj=dbup-postgresql App/Sql/b/1.sql App/Sql/a/2.sql App/Sql/a/10.sql",
        "a/10.sql a/2.sql b/1.sql"
    )]
    [InlineData(
        "numbered",
        "m",
        "m/10_d.sql m/2_a.sql m/2.1_b.sql m/3_c.py m/seed.sql m/schema.sql",
        "2_a.sql 2.1_b.sql ?3_c.py 10_d.sql"
    )]
    [InlineData(
        "numbered",
        "m",
        "m/20240301_c.sql m/20240101120000_a.sql m/20240201120000123_b.sql",
        "20240101120000_a.sql 20240201120000123_b.sql 20240301_c.sql"
    )]
    [InlineData("numbered", "m", "m/v1.10/1.sql m/v1.9/2.sql m/v1.9/1.sql", "v1.9/1.sql v1.9/2.sql v1.10/1.sql")]
    [InlineData("numbered", "m", "m/2_a/up.sql m/2_a/down.sql m/10_b/up.sql", "2_a/up.sql 10_b/up.sql")]
    [InlineData(
        "numbered",
        "m",
        "m/1-a-up.sql m/1-a-down.sql m/2.do.b.sql m/2.undo.b.sql m/3_c.sql m/3_c.rollback.sql m/4_scale_down.sql m/5_seed_plans.sql",
        "1-a-up.sql 2.do.b.sql 3_c.sql 4_scale_down.sql 5_seed_plans.sql"
    )]
    [InlineData(
        "numbered",
        "migrations",
        "migrations/patch-10.sql migrations/patch-2.sql=--~Migrate:~users",
        "patch-2.sql patch-10.sql"
    )]
    [InlineData("numbered", "m", "App.csproj m/10_b.sql m/2_a.sql", "2_a.sql 10_b.sql")]
    public void A_layout_is_told_from_its_files_and_run_in_its_own_order(
        string layout,
        string root,
        string files,
        string expected
    )
    {
        var history = new MemoryTree()
            .With([
                .. files
                    .Split(' ')
                    .Select(file => file.Split('='))
                    .Select(parts => (parts[0], (string?)string.Concat(parts[1..]).Replace('~', ' '))),
            ])
            .Only();

        (history.Tool.Layout, history.Root, history.Outline()).ShouldBe((layout, root, expected));
        history.Gaps.ShouldBeEmpty();
    }

    [Fact]
    public void Drizzle_runs_what_its_journal_lists()
    {
        var history = new MemoryTree("d/0000_a.sql", "d/0001_b.sql", "d/0001_left_over.sql")
        {
            ["d/meta/_journal.json"] =
                """{"entries": [{"tag": "0001_b", "when": 1700000000000}, {"tag": "0002_gone", "when": 2}, {"tag": "0000_a", "when": 3}]}""",
        }.Only();

        history.Outline().ShouldBe("0001_b.sql ?0002_gone.sql 0000_a.sql");
        history.MigrationCount.ShouldBe(2);
        history.Migrations[0].CreatedAt.ShouldBe(new DateTime(2023, 11, 14, 22, 13, 20));
        history
            .Gaps.ShouldHaveSingleItem()
            .ShouldBe(new("d/0001_left_over.sql", 1, "never run: it is not in meta/_journal.json"));
    }

    [Theory]
    [InlineData("{\n<<<<<<< HEAD", "d/meta/_journal.json:2: not valid JSON")]
    [InlineData("[]", "d/meta/_journal.json: not a Drizzle journal")]
    [InlineData("""{"entries": [{"tag": "0000_a", "when": 1e99}]}""", "d/meta/_journal.json: not a Drizzle journal")]
    public void A_broken_journal_is_refused(string journal, string message) =>
        Should
            .Throw<InputException>(() => new MemoryTree("d/0000_a.sql") { ["d/meta/_journal.json"] = journal }.All())
            .Message.ShouldStartWith(message);

    [Fact]
    public void Sqitch_follows_its_plan_through_reworked_changes()
    {
        var history = new MemoryTree(
            "s/deploy/z.sql",
            "s/deploy/t/a.sql",
            "s/deploy/t/a@v2.sql",
            "s/deploy/unplanned.sql",
            "s/revert/z.sql",
            "s/verify/z.sql"
        )
        {
            ["s/sqitch.plan"] = """
                %syntax-version=1.0.0
                # a note
                z 2021-10-21T16:10:32Z A <a@example.com> # first
                t/a [z] 2021-10-22T00:00:00Z A <a@example.com>
                @v1 2021-10-23T00:00:00Z A <a@example.com>
                @v2 2021-10-24T00:00:00Z A <a@example.com>
                +t/a [t/a@v2] 2021-10-25T00:00:00Z A <a@example.com>
                """,
        }.Only();

        history.Outline().ShouldBe("deploy/z.sql deploy/t/a@v2.sql deploy/t/a.sql");
        history.Migrations[0].CreatedAt.ShouldBe(new DateTime(2021, 10, 21, 16, 10, 32));
        history.Gaps.ShouldHaveSingleItem().File.ShouldBe("s/deploy/unplanned.sql");
    }

    [Fact]
    public void Flyway_folders_that_repeat_a_version_are_separate_histories() =>
        new MemoryTree("db/migration/shared/V1__a.sql", "db/migration/tenant/V1__a.sql")
            .All()
            .Histories.Select(history => history.Root)
            .ShouldBe(["db/migration/shared", "db/migration/tenant"]);

    [Theory]
    [InlineData("m/V1__a.sql", "m/V2_one_underscore.sql")]
    [InlineData("m/1_a/migration.sql", "m/2_b/migrate.sql")]
    [InlineData("m/1_a.sql", "m/fix.sql")]
    public void A_misnamed_file_among_migrations_is_listed_as_never_run(string migration, string stray) =>
        new MemoryTree(migration, stray).Only().Gaps.ShouldHaveSingleItem().File.ShouldBe(stray);

    [Theory]
    [InlineData("20240404092234_add", "2024-04-04 09:22:34")]
    [InlineData("20241230140747531_add", "2024-12-30 14:07:47")]
    [InlineData("2019-02-26-002946_create", "2019-02-26 00:29:46")]
    [InlineData("V2024.01.05__add.sql", "2024-01-05 00:00:00")]
    [InlineData("2025-08-01-000061_drop", "2025-08-01 00:00:00")]
    [InlineData("1510262030_initial", "2017-11-09 21:13:50")]
    [InlineData("1595524527514_create", "2020-07-23 17:15:27.514")]
    [InlineData("20241812144402_no_such_month", null)]
    [InlineData("0007_add", null)]
    public void A_name_may_tell_the_time(string name, string? expected) =>
        Versions
            .TimeIn(name)
            .ShouldBe(
                expected is null ? null : DateTime.Parse(expected, System.Globalization.CultureInfo.InvariantCulture)
            );
}

namespace MigrationCheck.Tests.Histories;

public sealed class SkippingTests
{
    [Theory]
    [InlineData("node_modules/pkg/migrations")]
    [InlineData("vendor/pkg/migrations")]
    [InlineData("src/test/migrations")]
    [InlineData("App.Tests/migrations")]
    [InlineData("db/fixtures")]
    [InlineData("db/seeds")]
    [InlineData("db/migrations/down")]
    [InlineData("target/classes/db")]
    public void Tests_seeds_and_vendored_folders_hold_no_migrations(string folder) =>
        new MemoryTree("db/migrations/1_a.sql", $"{folder}/1_a.sql").Only().Outline().ShouldBe("1_a.sql");

    [Theory]
    [InlineData("include = ['services/vendor']")]
    [InlineData("[[history]]\nroot = 'services/vendor/migrations'")]
    public void The_configuration_can_ask_for_a_skipped_folder(string toml)
    {
        var tree = new MemoryTree("services/vendor/migrations/1_a.sql");

        tree.Only(toml).Outline().ShouldBe("1_a.sql");
        tree.ChangingWith(toml, ("services/vendor/migrations/2_b.sql", "")).Outline().ShouldBe("1_a.sql +2_b.sql");
    }

    [Fact]
    public void A_change_in_a_skipped_folder_gets_a_notice()
    {
        var found = new MemoryTree().Changing(("services/vendor/migrations/1_a.sql", ""));

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().File.ShouldBe("services/vendor");
    }

    [Theory]
    [InlineData("services/verify/prisma/migrations/{0}_a/migration.sql")]
    [InlineData("queries/db/{0}_a.up.sql")]
    [InlineData("seed/src/main/resources/db/migration/V{0}__a.sql")]
    [InlineData("rollback/supabase/migrations/{0}_a.sql")]
    public void A_project_below_a_name_for_scripts_is_found(string pattern)
    {
        var (first, second) = (string.Format(null, pattern, 1), string.Format(null, pattern, 2));

        new MemoryTree(first).Only().MigrationCount.ShouldBe(1);
        new MemoryTree(first)
            .Changing((second, ""))
            .Histories.ShouldHaveSingleItem()
            .Migrations.Select(migration => migration.Path)
            .ShouldBe([first, second]);
    }

    [Theory]
    [InlineData("db/seeds/dev/1_a.sql")]
    [InlineData("db/migrations/down/1_a.sql")]
    [InlineData("db/tests/1_a.sql")]
    public void Scripts_pass_without_a_word(string path)
    {
        var found = new MemoryTree("db/migrations/1_a.sql").Changing((path, ""));

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("fixtures/sql/V2__b.sql", "fixtures")]
    [InlineData("verify/sql/2_b.up.sql", "verify")]
    [InlineData("db/rollback/migrations/1_a.sql", "db/rollback")]
    public void What_is_named_like_a_migration_is_not_skipped_silently(string path, string folder) =>
        new MemoryTree("db/migrations/1_a.sql")
            .Changing((path, ""))
            .Notices.ShouldHaveSingleItem()
            .File.ShouldBe(folder);

    [Theory]
    [InlineData("seed")]
    [InlineData("testdata")]
    public void Flyway_runs_a_subfolder_of_any_name_unless_it_repeats_a_version(string name)
    {
        var (tree, added) = (
            new MemoryTree("db/migration/V1__a.sql", "db/migration/rollback/V1__a.sql"),
            $"db/migration/{name}/V2__b.sql"
        );

        tree.Changing((added, "")).Outline().ShouldBe($"V1__a.sql +{name}/V2__b.sql");
        tree.With((added, "")).Named(added).Outline().ShouldBe($"V1__a.sql +{name}/V2__b.sql");
        tree.With((added, "")).Only().MigrationCount.ShouldBe(2);
    }

    [Fact]
    public void Neighbours_tell_a_database_from_a_service()
    {
        new MemoryTree("oracle/migrations/1_a.sql", "billing/migrations/1_a.sql").All().Histories.Count.ShouldBe(2);
        new MemoryTree("apps/oracle/db/sql/1_a.sql", "apps/postgres/db/sql/1_a.sql")
            .Only()
            .Root.ShouldBe("apps/postgres/db/sql");
    }

    [Theory]
    [InlineData("include = ['db', 'bd/**/*.sql']", 1, "'bd/**/*.sql' matches no file")]
    [InlineData("[[history]]\nroot = 'bd'", 2, "root at bd")]
    [InlineData("\n[[acknowledge]]\nrule = 'DM-18'\nfile = 'db/1_z.sql'\nreason = 'empty'", 2, "no file db/1_z.sql")]
    public void A_setting_that_names_nothing_gets_a_notice(string toml, int line, string message)
    {
        var tree = new MemoryTree("db/1_a.sql");

        foreach (
            var found in new[]
            {
                tree.All(toml),
                tree.ChangingWith(toml, ("db/2_b.sql", "")),
                tree.ChangingWith(toml, ("README.md", "")),
            }
        )
        {
            found.Notices.ShouldHaveSingleItem().Line.ShouldBe(line);
            found.Notices[0].Message.ShouldContain(message);
        }
    }

    [Fact]
    public void A_removed_file_can_be_acknowledged() =>
        new MemoryTree("db/1_a.sql")
            .ChangingWith(
                "[[acknowledge]]\nrule = 'DM-36'\nfile = 'db/1_a.sql'\nreason = 'squashed'",
                ("db/1_a.sql", null)
            )
            .Notices.ShouldBeEmpty();

    [Fact]
    public void Globs_choose_histories_and_drop_files() =>
        new MemoryTree("a/1_a.sql", "a/2_huge.sql", "b/1_a.sql")
            .Only("include = ['a/*.sql']\nexclude = ['**/*_huge.sql']")
            .Outline()
            .ShouldBe("1_a.sql");

    [Theory]
    [InlineData("migrations/mysql/1_a.sql", "", "MySQL")]
    [InlineData("db/sqlite-migrations/1_a.sql", "", "SQLite")]
    [InlineData("clickhouse/migrations/1_a.up.sql", "", "ClickHouse")]
    [InlineData("db/migration/sqlserver/V1__a.sql", "", "SQL Server")]
    [InlineData("m/1_a.sql", "CREATE TABLE `t` (id int);", "MySQL")]
    [InlineData("m/1_a.sql", "CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT);", "SQLite")]
    [InlineData("m/1_a.sql", "CREATE TABLE `t` (id UInt64) ENGINE = MergeTree ORDER BY id;", "ClickHouse")]
    [InlineData("m/1_a.sql", "CREATE TABLE t (id int NOT NULL AUTO_INCREMENT);", "MySQL")]
    [InlineData("m/1_a.sql", "CREATE TABLE t (id int) ENGINE=InnoDB;", "MySQL")]
    [InlineData("m/1_a.sql", "CREATE TABLE t (id int, name VARCHAR2(9));", "Oracle")]
    [InlineData("m/1_a.sql", "CREATE TABLE [dbo].[t] (id int);", "SQL Server")]
    public void Another_databases_folder_is_skipped_with_a_notice(string path, string sql, string engine)
    {
        var found = new MemoryTree { [path] = sql }.All();

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().Message.ShouldContain($"for {engine}.");
    }

    [Theory]
    [InlineData("m/1_a/migration.sql", "m/migration_lock.toml", "provider = \"mysql\"")]
    [InlineData(
        "m/0000_a.sql",
        "m/meta/_journal.json",
        """{"dialect": "sqlite", "entries": [{"tag": "0000_a", "when": 1}]}"""
    )]
    public void The_tools_own_files_can_name_another_database(string migration, string path, string text) =>
        new MemoryTree(migration) { [path] = text }
            .All()
            .Notices.ShouldHaveSingleItem()
            .File.ShouldBe("m");

    [Theory]
    [InlineData("services/oracle/migrations/1_a.sql", "CREATE TABLE prices (data jsonb);")]
    [InlineData("services/oracle/migrations/1_a.sql", "CREATE TABLE t (id int);")]
    [InlineData("oracle/api/db/migrations/1_a.sql", "CREATE TABLE t (id int);")]
    [InlineData(
        "m/1_a.sql",
        "CREATE TABLE t (auto_increment int, innodb bool, nvarchar text, mergetree int, utf8mb4 int, CHECK (auto_increment > 0));"
    )]
    [InlineData("m/1_a.sql", "ALTER TABLE t ADD COLUMN varchar2 int, ADD auto_increment int;")]
    [InlineData("mysql-sync/migrations/1_a.sql", "")]
    [InlineData("m/1_a.sql", "-- was AUTO_INCREMENT\nCREATE TABLE t (note text DEFAULT 'nvarchar');")]
    public void A_mere_mention_of_another_database_skips_nothing(string path, string sql) =>
        new MemoryTree { [path] = sql }
            .Only()
            .MigrationCount.ShouldBe(1);

    [Fact]
    public void A_slip_into_MySQL_in_a_new_migration_is_still_checked()
    {
        const string Slip = "CREATE TABLE `b` (id int AUTO_INCREMENT);";
        var tree = new MemoryTree { ["m/1_a.sql"] = "CREATE TABLE a (id int);" };

        tree.Changing(("m/2_b.sql", Slip)).Outline().ShouldBe("1_a.sql +2_b.sql");
        tree.With(("m/2_b.sql", Slip)).Only().MigrationCount.ShouldBe(2);
        new MemoryTree { ["m/1_a.sql"] = Slip }
            .Named("m/1_a.sql")
            .Outline()
            .ShouldBe("+1_a.sql");
    }

    [Fact]
    public void A_configured_layout_overrules_the_signs_of_another_database() =>
        new MemoryTree("mysql/1_a.sql")
            .Only("[[history]]\nroot = 'mysql'\nlayout = 'goose'")
            .Tool.Layout.ShouldBe("goose");

    [Fact]
    public void A_configured_root_without_migrations_gets_a_notice() =>
        new MemoryTree("db/1_a.sql").All("[[history]]\nroot = 'bd'").Notices.ShouldHaveSingleItem().Line.ShouldBe(2);
}

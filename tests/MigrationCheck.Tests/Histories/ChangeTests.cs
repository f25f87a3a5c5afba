using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Histories;

public sealed class ChangeTests
{
    private static MemoryTree Flyway =>
        new()
        {
            ["db/V1__a.sql"] = "A",
            ["db/V3__c.sql"] = "C",
            ["db/R__view.sql"] = "V",
            ["other/1_a.sql"] = "",
        };

    [Fact]
    public void A_migration_that_sorts_early_runs_last_and_says_so()
    {
        var history = Flyway.Changing(("db/V2__b.sql", ""), ("db/V4__d.sql", "")).Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("V1__a.sql V3__c.sql @R__view.sql +V2__b.sql +V4__d.sql");
        history
            .Migrations.Select(migration => migration.SortsBefore)
            .ShouldBe([null, null, null, "db/V3__c.sql", null]);
    }

    [Fact]
    public void An_edited_migration_stays_in_place_and_has_both_texts()
    {
        var history = Flyway.Changing(("db/V1__a.sql", "B")).Histories[0];

        history.Outline().ShouldBe("*V1__a.sql V3__c.sql @R__view.sql");
        history.Migrations[0].Load().Statements().ShouldBe(["B"]);
        history.Migrations[0].LoadMerged!().Statements().ShouldBe(["A"]);
    }

    [Fact]
    public void An_edited_repeatable_runs_after_the_new_versions() =>
        Flyway
            .Changing(("db/R__view.sql", "W"), ("db/V4__d.sql", ""))
            .Outline()
            .ShouldBe("V1__a.sql V3__c.sql @R__view.sql +V4__d.sql *@R__view.sql");

    [Fact]
    public void A_rename_to_another_version_removes_one_migration_and_adds_another()
    {
        var history = Flyway.Changing(("db/V3__c.sql", null), ("db/V4__c.sql", "C")).Histories[0];

        history.Outline().ShouldBe("V1__a.sql @R__view.sql +V4__c.sql");
        history.Removed.ShouldBe(["db/V3__c.sql"]);
    }

    [Fact]
    public void A_rename_that_keeps_the_version_changes_nothing() =>
        Flyway.Changing(("db/V3__c.sql", null), ("db/V3__see.sql", "C")).Histories.ShouldBeEmpty();

    [Fact]
    public void A_second_file_with_the_same_number_is_new() =>
        new MemoryTree("m/1_b.sql").Changing(("m/1_a.sql", "A")).Outline().ShouldBe("1_b.sql +1_a.sql");

    [Fact]
    public void Moving_a_whole_history_makes_nothing_new()
    {
        var before = new MemoryTree("old/1_a.sql", "old/2_b.sql");
        FileChange[] changes =
        [
            new("old/1_a.sql", "new/1_a.sql"),
            new("old/2_b.sql", "new/2_b.sql"),
            new(null, "new/3_c.sql"),
        ];

        var history = new HistoryFinder(ProjectConfiguration.Empty)
            .InChange(before, new MemoryTree("new/1_a.sql", "new/2_b.sql", "new/3_c.sql"), changes)
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("1_a.sql 2_b.sql +3_c.sql");
        history.Removed.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("m/1_a/migration.sql", "m/2_b/migration.sql")]
    [InlineData("m/1_a.sql", "README.md")]
    public void A_removed_migration_is_reported_even_when_its_folder_goes(string removed, string kept) =>
        new MemoryTree(removed, kept)
            .Changing((removed, null))
            .Histories.ShouldHaveSingleItem()
            .Removed.ShouldBe([removed]);

    [Theory]
    [InlineData("README.md")]
    [InlineData("m/1_a.down.sql")]
    [InlineData("m/seed.sql")]
    [InlineData("reports/monthly.sql")]
    [InlineData("rails/lib/tasks/20240101000000_add.rb")]
    public void A_change_without_a_migration_has_no_history(string path) =>
        new MemoryTree("m/1_a.up.sql").Changing((path, "X")).Histories.ShouldBeEmpty();

    [Theory]
    [InlineData("m/1_a/migration.sql", "m/2_b/migration.ts")]
    [InlineData("src/main/resources/db/migration/V1__a.sql", "src/main/java/db/migration/V2__B.java")]
    [InlineData("src/main/resources/db/migration/V1__a.sql", "src/main/java/app/migrations/V2__B.java")]
    public void A_new_migration_in_another_language_is_a_new_unknown_step(string merged, string added) =>
        new MemoryTree(merged)
            .Changing((added, ""))
            .Histories.ShouldHaveSingleItem()
            .Migrations.Select(migration => (migration.Kind, migration.State))
            .ShouldBe([(MigrationKind.Versioned, ChangeState.Merged), (MigrationKind.NotSql, ChangeState.Added)]);

    [Fact]
    public void A_new_file_that_the_tool_will_not_run_forbids_an_all_clear() =>
        Flyway
            .Changing(("db/V4_d.sql", ""))
            .Histories.ShouldHaveSingleItem()
            .Gaps.ShouldHaveSingleItem()
            .IsChecked.ShouldBeTrue();

    [Fact]
    public void A_link_in_the_place_of_a_migrations_folder_is_refused() =>
        Should
            .Throw<InputException>(() =>
                new MemoryTree("migrations/1_a/migration.sql").Changing(("migrations/2_b", "/elsewhere"))
            )
            .Message.ShouldStartWith("migrations/2_b: a link");

    [Fact]
    public void A_new_file_that_reveals_the_layout_leaves_the_merged_ones_merged()
    {
        var history = new MemoryTree("m/1-a.sql")
            .Changing(("m/2-b.sql", "-- +migrate Up"))
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("1-a.sql +2-b.sql");
        history.Removed.ShouldBeEmpty();
    }

    [Fact]
    public void A_journal_entry_alone_makes_a_file_run_and_its_time_decides_the_order()
    {
        const string First = """{"tag": "0000_a", "when": 20}""";
        var history = new MemoryTree("d/0000_a.sql", "d/0001_b.sql")
        {
            ["d/meta/_journal.json"] = $$"""{"entries": [{{First}}]}""",
        }
            .Changing(("d/meta/_journal.json", $$"""{"entries": [{{First}}, {"tag": "0001_b", "when": 10}]}"""))
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("0000_a.sql +0001_b.sql");
        history.Migrations[1].SortsBefore.ShouldBe("d/0000_a.sql");
    }

    [Fact]
    public void Reworking_a_Sqitch_change_adds_a_migration_and_edits_none() =>
        new MemoryTree { ["sqitch.plan"] = "a\n@v1", ["deploy/a.sql"] = "old" }
            .Changing(("sqitch.plan", "a\n@v1\na [a@v1]"), ("deploy/a@v1.sql", "old"), ("deploy/a.sql", "new"))
            .Outline()
            .ShouldBe("deploy/a@v1.sql +deploy/a.sql");

    [Fact]
    public void Migrations_merged_since_the_branch_began_are_history() =>
        new HistoryFinder(ProjectConfiguration.Empty)
            .InChange(
                new MemoryTree("m/1_a.sql", "m/2_b.sql"),
                new MemoryTree("m/1_a.sql", "m/3_c.sql"),
                [new(null, "m/3_c.sql")]
            )
            .Outline()
            .ShouldBe("1_a.sql 2_b.sql +3_c.sql");

    [Theory]
    [InlineData("m/{0:D4}_a/migration.sql")]
    [InlineData("m/{0:D4}_a.up.sql")]
    [InlineData("m/V{0}__a.sql")]
    public void A_remote_history_is_fetched_at_once_and_other_roots_not_at_all(string pattern)
    {
        var paths = Enumerable.Range(1, 601).Select(number => string.Format(null, pattern, number)).ToList();
        var before = new MemoryTree([.. paths[..600], "other/1_a.sql"]);

        var history = before.Changing((paths[600], "A")).Histories.ShouldHaveSingleItem();

        history.Migrations.Select(migration => migration.Load()).Count(script => script.Sql.Length == 0).ShouldBe(600);
        before.Requests.ShouldBe(1);
        before.Fetched.ShouldNotContain("other/1_a.sql");
    }
}

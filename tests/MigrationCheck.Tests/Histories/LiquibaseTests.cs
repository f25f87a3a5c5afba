using MigrationCheck.Histories;

namespace MigrationCheck.Tests.Histories;

public sealed class LiquibaseTests
{
    private const string Header = "--liquibase formatted sql\n";

    [Theory]
    [InlineData("db/root.yaml", "")]
    [InlineData("store/all.yaml", "changeLogFile=store/all.yaml")]
    [InlineData(
        "store/all.yaml",
        "# changeLogFile=old.yaml\nsearchPath: store\nliquibase.command.changelog-file: classpath:all.yaml"
    )]
    public void A_changelog_of_any_name_gives_the_order(string changelog, string properties)
    {
        const string Includes = "databaseChangeLog:\n- include: {file: b.sql}\n- include: {file: a.sql}";
        var folder = changelog.Split('/')[0];
        var tree = new MemoryTree($"{folder}/a.sql", $"{folder}/b.sql")
        {
            [changelog] = Includes,
            ["liquibase.properties"] = properties,
        };

        tree.Only().Outline().ShouldBe("b.sql a.sql");
        tree.Changing(($"{folder}/0.sql", ""), (changelog, Includes + "\n- include: {file: 0.sql}"))
            .Outline()
            .ShouldBe("b.sql a.sql +0.sql");
    }

    [Theory]
    [InlineData(
        "db/changelog.xml",
        """
            <databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog">
              <include file="z.sql" relativeToChangelogFile="true"/>
              <!-- <include file="unused.sql" relativeToChangelogFile="true"/> -->
              <changeSet id="1" author="a"><addColumn tableName="t"/><rollback/></changeSet>
              <changeSet id="2" author="a" runOnChange="true"><sqlFile path="classpath:/db/view.sql"/></changeSet>
              <changeSet id="3" author="a" dbms="mysql"><sql>X</sql></changeSet>
              <includeAll path="db/all/"/>
            </databaseChangeLog>
            """
    )]
    [InlineData(
        "db/changelog.yaml",
        """
            databaseChangeLog:
              - include: {file: z.sql, relativeToChangelogFile: true}
              - changeSet: {id: 1, author: a, changes: [{sql: "A"}]}
              - changeSet:
                  id: 2
                  author: a
                  runOnChange: true
                  changes:
                    - sqlFile:
                        path: db/view.sql
              - includeAll:
                  path: db/all
            """
    )]
    [InlineData(
        "db/changelog.json",
        """
            {"databaseChangeLog": [
              {"include": {"file": "db/z.sql"}},
              {"changeSet": {"id": "1", "author": "a", "changes": [{"addColumn": {"tableName": "t"}}]}},
              {"changeSet": {"id": "2", "author": "a", "runAlways": true, "changes": [{"sqlFile": {"path": "db/view.sql"}}]}},
              {"includeAll": {"path": "all", "relativeToChangelogFile": true}}]}
            """
    )]
    public void The_changelog_gives_the_order(string path, string changelog)
    {
        var history = new MemoryTree("db/z.sql", "db/view.sql", "db/unused.sql", "db/all/10.sql", "db/all/2.sql")
        {
            [path] = changelog,
        }.Only();

        history.Outline().ShouldBe($"z.sql {path[3..]} @view.sql all/10.sql all/2.sql");
        history.MigrationCount.ShouldBe(4);
        history.Gaps.ShouldHaveSingleItem().File.ShouldBe("db/unused.sql");
    }

    [Fact]
    public void Includes_reach_into_other_modules_and_never_loop()
    {
        var history = new MemoryTree("core/src/main/resources/core/a.sql")
        {
            ["app/src/main/resources/changelog.xml"] = Changelog("core/changelog.xml", "gone.sql"),
            ["core/src/main/resources/core/changelog.xml"] = Changelog("core/a.sql", "core/changelog.xml"),
            ["app/src/test/resources/changelog-test.xml"] = Changelog("changelog.xml"),
        }.Only();

        history.Outline().ShouldBe("core/src/main/resources/core/a.sql ?changelog.xml");
        history.Migrations[1].Unknown.ShouldBe((3, "it includes gone.sql, which was not found"));
    }

    [Fact]
    public void A_folder_that_no_changelog_reaches_is_listed() =>
        new MemoryTree("changelog/core/a.sql", "changelog/core/functions/f.sql")
        {
            ["changelog/core/master.xml"] = Changelog("a.sql"),
        }
            .Only()
            .Gaps.ShouldHaveSingleItem()
            .File.ShouldBe("changelog/core/functions/f.sql");

    [Fact]
    public void Release_notes_are_no_changelog() =>
        new MemoryTree("db/1_a.sql") { ["changelog.yml"] = "releases: [" }
            .Only()
            .Tool.Layout.ShouldBe("numbered");

    [Fact]
    public void A_broken_changelog_is_refused_with_its_line() =>
        Should
            .Throw<InputException>(() =>
                new MemoryTree("db/a.sql")
                {
                    ["db/changelog.xml"] = "<databaseChangeLog>\n<include></databaseChangeLog>",
                }.All()
            )
            .Message.ShouldStartWith("db/changelog.xml:2: not a valid changelog");

    [Theory]
    [InlineData(
        "--changeset a:1\nA\n--rollback X;\n--changeset a:2 runInTransaction:false\nB; C",
        "Wrapped: A",
        "None: B | C"
    )]
    [InlineData("--changeset a:1 runInTransaction:false splitStatements:false\nA; B", "Implicit: A | B")]
    [InlineData(
        "--changeset a:1 endDelimiter:/\nSELECT 4 /\n2\n/\nSELECT '\n/\n'\n/",
        "Wrapped: SELECT 4 / 2 | SELECT ' / '"
    )]
    [InlineData("--changeset a:1 endDelimiter:\\nGO\nA\ngo\nGOTO", "Wrapped: A | GOTO")]
    [InlineData(
        "--changeset a:1 dbms:mysql,h2\nX\n--changeset a:2 dbms:!h2\nA\n--changeset a:3 ignore:true\nY",
        "Wrapped: A"
    )]
    [InlineData(
        "--changeset a:1\n--preconditions onFail:MARK_RAN\nA\n--changeset a:2\nB\n--changeset a:3 failOnError:false\nC",
        "maybe Wrapped: A",
        "Wrapped: B",
        "maybe Wrapped: C"
    )]
    [InlineData(
        "--changeset a:1\n--ignoreLines:1\nX;\nA;\n--ignoreLines:start\nY;\n--ignoreLines:end\n/* liquibase rollback\nZ;\n*/",
        "Wrapped: A"
    )]
    [InlineData("--property name:table value:users\n--changeset a:1\nDROP TABLE ${table}", "Wrapped: DROP TABLE users")]
    public void Each_changeset_runs_as_its_attributes_say(string text, params string[] units) =>
        Discover.Script("liquibase", Header + text).Units().ShouldBe(units);

    [Fact]
    public void A_changeset_added_to_a_merged_file_is_new_and_the_rest_is_not_edited()
    {
        const string Merged = Header + "--changeset a:1\nA;\n--changeset a:view runOnChange:true\nV1;";
        var history = new MemoryTree { ["db/a.sql"] = Merged, ["db/b.sql"] = Header + "--changeset a:1\nB;" }
            .Changing(("db/a.sql", Merged.Replace("V1", "V2", StringComparison.Ordinal) + "\n\n--changeset a:2\nC;"))
            .Histories.ShouldHaveSingleItem();

        history.Outline().ShouldBe("a.sql b.sql +a.sql");
        history.MigrationCount.ShouldBe(2);
        history
            .Migrations.Select(migration => string.Join(' ', migration.Load().Statements()))
            .ShouldBe(["A V1", "B", "V2 C"]);
    }

    [Fact]
    public void Editing_a_changeset_that_has_run_is_an_edit()
    {
        var migration = new MemoryTree { ["db/a.sql"] = Header + "--changeset a:1\nA;" }
            .Changing(("db/a.sql", Header + "--changeset a:1\nB;"))
            .Histories[0]
            .Migrations.ShouldHaveSingleItem();

        migration.State.ShouldBe(ChangeState.Edited);
        migration.LoadMerged!().Statements().ShouldBe(["A"]);
    }

    [Fact]
    public void Including_a_file_that_was_already_there_makes_it_new() =>
        new MemoryTree("db/a.sql", "db/b.sql") { ["db/changelog.xml"] = Changelog("db/a.sql") }
            .Changing(("db/changelog.xml", Changelog("db/b.sql", "db/a.sql")))
            .Outline()
            .ShouldBe("a.sql +b.sql");

    private static string Changelog(params string[] files) =>
        $"<databaseChangeLog>{string.Concat(files.Select(file => $"\n<include file='{file}'/>"))}</databaseChangeLog>";
}

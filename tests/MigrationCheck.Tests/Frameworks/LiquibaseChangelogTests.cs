using System.Text;
using CsCheck;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Frameworks.Changelogs;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Which changesets are new, where findings point, and what comments acknowledge.</summary>
public sealed class LiquibaseChangelogTests
{
    private const string YamlPath = "db/changelog.yaml";
    private const string Ack = "verify: ack DM-18 the table is empty";
    private const string AckNext = "verify: ack-next DM-18 the table is empty";

    private const string YamlUsers = """
        databaseChangeLog:
          - changeSet: {id: users, author: a, changes: [{sql: "CREATE TABLE users (id int, größe int)"}]}

        """;

    private const string YamlAge = """
          - changeSet:
              id: age
              author: a
              changes:
                - addColumn:
                    tableName: users
                    columns:
                      - column: {name: age, type: int, constraints: {nullable: false}}
        """;

    private static readonly string RequiredRank = RequiredAge.Replace("'age'", "'rank'", StringComparison.Ordinal);

    [Fact]
    public void A_changeset_is_new_wherever_it_is_added() =>
        new MemoryTree { [XmlPath] = Xml(Users) }
            .Changing((XmlPath, Xml(ChangeSet(RequiredAge), Users)))
            .Outline()
            .ShouldBe("changelog.xml +changelog.xml");

    [Theory]
    [InlineData("name='email' type='varchar(50)'", "type=\"varchar(50)\"\n  name=\"email\"")]
    [InlineData("<createTable", "<comment>People</comment><validCheckSum>ANY</validCheckSum><createTable")]
    [InlineData("</changeSet>", "<rollback><dropTable tableName='users'/></rollback></changeSet>")]
    public void Tidying_a_merged_changeset_changes_nothing(string before, string after) =>
        Editing(XmlPath, Xml(Users), Xml(Users.Replace(before, after, StringComparison.Ordinal)))
            .Findings.ShouldBeEmpty();

    [Fact]
    public void Editing_or_removing_a_merged_changeset_is_reported()
    {
        var edited = Users.Replace("50", "60", StringComparison.Ordinal);

        Editing(XmlPath, Xml(Users), Xml(edited)).Open().ShouldHaveSingleItem().ShouldStartWith("DM-36");
        Editing(XmlPath, Xml(Users), Xml()).Open().ShouldHaveSingleItem().ShouldStartWith("DM-36");
    }

    [Fact]
    public void An_edited_changeset_that_runs_on_change_runs_again()
    {
        const string View = "<createView viewName='v' replaceIfExists='true'>SELECT id, email FROM users</createView>";
        var merged = Xml(Users, ChangeSet(View, "runOnChange='true'"));

        Editing(XmlPath, merged, merged.Replace("id, email", "id", StringComparison.Ordinal))
            .Open()
            .ShouldBe(["DM-46 Error 3"]);
    }

    [Fact]
    public void Of_a_named_changelog_only_the_changesets_that_git_does_not_know_are_checked()
    {
        using var project = new TemporaryProject();
        project.Write(XmlPath, Xml(Users, ChangeSet(RequiredAge, id: "old")));
        project.Commit();
        project.Write(XmlPath, Xml(Users, ChangeSet(RequiredAge, id: "old"), ChangeSet(RequiredRank)));

        Check(project.From().InFiles([XmlPath], () => Stream.Null)).Open().ShouldBe(["DM-18 Error 4"]);
        project
            .From()
            .InFiles([XmlPath], () => Stream.Null, asksGit: false)
            .Outline()
            .ShouldBe("+changelog.xml +changelog.xml +changelog.xml");
    }

    [Fact]
    public void Without_git_a_named_changeset_that_runs_on_change_runs_once()
    {
        var view = ChangeSet("<createView viewName='v'>SELECT id FROM users</createView>", "runOnChange='true'");

        Check(new MemoryTree { [XmlPath] = Xml(Users, view) }.Named(XmlPath)).Findings.ShouldBeEmpty();
    }

    [Fact]
    public void A_changelog_counts_once_and_one_that_no_other_includes_is_listed()
    {
        var tree = new MemoryTree
        {
            ["db/master.xml"] = Xml("<include file='db/changes/1.xml'/>"),
            ["db/changes/1.xml"] = Xml(Users, ChangeSet(RequiredAge)),
            ["db/changes/2.xml"] = Xml(ChangeSet(RequiredRank)),
        };

        tree.Only().MigrationCount.ShouldBe(1);
        tree.Only().Gaps.ShouldHaveSingleItem().File.ShouldBe("db/changes/2.xml");
        Check(tree.Named("db/changes/2.xml")).Open().ShouldBe(["DM-18 Error 2"]);
        tree.Named("db/master.xml").Notices.ShouldHaveSingleItem().Message.ShouldStartWith("Skipped");
        Check(tree.Changing(("db/changes/3.xml", Xml(ChangeSet(RequiredRank)))))
            .NotAnalyzed.ShouldHaveSingleItem()
            .Reason.ShouldBe("never run: no changelog includes it");
    }

    [Fact]
    public void Many_changelogs_take_few_requests()
    {
        var tree = new MemoryTree { ["db/master.xml"] = Xml(Users, "<includeAll path='db/changes'/>") };
        for (var i = 0; i < 30; i++)
        {
            tree[$"db/changes/{i}.xml"] = Xml(ChangeSet($"<loadData tableName='users' file='db/{i}.csv'/>"));
            tree[$"db/{i}.csv"] = $"id\n{i}";
        }

        Check(tree.Changing(("db/changes/new.xml", Xml(ChangeSet(RequiredAge))))).Open().ShouldBe(["DM-18 Error 2"]);
        tree.Requests.ShouldBeLessThan(5);
    }

    [Theory]
    [InlineData("<preConditions><dbms type='mysql'/></preConditions>" + Users, "")]
    [InlineData("<changeSet id='1' author='a' dbms='mysql'><sql>SELECT 1</sql></changeSet>", "")]
    [InlineData("<changeSet id='1' author='a'><sql>CREATE TABLE t (a int) ENGINE=InnoDB</sql></changeSet>", "")]
    [InlineData(Users, "changeLogFile: db/changelog.xml\nurl: jdbc:mysql://db/shop")]
    public void A_project_for_another_database_is_skipped(string entries, string properties)
    {
        var found = new MemoryTree { [XmlPath] = Xml(entries), ["liquibase.properties"] = properties }.All();

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().Message.ShouldContain("for MySQL");
    }

    [Fact]
    public void A_changeset_for_another_database_does_not_hide_the_history() =>
        new MemoryTree
        {
            [XmlPath] = Xml(ChangeSet("<sql>CREATE TABLE t (a int) ENGINE=InnoDB</sql>", "dbms='mysql'"), Users),
        }
            .Only()
            .Outline()
            .ShouldBe("changelog.xml");

    [Theory]
    [InlineData("<sql>SELECT 'é' &lt; 'b';\n  <![CDATA[SELECT 1 < 2;\n   DROP TABLE gone]]></sql>", 5, 4)]
    [InlineData("<sql>SELECT '&#233;😀';\r\n\r\n DROP TABLE gone</sql>", 5, 2)]
    [InlineData("\n  <dropTable\n tableName='gone'/>", 4, 3)]
    public void A_finding_points_into_XML(string change, int line, int column)
    {
        var location = Appending(ChangeSet(change)).Findings.ShouldHaveSingleItem().Location;

        (location.Line, location.Column).ShouldBe((line, column));
    }

    [Theory]
    [InlineData("- sql: |\n         SELECT 'é😀';\n\n         DROP TABLE gone", 8, 10)]
    [InlineData("- sql: >-\n         SELECT 1;\n         DROP TABLE gone", 7, 10)]
    [InlineData("- sql: \"SELECT \\\"id\\\" FROM users;\\nDROP TABLE gone\"", 5, 41)]
    [InlineData("- sql: 'SELECT ''a''; DROP TABLE gone'", 5, 28)]
    [InlineData("- dropTable:\n         tableName: gone", 5, 8)]
    public void A_finding_points_into_YAML(string change, int line, int column)
    {
        var edited = $"{YamlUsers}  - changeSet:\n     changes:\n     {change}\n     id: new";

        var location = Editing(YamlPath, YamlUsers, edited).Findings.ShouldHaveSingleItem().Location;

        (location.Line, location.Column).ShouldBe((line, column));
    }

    [Theory]
    [InlineData($"<!-- {Ack} -->", "", "", "DM-18 Error 7")]
    [InlineData("", $"<!-- {Ack} -->", "", "DM-18 Error 7")]
    [InlineData("", $"<!-- {AckNext} -->", "", "DM-18 Error 7")]
    [InlineData("", "", $"<!-- {Ack} -->", "DM-18 Error 5")]
    public void A_comment_in_XML_covers_its_changeset(string before, string within, string last, string open)
    {
        var report = Appending(
            before,
            ChangeSet($"{within}\n{RequiredAge}"),
            last,
            ChangeSet(RequiredRank, id: "last")
        );

        report.Open().ShouldBe([open]);
        report.Notices.ShouldBeEmpty();
    }

    [Fact]
    public void A_comment_above_the_changelog_covers_every_changeset()
    {
        var edited = Xml(Users, ChangeSet("<sql>SELECT 1</sql>", id: "first"), ChangeSet(RequiredAge));

        var report = Editing(XmlPath, Xml(Users), $"<!-- {Ack} -->\n{edited}");

        report.Findings.ShouldHaveSingleItem().AcknowledgedBecause.ShouldBe("the table is empty");
        report.Notices.ShouldBeEmpty();
    }

    [Theory]
    [InlineData($"  # {Ack}\n{YamlAge}")]
    [InlineData($"  # {AckNext}\n{YamlAge}")]
    [InlineData($"{YamlAge} # {Ack}")]
    [InlineData($"{YamlAge}\n# {Ack}\n")]
    public void A_comment_in_YAML_acknowledges(string appended) =>
        Editing(YamlPath, YamlUsers, YamlUsers + appended)
            .Findings.ShouldHaveSingleItem()
            .IsAcknowledged.ShouldBeTrue();

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable.Range(1, 30).Select(i => $"\n  - &a{i} [*a{i - 1}, *a{i - 1}]");
        var tree = new MemoryTree { [YamlPath] = $"databaseChangeLog:\n  - &a0 [x]{string.Concat(levels)}" };

        Should.Throw<InputException>(() => tree.All()).Message.ShouldContain("its aliases repeat too much");
    }

    [Theory]
    [InlineData("01-types.xml")]
    [InlineData("03-rows.xml")]
    [InlineData("04-columns.xml")]
    [InlineData("05-keys.xml")]
    [InlineData("06-sql.xml")]
    [InlineData("07-conditions.xml")]
    [InlineData("08-yaml.yaml")]
    [InlineData("09-json.json")]
    public void A_mangled_changelog_is_analyzed_or_refused_by_name(string sample)
    {
        string[] debris =
        [
            "",
            "",
            "${",
            "${x}",
            "}",
            "'",
            "(",
            ")",
            "\\",
            "é😀",
            "&amp;",
            "\n",
            " ",
            ": ",
            "*a",
            "# verify: ack",
        ];
        var original = File.ReadAllText(Path.Combine(SampleFolder(), "project/changelog/steps", sample));
        var path = "db/changelog" + Path.GetExtension(sample);
        var damage = Gen.Select(Gen.Int[0, original.Length - 20], Gen.Int[0, 6], Gen.Int[0, debris.Length - 1]).Array[
            1,
            3
        ];
        var random = new PCG(stream: 1, seed: 15);
        for (var round = 0; round < 60; round++)
        {
            var text = new StringBuilder(original);
            foreach (var (place, length, kind) in damage.Generate(random, null, out _))
            {
                text.Remove(place, length).Insert(place, debris[kind]);
            }

            var tree = new MemoryTree { [path] = text.ToString() };
            var error = Record.Exception(() =>
                Analyzer.Check(tree.All().Histories, new AnalysisOptions { Audit = true })
            );

            var isClear =
                error is null || (error is InputException && error.Message.StartsWith(path, StringComparison.Ordinal));
            isClear.ShouldBeTrue($"{error}\n{text}");
        }
    }

    [Fact]
    public void The_sample_leaves_its_transactions_where_Liquibase_did()
    {
        var recorded = File.ReadLines(Path.Combine(SampleFolder(), "sent.sql"))
            .Where(line => line.EndsWith("-- in no transaction", StringComparison.Ordinal))
            .Select(line => "None: " + line[..line.IndexOf(" ON ", StringComparison.Ordinal)]);
        var project = Path.Combine(SampleFolder(), "project");
        var tree = new MemoryTree();
        foreach (var file in Directory.EnumerateFiles(project, "*", SearchOption.AllDirectories))
        {
            tree[Path.GetRelativePath(project, file).Replace('\\', '/')] = File.ReadAllText(file);
        }

        var history = tree.Only();
        var ours = history
            .Migrations.SelectMany(migration => migration.Load().Units())
            .Where(unit => unit.StartsWith("None", StringComparison.Ordinal))
            .Select(unit => unit[..unit.IndexOf(" ON ", StringComparison.Ordinal)]);

        ours.ShouldBe(recorded);
        Analyzer
            .Check([history], new AnalysisOptions { Audit = true })
            .Findings.Where(finding => finding.Severity == Severity.Error && finding.Rule != RuleCatalog.NotNullFails)
            .Select(finding => $"{finding.Location.Line} {finding.Message}")
            .ShouldBeEmpty();
    }

    private static string SampleFolder()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MigrationCheck.sln")))
        {
            folder = folder.Parent!;
        }

        return Path.Combine(folder.FullName, "tests", "frameworks", "liquibase");
    }
}

using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Configuration;

public sealed class ProjectConfigurationTests
{
    [Fact]
    public void Versions_severities_and_acknowledgements_become_options()
    {
        var options = Discover
            .Configured(
                """
                pg-version = 15
                rules.dm-34 = "off"
                rules.unique-fails = "error"

                [[acknowledge]]
                rule = "not-null-fails"
                file = './db\2_b.sql'
                target = "users.company"
                reason = "empty in production"
                """
            )
            .Analysis;

        options.PostgresVersion.ShouldBe(15);
        options.Severities.ShouldBe(
            new Dictionary<RuleId, Severity?> { [new RuleId(34)] = null, [new RuleId(30)] = Severity.Error }
        );
        options.Acknowledgements.ShouldBe([
            new StoredAcknowledgement(
                RuleCatalog.Find("DM-18")!,
                "db/2_b.sql",
                "users.company",
                "empty in production",
                ".migration-check.toml",
                5
            ),
        ]);
    }

    [Fact]
    public void A_root_has_its_own_settings_over_the_common_ones()
    {
        var tree = new MemoryTree
        {
            ["a/1.sql"] = "SELECT ${x}, ${y}",
            ["b/1.sql"] = "SELECT ${x}, ${y}",
            ["a/0_dump.sql"] = "A",
            ["all.sql"] = "B",
        };

        var histories = tree.All(
            """
            baseline = "all.sql"
            placeholders = { x = 1, y = 2 }

            [[history]]
            root = "a/"
            baseline = "a/0_dump.sql"
            transaction = true

            [history.placeholders]
            y = "3"
            """
        ).Histories;

        histories.Select(history => history.Baseline!.Load().Statements()[0]).ShouldBe(["A", "B"]);
        histories
            .Select(history => history.Migrations.ShouldHaveSingleItem().Load().Units()[0])
            .ShouldBe(["Wrapped: SELECT 1, 3", "None: SELECT 1, 2"]);
    }

    [Theory]
    [InlineData("\nexlude = []", "2: unknown key 'exlude'. The keys of the file are include, exclude,")]
    [InlineData("\n[rule]\nDM-18 = 'off'", "2: unknown key 'rule'.")]
    [InlineData("include = 'db'", "1: 'include' must be a list")]
    [InlineData("exclude = [\n'a',\n'a/../b']", "3: the pattern 'a/../b' cannot hold '..'.")]
    [InlineData("pg-version = 9", "1: 'pg-version' must be a whole number from 12 to 18")]
    [InlineData("pg-version = 15.2", "1: 'pg-version' must be")]
    [InlineData("baseline = ''", "1: 'baseline' must be a string")]
    [InlineData("rules = 1", "1: [rules] must be a table.")]
    [InlineData("[rules]\nDM-99 = 'off'", "2: unknown rule 'DM-99'.")]
    [InlineData("[rules]\nDM-18 = 'fatal'", "2: the severity of DM-18 must be")]
    [InlineData("[rules]\nDM-18 = 'off'\nnot-null-fails = 'error'", "3: DM-18 already has a severity.")]
    [InlineData("[placeholders]\na.b = 'c'", "2: the placeholder 'a' must be a string.")]
    [InlineData("[history]\nroot = 'db'", "1: write each 'history' as [[history]]")]
    [InlineData("[[history]]\nlayout = 'goose'", "1: [[history]] needs a 'root'.")]
    [InlineData(
        "[[history]]\nroot = 'db'\nlayout = 'geese'",
        "3: unknown layout 'geese'. The layouts are alembic, atlas, dbmate,"
    )]
    [InlineData("[[history]]\nroot = 'db'\ntransaction = 'no'", "3: 'transaction' must be true or false")]
    [InlineData("[[history]]\nroot = 'db'\n[[history]]\nroot = 'db/'", "4: line 2 already configures this root.")]
    [InlineData("[[acknowledge]]\nrule = 'DM-18'\nfile = 'a.sql'", "1: [[acknowledge]] needs a 'reason'.")]
    [InlineData(
        "[[acknowledge]]\nrule = 'DM-18'\nfile = 'a.sql'\nreason = ' '",
        "4: 'reason' must be a string that is not empty."
    )]
    [InlineData("\n\ninclude = [", "3: not valid TOML")]
    [InlineData("baseline = 'a'\nbaseline = 'b'", "2: not valid TOML")]
    public void A_mistake_is_an_error_with_its_line(string toml, string message) =>
        Should
            .Throw<InputException>(() => Discover.Configured(toml))
            .Message.ShouldStartWith($".migration-check.toml:{message}");

    [Fact]
    public void Endless_nesting_is_an_error() =>
        Should
            .Throw<InputException>(() => Discover.Configured("include = " + new string('[', 100_000)))
            .Message.ShouldStartWith(".migration-check.toml:1:");

    [Fact]
    public void The_default_file_is_found_above_the_working_directory_and_its_paths_count_from_there()
    {
        using var project = new TemporaryProject(".git/HEAD", "db/1_a.sql", "db/2_b.sql");
        project.Write(
            ".migration-check.toml",
            "\uFEFFexclude = ['db/2_*']\r\nacknowledge = [{ rule = 'DM-18', file = 'db/1_a.sql', reason = 'known' }]"
        );

        ConfigurationFile
            .Load(null, project.PathOf("db"))
            .Analysis.Acknowledgements.ShouldHaveSingleItem()
            .File.ShouldBe("1_a.sql");
        project.From("db").InFolder(".").Outline().ShouldBe("1_a.sql");
    }

    [Fact]
    public void Only_a_named_file_must_exist()
    {
        using var project = new TemporaryProject();

        ConfigurationFile.Load(null, project.PathOf("")).ShouldBeSameAs(ProjectConfiguration.Empty);
        Should
            .Throw<InputException>(() => ConfigurationFile.Load("ci.toml", project.PathOf("")))
            .Message.ShouldBe("ci.toml: no such file.");
    }

    [Fact]
    public void A_missing_baseline_is_an_error() =>
        Should
            .Throw<InputException>(() => new MemoryTree("m/1.sql").Only("baseline = 'dump.sql'").Baseline!.Load())
            .Message.ShouldStartWith("dump.sql: the configured baseline");
}

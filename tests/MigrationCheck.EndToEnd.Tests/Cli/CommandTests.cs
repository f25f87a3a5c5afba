namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class CommandTests
{
    [Fact]
    public void Audit_checks_every_history()
    {
        using var shop = Shop.With(Shop.Failing)
            .Write($"billing/{Shop.First}", Shop.Users)
            .Write($"billing/{Shop.Second}", Shop.Safe);
        var report = shop.Run("audit", "--format", "json").ShouldExit(1).Json;

        report["histories"]!.AsArray().Select(history => history.At("checked")).ShouldBe(["2", "2"]);
        report.Single("findings").At("file").ShouldBe(Shop.Second);
        shop.Run("audit", "billing").ShouldExit(0);
    }

    [Theory]
    [InlineData("audit")]
    [InlineData("schema")]
    public void Finding_no_migrations_is_no_success(string command)
    {
        using var folder = new Sandbox().Write("readme.txt", "");
        var run = folder.Run(command).ShouldExit(2);

        run.Error.ShouldContain("No PostgreSQL migrations were found");
        run.Output.ShouldBeEmpty();
    }

    [Fact]
    public void Schema_shows_the_state_after_the_last_migration()
    {
        using var shop = Shop.With(
            "ALTER TABLE users RENAME name TO full_name; CREATE TYPE plan AS ENUM ('free', 'paid');"
        );
        var schema = shop.Run("schema", "--format", "json").ShouldExit(0).Json.Single("histories");

        schema.At("tables.0.columns.1.name").ShouldBe("full_name");
        schema.At("enums.0.labels.1").ShouldBe("paid");
        shop.Run("schema")
            .ShouldExit(0)
            .Output.ShouldContain(
                """
                table public.users
                  id         integer  not null
                  full_name  text
                  primary key users_pkey (id)
                """
            );
    }

    [Fact]
    public void Every_listed_rule_can_be_explained()
    {
        using var folder = new Sandbox();
        var table = folder.Run("rules").ShouldExit(0).Output;
        var rules = folder.Run("rules", "--format", "json").ShouldExit(0).Json["rules"]!.AsArray();

        rules.Select(rule => rule.At("rule")).ShouldContain("DM-18");
        table.ShouldMatch("DM-28 .* uncalibrated");
        foreach (var (id, name) in rules.Select(rule => (rule.At("rule")!, rule.At("name")!)))
        {
            var page = File.ReadAllText(Repository.PathOf($"docs/rules/{id}.md"));
            table.ShouldContain($"{id}  {name}");
            folder.Run("explain", name).ShouldExit(0).Output.ShouldStartWith(page.Split('\n')[0]);
            folder.Run("explain", id, "--format", "json").Json.At("page").ShouldBe(page);
        }
    }

    [Theory]
    [InlineData("--help", "Examples:\n  migration-check check ")]
    [InlineData("explain -h", "migration-check explain DM-18")]
    [InlineData("--version", "(PostgreSQL 18.")]
    public void Help_and_version_go_to_standard_output(string arguments, string expected)
    {
        using var folder = new Sandbox();
        folder.Run(arguments.Split(' ')).ShouldExit(0).Output.ShouldContain(expected);
    }

    [Theory]
    [InlineData("", "Valid commands: check, audit, schema, sql, statistics, rules, explain, action, completions.")]
    [InlineData("chek", "no command 'chek'")]
    [InlineData("check --formt json", "no option '--formt'. Valid options: --base, ")]
    [InlineData("check --format xml", "text, json, markdown, github, sarif, gitlab")]
    [InlineData("check --format", "sarif")]
    [InlineData("check --config --verbose", "lacks its value")]
    [InlineData("audit --fail-on info", "error, warning, none")]
    [InlineData("audit --rules DM-99", "DM-18  not-null-fails")]
    [InlineData("audit --rules ,", "names no rule")]
    [InlineData("audit --pg-version 11", "12 to 18")]
    [InlineData("audit --pg-version -1", "12 to 18")]
    [InlineData("audit --config absent.toml", "absent.toml")]
    [InlineData("audit --schema absent.sql", "absent.sql")]
    [InlineData("audit absent", "absent")]
    [InlineData("audit migrations other", "other")]
    [InlineData("check absent.sql", "absent.sql")]
    [InlineData("check @absent.sql", "@absent.sql")]
    [InlineData("check " + Shop.Second + " --base main", "not both")]
    [InlineData("schema --format sarif", "text, json.")]
    [InlineData("explain", "DM-18")]
    [InlineData("explain nulls", "DM-18  not-null-fails")]
    [InlineData("action --fail-on none", "INPUT_")]
    public void Bad_usage_exits_2_and_says_what_is_valid(string arguments, string expected)
    {
        using var shop = Shop.With(Shop.Safe);
        var run = shop.Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ShouldExit(2);

        run.Error.ShouldStartWith("error: ");
        run.Error.ShouldContain(expected);
        run.Error.ShouldNotContain("Exception");
        run.Output.ShouldBeEmpty();
    }
}

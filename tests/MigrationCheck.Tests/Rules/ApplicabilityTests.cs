using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class ApplicabilityTests
{
    private const string Index = "CREATE INDEX ON users (age);";
    private const string Check = "ALTER TABLE users ADD CONSTRAINT adult CHECK (age >= 18);";
    private const string ForeignKey = "ALTER TABLE users ADD CONSTRAINT known FOREIGN KEY (age) REFERENCES teams;";

    [Theory]
    [InlineData(Index, "CREATE INDEX CONCURRENTLY ON users (age);")]
    [InlineData(Check, "NOT VALID;\nALTER TABLE users VALIDATE CONSTRAINT adult;")]
    [InlineData(ForeignKey, "NOT VALID;\nALTER TABLE users VALIDATE CONSTRAINT known;")]
    public void Avoiding_a_lock_is_safe_where_each_statement_commits_on_its_own(string change, string ending)
    {
        var fix = FixOf(RuleCatalog.BlocksWrites, change);

        fix.Text.ShouldEndWith(ending);
        fix.Applicability.ShouldBe(Applicability.Safe);
    }

    [Theory]
    [InlineData(TransactionMode.Wrapped, Index)]
    [InlineData(TransactionMode.Wrapped, Check)]
    [InlineData(TransactionMode.WholeDeploy, Index)]
    [InlineData(TransactionMode.WholeDeploy, Check)]
    [InlineData(TransactionMode.Implicit, $"SELECT 1; {Index}")]
    [InlineData(TransactionMode.Implicit, Check)]
    [InlineData(TransactionMode.None, $"BEGIN; {Index} COMMIT;")]
    [InlineData(TransactionMode.None, $"BEGIN; {Check} COMMIT;")]
    internal void It_is_unsafe_where_statements_share_a_transaction(TransactionMode mode, string change) =>
        FixOf(RuleCatalog.BlocksWrites, change, mode).Applicability.ShouldBe(Applicability.Unsafe);

    [Theory]
    [InlineData(false, Applicability.Safe)]
    [InlineData(true, Applicability.Unsafe)]
    internal void It_is_unsafe_where_the_tool_refuses_to_mix_statements(bool refusesMixing, Applicability expected)
    {
        var tool = new MigrationTool("flyway", "Flyway") { RefusesMixing = refusesMixing };
        var scenario = GivenBase() with { Tool = tool, Transaction = TransactionMode.Automatic };

        // Such a tool leaves out its transaction only for a migration that has a command that needs this.
        var change = $"CREATE INDEX CONCURRENTLY ON users (name); {Index}";

        FixOf(RuleCatalog.BlocksWrites, scenario.Adding(change)).Applicability.ShouldBe(expected);
    }

    [Theory]
    [InlineData($"DO $$ BEGIN {Check} END $$;")]
    [InlineData("DO $$ BEGIN ALTER TABLE users ALTER name SET NOT NULL; END $$;")]
    public void A_lock_in_a_block_has_no_fix(string change) =>
        GivenBase().Adding(change).Findings("DM-34").ShouldHaveSingleItem().Fix.ShouldBeNull();

    [Theory]
    [InlineData("$$", 1)]
    [InlineData("'", 0)]
    public void A_fix_with_a_quote_is_only_written_into_a_body_that_it_does_not_end(string quote, int edits)
    {
        var change = $"DO {quote}BEGIN ALTER TABLE users ALTER name TYPE int USING name::int; END{quote};";

        var finding = GivenBase().Adding(change).Check().Findings.First(found => found.SqlState == "22P02");

        finding.Fix.ShouldNotBeNull().Edits.Count.ShouldBe(edits);
    }

    [Fact]
    public void A_late_default_is_no_fix_where_a_key_would_still_be_built() =>
        GivenBase()
            .Adding("ALTER TABLE users ADD token uuid UNIQUE DEFAULT gen_random_uuid();")
            .Findings("DM-33")
            .ShouldHaveSingleItem()
            .Fix.ShouldBeNull();

    [Fact]
    public void No_one_value_is_offered_for_a_column_that_later_becomes_a_key() =>
        GivenBase()
            .Adding("ALTER TABLE users ALTER email TYPE uuid USING email::uuid; ALTER TABLE users ADD UNIQUE (email);")
            .Check()
            .Findings.First(finding => finding.SqlState == "22P02")
            .Fix.ShouldBeNull();

    [Theory]
    [InlineData("uuid", "'00000000-0000-0000-0000-000000000000'")]
    [InlineData("timestamptz", "now()")]
    [InlineData("mood", "'sad'")]
    public void A_value_that_only_the_author_knows_is_a_gap_that_does_not_parse(string type, string sample)
    {
        var deployed = GivenBase("CREATE TYPE mood AS ENUM ('sad', 'glad');");

        var fix = FixOf(RuleCatalog.NotNullFails, deployed.Adding($"ALTER TABLE users ADD c {type} NOT NULL;"));

        fix.Text.ShouldEndWith("NOT NULL DEFAULT <your value>;");
        fix.Sql.ShouldEndWith($"NOT NULL DEFAULT {sample};");
        fix.Applicability.ShouldBe(Applicability.Unsafe);
        deployed.Adding(fix.Text).RuleIds().ShouldBe("DM-00");
    }

    [Theory]
    [InlineData("events")]
    [InlineData("other.unknown")]
    public void A_key_that_older_servers_may_refuse_as_not_valid_is_unsafe(string table)
    {
        var deployed = GivenBase(
            "CREATE TABLE events (id int, team int) PARTITION BY RANGE (id); "
                + "CREATE TABLE rest PARTITION OF events DEFAULT;"
        );

        var change = deployed.Adding($"ALTER TABLE {table} ADD CONSTRAINT known FOREIGN KEY (team) REFERENCES teams;");

        FixOf(RuleCatalog.BlocksWrites, change).Applicability.ShouldBe(Applicability.Unsafe);
    }

    [Fact]
    public void Leaving_the_validation_to_a_later_migration_is_unsafe() =>
        FixOf(RuleCatalog.ConstraintFails, Check).Applicability.ShouldBe(Applicability.Unsafe);

    [Theory]
    [InlineData("ALTER TABLE users ADD UNIQUE (email);")]
    [InlineData("ALTER TABLE users ALTER name SET NOT NULL;")]
    public void Fixes_that_put_other_statements_in_place_of_the_written_one_are_unsafe(string change) =>
        FixOf(RuleCatalog.BlocksWrites, change).Applicability.ShouldBe(Applicability.Unsafe);

    [Fact]
    public void One_unsafe_part_makes_the_fix_of_the_whole_statement_unsafe() =>
        FixOf(RuleCatalog.BlocksWrites, "ALTER TABLE users ADD CHECK (age >= 18), ALTER name SET NOT NULL;")
            .Applicability.ShouldBe(Applicability.Unsafe);

    private static Fix FixOf(RuleDescriptor rule, string change, TransactionMode mode = TransactionMode.None) =>
        FixOf(rule, (GivenBase() with { Transaction = mode }).Adding(change));

    private static Fix FixOf(RuleDescriptor rule, Scenario scenario) =>
        scenario.Findings(rule.Id.ToString()).ShouldHaveSingleItem().Fix.ShouldNotBeNull();
}

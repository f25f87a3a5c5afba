using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class TransactionRuleTests
{
    private const string Concurrently = "CREATE INDEX CONCURRENTLY ON users (age);";
    private const string AddValue = "ALTER TYPE role ADD VALUE 'bot';";
    private const string UseValue = "UPDATE users SET role = 'bot';";

    [Theory]
    [InlineData(TransactionMode.None, $"SELECT 1; {Concurrently}", 0)]
    [InlineData(TransactionMode.None, $"BEGIN; COMMIT; {Concurrently}", 0)]
    [InlineData(TransactionMode.None, $"DO $$ BEGIN {Concurrently} END $$;", 1)]
    [InlineData(TransactionMode.None, $"DO $$ BEGIN IF random() > 0 THEN {Concurrently} END IF; END $$;", 1)]
    [InlineData(TransactionMode.Implicit, Concurrently, 0)]
    [InlineData(TransactionMode.Implicit, $"COMMIT; {Concurrently}", 1)]
    [InlineData(TransactionMode.Wrapped, "VACUUM users;", 1)]
    [InlineData(TransactionMode.Automatic, Concurrently, 0)]
    [InlineData(TransactionMode.None, AddValue + UseValue, 0)]
    [InlineData(TransactionMode.Implicit, AddValue + UseValue, 1)]
    [InlineData(TransactionMode.Implicit, $"{AddValue} COMMIT; {UseValue}", 0)]
    [InlineData(TransactionMode.Wrapped, $"{AddValue} UPDATE users SET name = 'bot' WHERE role::text = 'bot';", 0)]
    internal void What_may_run_depends_on_the_tools_transaction(TransactionMode mode, string change, int findings) =>
        In(mode).Adding(change).Findings("DM-32").Count.ShouldBe(findings);

    [Theory]
    [InlineData(TransactionMode.Wrapped, 0)]
    [InlineData(TransactionMode.WholeDeploy, 1)]
    internal void One_transaction_may_span_the_migrations_of_a_deploy(TransactionMode mode, int findings) =>
        In(mode).Adding(AddValue, UseValue).Findings("DM-32").Count.ShouldBe(findings);

    [Theory]
    [InlineData(16, 1)]
    [InlineData(17, 0)]
    public void Since_version_17_a_new_types_added_values_can_be_used_at_once(int version, int findings) =>
        (GivenBase() with { Options = new() { PostgresVersion = version } })
            .Adding(
                "BEGIN; CREATE TYPE e AS ENUM ('a'); ALTER TYPE e ADD VALUE 'b'; ALTER TABLE users ADD e e DEFAULT 'b'; COMMIT;"
            )
            .Findings("DM-32")
            .Count.ShouldBe(findings);

    [Fact]
    public void The_fix_has_the_tools_own_marker() =>
        (
            In(TransactionMode.Wrapped) with
            {
                Tool = new("goose", "goose") { NoTransactionMarker = "-- +goose NO TRANSACTION" },
            }
        )
            .Adding("CREATE INDEX ON users (age);")
            .Findings("DM-34")[0]
            .Fix.ShouldNotBeNull()
            .Text.ShouldBe($"-- +goose NO TRANSACTION\n{Concurrently}");

    [Theory]
    [InlineData(TransactionMode.Implicit, false, "ALTER TABLE users ADD CHECK (age > 0);")]
    [InlineData(TransactionMode.Implicit, false, "ALTER TABLE users ALTER name SET NOT NULL;")]
    [InlineData(TransactionMode.Implicit, false, "ALTER TABLE users ADD UNIQUE (email);")]
    [InlineData(TransactionMode.Automatic, false, "ALTER TABLE users ADD UNIQUE (email);")]
    [InlineData(TransactionMode.Wrapped, true, "ALTER TABLE users ADD UNIQUE (email);")]
    internal void Where_a_file_is_one_transaction_a_fix_leaves_its_second_step_to_a_later_one(
        TransactionMode mode,
        bool hasMarker,
        string change
    )
    {
        var tool = new MigrationTool("tool", "the tool")
        {
            NoTransactionMarker = hasMarker ? "-- alone" : null,
            SendsOneQuery = true,
            RefusesMixing = true,
        };
        var fix = (In(mode) with { Tool = tool })
            .Adding(change)
            .Findings("DM-34")
            .ShouldHaveSingleItem()
            .Fix.ShouldNotBeNull()
            .Text;
        fix.ShouldContain("-- In a later migration:");
        (In(hasMarker ? TransactionMode.Implicit : mode) with { Tool = tool })
            .Adding(fix)
            .RuleIds()
            .Split(' ')
            .Intersect(["DM-32", "DM-34"])
            .ShouldBeEmpty();
    }

    [Fact]
    public void A_written_begin_is_left_as_well_as_the_tools_transaction() =>
        (In(TransactionMode.Wrapped) with { Tool = new("goose", "goose") { NoTransactionMarker = "-- alone" } })
            .Adding($"BEGIN; {Concurrently} COMMIT;")
            .Findings("DM-32")[0]
            .Fix.ShouldNotBeNull()
            .Text.ShouldBe($"-- alone\nCOMMIT;\n{Concurrently}\nBEGIN;");

    [Theory]
    [InlineData("", Concurrently, "")]
    [InlineData("", $"SELECT 1; {Concurrently}", "warning users")]
    [InlineData($"SELECT 1; {Concurrently}", $"SELECT 2; {Concurrently}", "")]
    public void A_tool_that_refuses_mixed_migrations_is_taken_to_allow_them_once_one_was_merged(
        string history,
        string change,
        string expected
    ) => (
            Given() with
            {
                Transaction = TransactionMode.Automatic,
                Tool = new("flyway", "Flyway") { RefusesMixing = true },
            }
        ).Merging(Base, history).Adding(change).Summary("DM-32").ShouldBe(expected);

    private static Scenario In(TransactionMode mode) =>
        GivenBase("CREATE TYPE role AS ENUM ('admin'); ALTER TABLE users ADD role role;") with
        {
            Transaction = mode,
        };
}

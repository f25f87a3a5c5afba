using MigrationCheck.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public class UnvalidatedKeyTests
{
    private const string Once = "UPDATE users SET name = 'a';";
    private const string Twice = Once + "UPDATE users SET bio = 'b';";

    [Theory]
    [InlineData(Twice, true, "23503")]
    [InlineData(Twice, false, "")]
    [InlineData(Once, true, "")]
    public void A_second_update_in_one_transaction_finds_old_orphans(string change, bool isWrapped, string states)
    {
        var mode = isWrapped ? TransactionMode.Wrapped : TransactionMode.None;
        var deployed = GivenBase("ALTER TABLE users ADD FOREIGN KEY (age) REFERENCES teams NOT VALID;");

        var findings = (deployed with { Transaction = mode }).Adding(change).Findings("DM-37");

        string.Join(' ', findings.Select(finding => finding.SqlState)).ShouldBe(states);
    }

    [Fact]
    public void Keys_that_differ_in_being_deferrable_each_get_an_index() =>
        GivenBase("CREATE TABLE t (a int NOT NULL, CONSTRAINT late UNIQUE (a) DEFERRABLE, CONSTRAINT soon UNIQUE (a));")
            .Adding("ALTER TABLE t REPLICA IDENTITY USING INDEX soon;")
            .RuleIds()
            .ShouldBe("");
}

using MigrationCheck.Histories;
using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class OnCommitTests
{
    private const string Create = "CREATE TEMP TABLE ids ON COMMIT DROP AS SELECT id FROM users;";
    private const string Use = "UPDATE users SET age = 1 FROM ids WHERE ids.id = users.id;";

    [Theory]
    [InlineData(TransactionMode.None, Create + Use, true)]
    [InlineData(TransactionMode.None, Create + "CREATE INDEX ON ids (id);" + Use, true)]
    [InlineData(TransactionMode.None, "CREATE EXTENSION anything;" + Create + Use, true)]
    [InlineData(TransactionMode.None, "BEGIN;" + Create + "COMMIT;" + Use, true)]
    [InlineData(TransactionMode.None, "BEGIN;" + Create + Use + "COMMIT;", false)]
    [InlineData(TransactionMode.None, "DO $$ BEGIN " + Create + Use + " END $$;", false)]
    [InlineData(TransactionMode.Implicit, Create + Use, false)]
    [InlineData(TransactionMode.Wrapped, Create + Use, false)]
    internal void A_table_lasts_until_its_transaction_commits(TransactionMode mode, string change, bool fails)
    {
        var findings = (GivenBase() with { Transaction = mode }).Adding(change).Check().Findings;

        var missing = findings.Where(finding => finding.SqlState == "42P01").ToList();
        missing.Count.ShouldBe(fails ? 1 : 0);
        missing.ShouldAllBe(finding => finding.Message.Contains("ON COMMIT DROP", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(TransactionMode.None, false)]
    [InlineData(TransactionMode.Wrapped, true)]
    internal void A_commit_deletes_the_rows(TransactionMode mode, bool keepsRows)
    {
        const string Change = """
            CREATE TEMP TABLE ids (id int) ON COMMIT DELETE ROWS;
            INSERT INTO ids VALUES (NULL);
            ALTER TABLE ids ALTER id SET NOT NULL;
            """;

        var findings = (GivenBase() with { Transaction = mode }).Adding(Change).Check().Findings;

        findings.Any(finding => finding.SqlState == "23502").ShouldBe(keepsRows);
    }

    [Theory]
    [InlineData("7.4.0", "", TransactionMode.None)]
    [InlineData("7.4.0", "DO $$ BEGIN END $$;", TransactionMode.Implicit)]
    [InlineData("6.0.0", "", TransactionMode.Implicit)]
    internal void Newer_Prisma_commits_each_statement(string version, string more, TransactionMode expected)
    {
        var tree = new MemoryTree
        {
            ["package.json"] = $$"""{ "devDependencies": { "prisma": "{{version}}" } }""",
            ["prisma/migrations/1_a/migration.sql"] = "",
        };

        var history = tree.Changing(("prisma/migrations/2_b/migration.sql", Create + Use + more)).Histories[0];

        history.Migrations[^1].Load().Sections.ShouldHaveSingleItem().Transaction.ShouldBe(expected);
    }
}

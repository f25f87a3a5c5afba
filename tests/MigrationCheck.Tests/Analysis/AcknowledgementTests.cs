using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Analysis;

public sealed class AcknowledgementTests
{
    [Theory]
    [InlineData("--verify:ack dm-18 it is empty")]
    [InlineData("--  VERIFY :  ACK-NEXT	Not-Null-Fails  it is empty  ")]
    [InlineData("/* verify: ack DM-18: it is empty */")]
    [InlineData("/*\n * Note\n * verify: ack DM-18 - it is empty\n */")]
    public void Case_and_spacing_are_free(string comment) =>
        GivenBase()
            .Adding($"{comment}\nALTER TABLE users ADD c int NOT NULL;")
            .Findings("DM-18")
            .ShouldHaveSingleItem()
            .AcknowledgedBecause.ShouldBe("it is empty");

    [Theory]
    [InlineData("-- verify: ack DM-18", "give a reason")]
    [InlineData("-- verify: ack DM-99 because", "no rule DM-99")]
    [InlineData("-- verify: ack", "names no rule")]
    [InlineData("-- verify: ack DM-17 because", "no finding in this file")]
    [InlineData("-- verify: ack-next DM-18 because", "no finding in the next statement")]
    public void One_without_effect_says_why(string comment, string why) =>
        GivenBase()
            .Adding($"SELECT 1;\n{comment}\nSELECT 2; ALTER TABLE users ADD c int NOT NULL;")
            .Check()
            .ShouldSatisfyAllConditions(
                report => report.Count(Severity.Error).ShouldBe(1),
                report =>
                    report
                        .Notices.ShouldHaveSingleItem()
                        .ShouldSatisfyAllConditions(
                            notice => notice.Line.ShouldBe(2),
                            notice => notice.Message.ShouldContain(why)
                        )
            );

    [Fact]
    public void Inside_a_do_block_it_covers_the_next_statement_there() =>
        GivenBase()
            .Adding(
                "DO $$ BEGIN\n-- verify: ack-next DM-18 empty\nALTER TABLE users ADD a int NOT NULL;\nALTER TABLE users ADD b int NOT NULL; END $$;"
            )
            .Summary("DM-18")
            .ShouldBe("acknowledged users.a, error users.b");

    [Fact]
    public void In_a_function_body_it_is_only_text() =>
        GivenBase()
            .Adding(
                "CREATE FUNCTION f() RETURNS int LANGUAGE sql AS $$\n-- verify: ack DM-18 no\nSELECT 1 $$; ALTER TABLE users ADD c int NOT NULL;"
            )
            .Summary("DM-18")
            .ShouldBe("error users.c");

    [Fact]
    public void It_covers_a_finding_that_is_only_known_when_the_deploy_ends() =>
        GivenBase()
            .Adding("-- verify: ack-next DM-35 unused\nALTER TABLE users RENAME bio TO about;", "SELECT 1;")
            .Summary("DM-35")
            .ShouldBe("acknowledged users.bio");

    [Fact]
    public void The_configuration_can_hold_one_for_a_single_column()
    {
        StoredAcknowledgement For(string target) =>
            new(RuleCatalog.Find("DM-18")!, "db/2.sql", target, "empty", "config.toml", 3);
        var scenario = GivenBase().Adding("ALTER TABLE users ADD a int NOT NULL, ADD b int NOT NULL;") with
        {
            Options = new() { Acknowledgements = [For("users.a"), For("users.z")] },
        };

        scenario.Summary("DM-18").ShouldBe("acknowledged users.a, error users.b");
        scenario.Check().Notices.ShouldHaveSingleItem().File.ShouldBe("config.toml");
    }
}

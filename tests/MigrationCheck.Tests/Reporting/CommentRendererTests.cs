using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.Tests.Reporting;

public sealed class CommentRendererTests
{
    private static readonly CommentContext Unmeasured = new() { Claims = _ => null };

    [Fact]
    public void Advice_that_statements_share_is_given_once()
    {
        var findings = Enumerable
            .Range(1, 3)
            .Select(n =>
                Finding("DM-30", Severity.Warning) with
                {
                    Help = "Merge them.",
                    Fix = Fixes.Showing($"SELECT {n};"),
                    Statement = new(n, n + 1),
                }
            );

        var comment = Render([.. findings], Unmeasured);

        comment.Split("Merge them.").Length.ShouldBe(2);
        comment.ShouldContain(
            "and 2 more. Merge them.\n\n```sql\nSELECT 1;\n```\n\n```sql\nSELECT 2;\n```\n\n```sql\nSELECT 3;\n```"
        );
    }

    [Fact]
    public void A_failure_shows_its_place_fix_preflight_and_how_to_acknowledge()
    {
        var finding = Finding("DM-18", Severity.Error) with
        {
            IsCertain = true,
            Help = "Give it a default.",
            Fix = Fixes.Showing("ALTER TABLE users;"),
            Preflight = "SELECT true;",
        };
        var links = new CommitLinks("https://git.example/acme/shop", "base", "0123456789")
        {
            ChangedPaths = new HashSet<string> { "db/2 b.sql" },
        };

        Render([finding], Unmeasured with { Links = links })
            .ShouldBe(
                """
                <!-- migration-check -->

                ### ❌ A migration will fail on a table that has rows

                1 error, 1 migration checked.

                | File | Line | Finding |
                | --- | --- | --- |
                | `db/2 b.sql` | [3](https://git.example/acme/shop/blob/0123456789/db/2%20b.sql#L3) | ❌ **DM-18** About `users.company` here. |

                **Fix** for [`db/2 b.sql:3`](https://git.example/acme/shop/blob/0123456789/db/2%20b.sql#L3). Give it a default.

                ```sql
                ALTER TABLE users;
                ```

                <details>
                <summary>Would it fail on your database? Run this read-only query</summary>

                ```sql
                SELECT true;
                ```

                </details>

                <details>
                <summary>Intended? How to acknowledge a finding</summary>

                Give the reason in a comment in the migration. `ack` covers the rule in the whole file, `ack-next` only the next statement.

                ```sql
                -- verify: ack DM-18 <reason>
                ```

                </details>

                <sub>Checked by migration-check at 0123456.</sub>

                """
            );
    }

    [Fact]
    public void Sections_come_in_order_of_urgency()
    {
        var comment = Render([
            Revert(1),
            Finding("DM-31") with
            {
                AcknowledgedBecause = "known",
            },
            Finding("DM-35"),
            Finding("DM-34"),
            Finding("DM-29"),
            Finding("DM-30"),
            Finding("DM-01") with
            {
                IsCertain = true,
            },
        ]);

        string[] titles =
        [
            "### ⚠️ A migration will fail\n",
            "#### Will fail (1)",
            "#### May fail (2)",
            "<details>\n<summary>Locks (1)",
            "<details>\n<summary>Destructive changes (1)",
            "<summary>Acknowledged (1)",
            "<summary>Historical context",
        ];
        titles.Select(title => comment.IndexOf(title, StringComparison.Ordinal)).Prepend(0).ShouldBeInOrder();
    }

    [Fact]
    public void A_long_file_name_is_cut_only_where_a_link_holds_it()
    {
        const string File = "db/20240404092234_add_guest_company/migration.sql";
        Finding[] findings = [Finding("DM-18") with { Location = new Location(File, 3, 1) }];
        var context = Unmeasured with { Histories = [new History("db", new MigrationTool("prisma", "Prisma"), [])] };

        Render(findings, context).ShouldContain($"| `{File}` | 3 |");
        Render(findings, context with { Links = new CommitLinks("url", "base", "head") })
            .ShouldContain($"| `20240404092234_add_guest_c…` | [3](url/blob/base/{File}#L3) |");
    }

    [Fact]
    public void A_risk_that_fails_the_check_is_not_hidden() =>
        Render([Finding("DM-34", Severity.Error)]).ShouldContain("<details open>\n<summary>Locks (1)");

    [Fact]
    public void Findings_on_one_statement_show_their_fix_once()
    {
        var first = Finding("DM-18") with { Fix = Fixes.Showing("the fix"), Preflight = "first query" };

        var comment = Render([first, first with { Preflight = "second query" }]);

        comment.Split("the fix").Length.ShouldBe(2);
        comment.ShouldContain("first query\nsecond query");
    }

    [Fact]
    public void Precision_is_quoted_only_for_a_measured_rule()
    {
        var claim = new MeasuredClaim("DM-18", 9, 10, 0, 100, OnMutations: false);
        var context = new CommentContext { Claims = rule => rule == "DM-18" ? claim : null };

        Render([Finding("DM-18")], context).ShouldContain(claim.Sentence);
        Render([Finding("DM-30")], context).ShouldNotContain("precision");
    }

    [Fact]
    public void Precision_is_that_of_the_severity_shown_unless_it_is_configured()
    {
        var context = new CommentContext { Claims = id => new MeasuredClaim(id, 9, 10, 0, 100, OnMutations: false) };

        Render([Finding("DM-18", Severity.Error)], context).ShouldContain("10 DM-18 error findings");
        Render([Finding("DM-18")], context).ShouldContain("10 DM-18 warning findings");
        Render(
                [Finding("DM-18", Severity.Error)],
                context with
                {
                    RulesWithSetSeverity = [RuleCatalog.NotNullFails.Id],
                }
            )
            .ShouldContain("10 DM-18 findings");
    }

    [Fact]
    public void Risks_name_their_first_targets_and_open_in_one_click()
    {
        string[] tables = ["a_b", "a_b", "</summary>@x", "c", "d"];

        var comment = Render([
            .. tables.Select(table =>
                Finding("DM-34") with
                {
                    Target = new Target("public", table),
                    Fix = Fixes.Showing("the fix"),
                }
            ),
        ]);

        comment.ShouldContain(
            "<summary>Locks (5): <code>a_b</code>, <code>&#60;&#47;summary&#62;&#64;x</code>, <code>c</code> and 1 more</summary>"
        );
        comment[..comment.IndexOf("the fix", StringComparison.Ordinal)].Split("<details").Length.ShouldBe(2);
    }

    [Fact]
    public void A_statement_that_fails_and_locks_shows_one_fix()
    {
        var comment = Render([
            Finding("DM-30") with
            {
                Fix = Fixes.Showing("first fix"),
                Statement = new(0, 9),
            },
            Finding("DM-34") with
            {
                Fix = Fixes.Showing("second fix"),
                Statement = new(0, 9),
            },
            Finding("DM-34") with
            {
                Fix = Fixes.Showing("other fix"),
                Statement = new(10, 19),
            },
        ]);

        comment.ShouldContain("first fix");
        comment.ShouldNotContain("second fix");
        comment.ShouldContain("other fix");
    }

    [Fact]
    public void Reverts_on_a_table_with_a_finding_come_first_and_leave_room_for_the_quickest()
    {
        var reverts = Enumerable
            .Range(1, 12)
            .Select(i => Revert(i) with { Target = new Target("public", i > 6 ? "users" : "teams", $"c{i}") });

        Render([Finding("DM-34"), .. reverts])
            .Split('\n')
            .Where(line => line.StartsWith("- `", StringComparison.Ordinal))
            .Select(line => line.Split('`')[1])
            .ShouldBe(["users.c7", "users.c8", "users.c9", "teams.c1", "teams.c2"]);
    }

    [Fact]
    public void Reverts_are_brief_and_leave_an_all_clear_standing()
    {
        var comment = Render([.. Enumerable.Range(1, 12).Select(Revert)]);

        comment.ShouldContain("✅ No problems found");
        comment.ShouldContain("12 earlier NOT NULL reverts (DM-28, uncalibrated)");
        comment.ShouldContain(
            "- `users.company`, after **1 migration and 20 hours**<br>required in `db/1.sql:7`<br>taken back in `db/2 b.sql:3`"
        );
        comment.ShouldContain("Showing 5 of 12.");
    }

    [Theory]
    [InlineData(true, "❔ Not everything could be checked", "- `db/1.sql:4`: dynamic SQL")]
    [InlineData(false, "✅ No problems found", "1 step of the earlier history was not analyzed.")]
    public void Gaps_are_admitted(bool isChecked, string headline, string admission)
    {
        var comment = CommentRenderer.Render(
            Report([]) with
            {
                NotAnalyzed = [new Gap("db/1.sql", 4, "dynamic SQL", isChecked)],
            },
            Unmeasured
        );

        comment.ShouldContain(headline);
        comment.ShouldContain(admission);
    }

    [Theory]
    [InlineData(".migration-check.toml", "db/2 b.sql")]
    [InlineData("ci/checks.toml", "../db/2 b.sql")]
    public void A_tool_that_verifies_checksums_gets_the_other_way_to_acknowledge(string configuration, string file)
    {
        History[] histories = [new("db", new MigrationTool("flyway", "Flyway") { VerifiesChecksums = true }, [])];

        Render([Finding("DM-18")], Unmeasured with { Histories = histories, ConfigurationFile = configuration })
            .ShouldContain($"[[acknowledge]]\nrule = \"DM-18\"\nfile = \"{file}\"\n");
    }

    [Fact]
    public void A_removed_file_is_acknowledged_in_the_configuration()
    {
        History[] histories = [new("db", new MigrationTool("goose", "goose"), []) { Removed = ["db/2 b.sql"] }];

        var comment = Render([Finding("DM-36")], Unmeasured with { Histories = histories });

        comment.ShouldContain("[[acknowledge]]");
        comment.ShouldNotContain("-- verify");
    }

    [Fact]
    public void The_longest_findings_in_every_section_still_fit_with_true_totals()
    {
        var text = new string('|', 3_000);
        string[] rules = ["DM-18", "DM-30", "DM-34", "DM-35", "DM-31"];
        var findings = Enumerable
            .Range(0, 5_000)
            .Select(i =>
                Finding(rules[i % 5]) with
                {
                    Location = new Location($"{text}{i}", 1, 1),
                    Message = text,
                    Fix = Fixes.Showing(text),
                    AcknowledgedBecause = i % 5 == 4 ? text : null,
                }
            );

        var comment = Render(
            [.. findings],
            Unmeasured with
            {
                Links = new CommitLinks("https://git.example/a/b", "base", "head"),
            }
        );

        comment.Length.ShouldBeLessThanOrEqualTo(65_536);
        comment.ShouldContain("4,000 warnings, 1,000 acknowledged findings");
        comment.ShouldContain("of 2,000.");
        comment.Split("<details").Length.ShouldBe(comment.Split("</details>").Length);
    }

    private static Finding Finding(string rule, Severity severity = Severity.Warning) =>
        new(
            RuleCatalog.Find(rule)!,
            severity,
            new Location("db/2 b.sql", 3, 1),
            new Target("public", "users", "company"),
            "About users.company here."
        );

    private static Finding Revert(int migrations) =>
        Finding("DM-28", Severity.Info) with
        {
            Revert = new Revert("db/1.sql", 7, migrations, TimeSpan.FromHours(20 * migrations)),
        };

    private static Report Report(Finding[] findings) =>
        new([new HistorySummary("db", "plain", 2, 1)], findings, [], [], []);

    private static string Render(Finding[] findings, CommentContext? context = null) =>
        CommentRenderer.Render(Report(findings), context ?? Unmeasured);
}

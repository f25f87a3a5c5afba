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
                    Location = new Location("db/2.sql", n, 1),
                }
            );

        var comment = Render([.. findings], Unmeasured);

        comment.Split("Merge them.").Length.ShouldBe(2);
        comment.ShouldContain("lines 1, 2, 3: Merge them.\n\n```sql\nSELECT 1;\nSELECT 2;\nSELECT 3;\n```");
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

                1 error, 1 migration checked. In `db/2 b.sql`:

                | Table | Line | Finding |
                | --- | --- | --- |
                | `users` | [3](https://git.example/acme/shop/blob/0123456789/db/2%20b.sql#L3) | ❌ **DM-18** About `users.company` here. |

                **Fix** for line 3: Give it a default.

                ```sql
                ALTER TABLE users;
                ```

                <details>
                <summary>How to test on your database, or acknowledge</summary>

                **Would it fail on your database?** Run this read-only query:

                ```sql
                SELECT true;
                ```

                **Intended?** Say why in the migration: `-- verify: ack DM-18 <reason>` covers the file, and `ack-next` only the next statement.

                </details>

                <sub>Checked by migration-check at 0123456 against base.</sub>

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
            "**DM-01**",
            "**DM-30**",
            "**DM-34**",
            "**DM-35**",
            "<summary>Acknowledged (1)",
            "<summary>Historical context",
        ];
        titles.Select(title => comment.IndexOf(title, StringComparison.Ordinal)).Prepend(0).ShouldBeInOrder();
    }

    [Fact]
    public void A_file_loses_its_folder_only_where_a_link_holds_it()
    {
        const string File = "db/20240404092234_add_guest_company/migration.sql";
        Finding[] findings = [Finding("DM-18") with { Location = new Location(File, 3, 1) }];
        var context = Unmeasured with { Histories = [new History("db", new MigrationTool("prisma", "Prisma"), [])] };

        Render(findings, context).ShouldContain($"In `{File}`:");
        var linked = Render(findings, context with { Links = new CommitLinks("url", "base", "head") });
        linked.ShouldContain("In `20240404092234_add_guest_company/migration.sql`:");
        linked.ShouldContain($"| [3](url/blob/base/{File}#L3) |");
    }

    [Fact]
    public void With_several_files_each_finding_and_fix_names_its_own()
    {
        var first = Finding("DM-30") with { Help = "Merge them." };

        var comment = Render([first, first with { Location = new Location("db/3.sql", 5, 1) }]);

        comment.ShouldContain("here.<br><sub>`db/2 b.sql`</sub> |");
        comment.ShouldContain("here.<br><sub>`db/3.sql`</sub> |");
        comment.ShouldContain("**Fix** for line 3 of `db/2 b.sql` and line 5 of `db/3.sql`: Merge them.");
    }

    [Theory]
    [InlineData(false, "DM-34", true)]
    [InlineData(true, "DM-34", false)]
    [InlineData(false, "DM-30", false)]
    public void A_long_list_folds_only_risks_that_do_not_fail_the_check(bool isError, string rule, bool folds)
    {
        var severity = isError ? Severity.Error : Severity.Warning;
        var findings = Enumerable
            .Range(1, 12)
            .Select(i => Finding(rule, severity) with { Target = new Target("public", $"t{i}") });

        var beforeFirstFold = Render([.. findings]).Split("<details")[0];

        beforeFirstFold.ShouldContain("`t10`");
        beforeFirstFold.Contains("`t12`", StringComparison.Ordinal).ShouldBe(!folds);
    }

    [Fact]
    public void A_long_list_gives_the_locks_of_a_table_one_row()
    {
        Finding[] Locks(int count) =>
            [
                .. Enumerable
                    .Range(1, count)
                    .Select(i => Finding("DM-34") with { Location = new Location("a.sql", i, 1) }),
            ];

        Render(Locks(11)).ShouldContain("here. Lines 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 lock this table too. |");
        Render(Locks(10)).ShouldNotContain("lock this table too");
    }

    [Fact]
    public void The_locks_of_one_table_do_not_push_out_the_error_of_another()
    {
        var otherError = Finding("DM-18", Severity.Error) with { Target = new Target("public", "teams") };

        var comment = Render([
            Finding("DM-18", Severity.Error),
            .. Enumerable.Repeat(Finding("DM-34"), 50),
            otherError,
        ]);

        comment.ShouldContain("| `teams` |");
        comment.ShouldContain("Showing 40 of 52.");
    }

    [Fact]
    public void A_fix_is_shown_in_its_own_language()
    {
        var fix = Fixes.Showing("add_index :users, :age") with { Language = "ruby" };

        Render([Finding("DM-34") with { Fix = fix }]).ShouldContain("```ruby\nadd_index :users, :age\n```");
    }

    [Fact]
    public void Findings_on_one_statement_show_their_fix_once()
    {
        var first = Finding("DM-18") with { Fix = Fixes.Showing("the fix"), Preflight = "first query" };

        var comment = Render([first, first with { Preflight = "second query" }]);

        comment.Split("the fix").Length.ShouldBe(2);
        comment.ShouldContain("-- DM-18, line 3\nfirst query\n\n-- DM-18, line 3\nsecond query");
    }

    [Fact]
    public void Precision_is_quoted_only_for_a_measured_rule()
    {
        var context = new CommentContext { Claims = label => label == "DM-18 warning" ? Claim(label) : null };

        Render([Finding("DM-18")], context)
            .ShouldContain("On made-up rows, PostgreSQL reproduced 9 of 10 DM-18 warnings in unseen projects.");
        Render([Finding("DM-30")], context).ShouldNotContain("precision");
    }

    [Fact]
    public void Precision_is_that_of_the_severity_shown_unless_it_is_configured()
    {
        var context = new CommentContext { Claims = Claim };
        var configured = context with { RulesWithSetSeverity = [RuleCatalog.NotNullFails.Id] };

        Render([Finding("DM-18", Severity.Error)], context).ShouldContain("10 DM-18 errors");
        Render([Finding("DM-18")], context).ShouldContain("10 DM-18 warnings");
        Render([Finding("DM-18", Severity.Error)], configured).ShouldContain("10 DM-18 findings");
    }

    [Fact]
    public void A_severity_without_a_figure_does_not_borrow_one()
    {
        var context = new CommentContext { Claims = label => label is "DM-17" or "DM-17 error" ? Claim(label) : null };

        Render([Finding("DM-17")], context).ShouldNotContain("precision");
    }

    [Fact]
    public void Figures_from_different_projects_share_the_line_and_say_where_each_is_from()
    {
        var context = new CommentContext
        {
            Claims = label =>
                label == "DM-34 warning" ? Claim(label) with { Projects = "seen projects" } : Claim(label),
        };

        Render([Finding("DM-30"), Finding("DM-31"), Finding("DM-34")], context)
            .ShouldContain(
                "9 of 10 DM-30 warnings and 9 of 10 DM-31 warnings in unseen projects; "
                    + "and 9 of 10 DM-34 warnings in seen projects. So the migration *can* fail"
            );
        Render([Finding("DM-34")], context).ShouldNotContain("*can* fail");
    }

    [Fact]
    public void Names_of_tables_and_files_stay_text()
    {
        const string Name = "</details>|@x\n# y";
        var finding = Finding("DM-34") with
        {
            Target = new Target("public", Name),
            Location = new Location(Name, 1, 1),
            Fix = Fixes.Showing("the fix"),
        };
        var revert = Revert(1) with
        {
            Target = finding.Target,
            Revert = Revert(1).Revert! with { IsOnUntouchedTable = true },
        };

        foreach (var comment in new[] { Render([finding, revert]), Render([finding, Finding("DM-34")]) })
        {
            comment.ShouldContain("<code>&lt;/details&gt;&#124;@&#8203;x # y</code>");
            comment.ShouldNotContain("@x");
            comment.Split("</details>").Length.ShouldBe(2);
        }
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
        comment.ShouldContain("of 4,000.");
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

    private static MeasuredClaim Claim(string label) =>
        new(label, 9, 10, 0, 100, OnMutations: false, "held-out", "unseen projects");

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

using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Tests.Reporting;

public sealed class TextFormatTests
{
    private static readonly RuleDescriptor NotNull = RuleCatalog.Find("DM-18")!;
    private static readonly Report Empty = new([new HistorySummary("db", "flyway", 81, 1)], [], [], [], []);

    [Fact]
    public void Every_part_of_a_report_has_its_place()
    {
        const string Source = "ALTER TABLE t ADD a int NOT NULL, ADD b int NOT NULL;";
        var first = At(Source, "ADD a int NOT NULL") with
        {
            Help = "Add a default.",
            Fix = Fixes.Showing("ALTER TABLE t\n  ADD a int;"),
            Statement = new TextSpan(0, 52),
        };
        var second = first with { Location = At(Source, "ADD b int NOT NULL").Location, Preflight = "SELECT true;" };
        var revert = new Finding(
            RuleCatalog.Find("DM-28")!,
            Severity.Info,
            new Location("db/V7.sql", 2, 1),
            Target.None,
            "t.c was relaxed."
        )
        {
            Revert = new Revert("db/V5.sql", 1, 2, TimeSpan.FromHours(26)),
        };

        Render(
                Empty with
                {
                    Findings = [first, second, first with { AcknowledgedBecause = "the table is empty" }, revert],
                    NotAnalyzed =
                    [
                        new Gap("db/V1.sql", 4, "dynamic SQL"),
                        new Gap("db/V9.sql", 20, "a called function", IsChecked: true),
                    ],
                    Proofs =
                    [
                        new Proof(
                            NotNull,
                            new Location("db/V9.sql", 1, 1),
                            new Target("public", "t", "d"),
                            "t is new."
                        ),
                    ],
                    Notices = [new Notice("mysql", 0, "Skipped.")],
                }
            )
            .ShouldBe(
                """
                error[DM-18]: It fails.
                  --> db/V9.sql:12:15
                   |
                12 | ALTER TABLE t ADD a int NOT NULL, ADD b int NOT NULL;
                   |               ^^^^^^^^^^^^^^^^^^ not-null-fails
                   = help: Add a default.
                   = fix:
                       ALTER TABLE t
                         ADD a int;

                error[DM-18]: It fails.
                  --> db/V9.sql:12:35
                   |
                12 | ALTER TABLE t ADD a int NOT NULL, ADD b int NOT NULL;
                   |                                   ^^^^^^^^^^^^^^^^^^ not-null-fails
                   = help: Add a default.
                   = fix: shown above, with the DM-18 finding on line 12
                   = preflight:
                       SELECT true;

                acknowledged[DM-18]: It fails.
                  --> db/V9.sql:12:15
                   |
                12 | ALTER TABLE t ADD a int NOT NULL, ADD b int NOT NULL;
                   |               ^^^^^^^^^^^^^^^^^^ not-null-fails
                   = reason: the table is empty

                safe[DM-18]: t is new.
                 --> db/V9.sql:1:1

                Historical context (uncalibrated; never fails the check)
                  info[DM-28]: t.c was relaxed.
                    required in db/V5.sql:1
                    reverted in db/V7.sql:2 (2 migrations and 26 hours later)

                Not analyzed
                  - db/V9.sql:20: a called function

                Not analyzed in the history
                  - db/V1.sql:4: dynamic SQL

                Notices
                  - mysql: Skipped.

                Checked 1 of 81 migrations in db (flyway).
                2 errors, 0 warnings, 1 acknowledged; 1 part not analyzed.

                """
            );
    }

    [Theory]
    [InlineData("\t\tADD", "        ADD", 8)]
    [InlineData("\"顧客\" ADD", "\"顧客\" ADD", 7)]
    [InlineData("'😀' ADD", "'😀' ADD", 5)]
    [InlineData("e\u0301 ADD", "e\u0301 ADD", 2)]
    [InlineData("\e[2J ADD", "\\u{1b}[2J ADD", 10)]
    [InlineData("\u202e ADD", "\\u{202e} ADD", 9)]
    [InlineData("##[ ADD", "##\\[ ADD", 5)]
    public void The_caret_stands_under_its_text(string source, string shown, int cells) =>
        Render(Empty with { Findings = [At(source, "ADD")] })
            .ShouldContain($"12 | {shown}\n   | {new string(' ', cells)}^^^ not-null-fails\n");

    [Fact]
    public void A_long_line_is_cut_around_the_caret()
    {
        var lines = Render(
                Empty with
                {
                    Findings = [At($"{new string('a', 5000)} ADD {new string('b', 5000)}", "ADD")],
                }
            )
            .Split('\n');

        lines[3].ShouldMatch(@"^12 \| \.\.\.a{39} ADD b{96}\.\.\.$");
        lines[4].IndexOf('^').ShouldBe(lines[3].IndexOf('A'));
    }

    [Fact]
    public void A_place_beyond_the_kept_text_gets_no_caret() =>
        Render(
                Empty with
                {
                    Findings = [At("ADD", "ADD") with { Location = new Location("a.sql", 1, 900, "SELECT", 3) }],
                }
            )
            .ShouldNotContain("^");

    [Theory]
    [InlineData("::error::x")]
    [InlineData("a\n::error::x")]
    [InlineData("a\r::error::x")]
    [InlineData("a\n\t\u00a0\ufe0f::error::x")]
    [InlineData("a ###[error]x")]
    [InlineData("a #\ufe0f#[error]x")]
    [InlineData("a ##vso[task.complete]")]
    [InlineData("\e]0;title\a\u009b2J\u2028")]
    public void Text_from_a_file_commands_neither_a_runner_nor_a_terminal(string text)
    {
        var finding = new Finding(NotNull, Severity.Error, new Location(text, 1, 1, text, 2), Target.None, text)
        {
            Help = text,
            Fix = Fixes.Showing(text),
            Preflight = text,
        };
        var log = Render(
                new Report(
                    [new HistorySummary(text, text, 1, 1)],
                    [finding, finding with { AcknowledgedBecause = text }],
                    [new Gap(text, 1, text)],
                    [new Proof(NotNull, finding.Location, new Target(text, text), text)],
                    [new Notice(text, 1, text)]
                )
            )
            .Replace("\ufe0f", "");

        log.Split('\n')
            .ShouldAllBe(line =>
                !line.TrimStart().StartsWith("::") && !line.Contains("##[") && !line.Contains("##vso[")
            );
        log.ShouldAllBe(character => character == '\n' || !(char.IsControl(character) || character == '\u2028'));
    }

    [Fact]
    public void A_brief_report_cuts_only_the_gaps_of_the_history()
    {
        var gaps = Enumerable.Range(1, 60).Select(line => new Gap("a.sql", line, "dynamic SQL", IsChecked: line > 30));
        using var output = new StringWriter();
        TextFormat.Write(Empty with { NotAnalyzed = [.. gaps] }, output, brief: true);

        output.ToString().Split("dynamic SQL").Length.ShouldBe(31);
        output.ToString().ShouldContain("Not analyzed in the history: 30 steps, which --verbose lists.");
    }

    [Fact]
    public void A_brief_report_lists_a_few_gaps_of_the_history()
    {
        using var output = new StringWriter();
        TextFormat.Write(Empty with { NotAnalyzed = [new Gap("a.sql", 1, "dynamic SQL")] }, output, brief: true);

        output.ToString().ShouldContain("Not analyzed in the history\n  - a.sql:1: dynamic SQL\n");
    }

    [Fact]
    public void Earlier_reverts_do_not_make_a_report_long()
    {
        var finding = At("ADD", "ADD");
        var revert = finding with { Rule = RuleCatalog.Find("DM-28")!, Severity = Severity.Info };

        Render(Empty with { Findings = [finding, .. Enumerable.Repeat(revert, 30)] })
            .ShouldNotContain("Findings by rule");
    }

    [Fact]
    public void A_long_report_counts_its_findings_by_rule()
    {
        var finding = At("ADD", "ADD");
        Finding[] findings =
        [
            .. Enumerable.Repeat(finding, 20),
            finding with
            {
                Rule = RuleCatalog.Find("DM-00")!,
            },
            finding with
            {
                AcknowledgedBecause = "empty",
            },
        ];

        Render(Empty with { Findings = findings })
            .ShouldContain("Findings by rule\n  - DM-00 syntax-error: 1\n  - DM-18 not-null-fails: 20\n");
    }

    private static Finding At(string source, string marked) =>
        new(
            NotNull,
            Severity.Error,
            new Location("db/V9.sql", 12, source.IndexOf(marked, StringComparison.Ordinal) + 1, source, marked.Length),
            Target.None,
            "It fails."
        );

    private static string Render(Report report)
    {
        using var output = new StringWriter();
        TextFormat.Write(report, output);
        return output.ToString();
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;

namespace MigrationCheck.Tests.Reporting;

public sealed class AnnotationFormatTests
{
    private static readonly Finding Example = new(
        RuleCatalog.Find("DM-18")!,
        Severity.Error,
        new Location("db/2.sql", 3, 19),
        Target.None,
        "It fails."
    );

    [Fact]
    public void Findings_gaps_and_notices_each_become_a_command()
    {
        Finding[] findings =
        [
            Example with
            {
                Severity = Severity.Warning,
            },
            Example with
            {
                Help = "Fill it.",
            },
            Example with
            {
                AcknowledgedBecause = "known",
            },
        ];
        Gap[] gaps = [new("db/1.sql", 1, "old"), new("db/3.ts", 0, "not SQL", IsChecked: true)];

        AnnotationFormat
            .Render(new Report([], findings, gaps, [], [new Notice("", 0, "Skipped a folder.")]))
            .ShouldBe(
                """
                ::error file=db/2.sql,line=3,col=19,title=DM-18 not-null-fails::It fails.%0AFill it.
                ::warning file=db/2.sql,line=3,col=19,title=DM-18 not-null-fails::It fails.
                ::notice file=db/3.ts,title=Not analyzed::not SQL
                ::notice title=migration-check::Skipped a folder.

                """
            );
    }

    [Fact]
    public void Text_from_a_file_stays_inside_its_command()
    {
        var finding = Example with
        {
            Location = new Location("a,line=9::b\n.sql", 1, 1),
            Message = "100%\r\n::notice::x ##[notice]y",
        };

        AnnotationFormat
            .Render(new Report([], [finding], [], [], []))
            .ShouldBe(
                "::error file=a%2Cline=9%3A%3Ab%0A.sql,line=1,col=1,title=DM-18 not-null-fails::100%25\\u{d}%0A::notice::x ##\\[notice]y\n"
            );
    }

    [Fact]
    public void A_cap_keeps_the_certain_failures() =>
        AnnotationFormat
            .Render(
                new Report([], [Example, Example with { IsCertain = true, Message = "Certain." }], [], [], []),
                perLevel: 1
            )
            .ShouldBe("::error file=db/2.sql,line=3,col=19,title=DM-18 not-null-fails::Certain.\n");
}

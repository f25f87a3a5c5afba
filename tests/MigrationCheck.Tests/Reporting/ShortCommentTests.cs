using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Markdown;
using MigrationCheck.Reporting.Text;
using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Reporting;

/// <summary>What the author of an everyday change gets to read.</summary>
public sealed class ShortCommentTests
{
    private const string Routine = """
        ALTER TABLE bookings ADD COLUMN team_id int;
        CREATE INDEX bookings_team_id_idx ON bookings (team_id);
        ALTER TABLE bookings ADD CONSTRAINT bookings_team_id_fkey FOREIGN KEY (team_id) REFERENCES teams (id);
        ALTER TABLE bookings ADD CONSTRAINT bookings_user_id_fkey FOREIGN KEY (user_id) REFERENCES users (id);
        """;

    private static readonly Scenario WithReverts = GivenBase(
        "CREATE TABLE bookings (id int PRIMARY KEY, user_id int); CREATE TABLE calls (a int, b int, c int);",
        "ALTER TABLE calls ALTER a SET NOT NULL, ALTER b SET NOT NULL, ALTER c SET NOT NULL;",
        "ALTER TABLE calls ALTER a DROP NOT NULL, ALTER b DROP NOT NULL, ALTER c DROP NOT NULL;"
    );

    [Fact]
    public void A_column_an_index_and_two_foreign_keys_get_a_short_comment()
    {
        var comment = Comment(WithReverts.Adding(Routine));

        comment.Length.ShouldBeLessThan(2_600);
        Occurrences(comment, "<details").ShouldBe(1);
        Occurrences(comment, "| Finding |").ShouldBe(1);
        Occurrences(comment, "| `bookings` |").ShouldBe(1);
        Occurrences(comment, "Measured precision").ShouldBe(1);
        Occurrences(comment, "made-up rows").ShouldBe(1);
        Occurrences(comment, "*can* fail").ShouldBe(1);
    }

    [Fact]
    public void Findings_on_one_table_stand_together_and_the_most_urgent_table_comes_first()
    {
        var change = GivenBase()
            .Adding(
                "CREATE INDEX ON teams (name);\nCREATE INDEX ON users (age);\nALTER TABLE users ADD a int NOT NULL;"
            );

        var rows = Comment(change).Split('\n').Where(line => line.Contains("**DM-", StringComparison.Ordinal));

        rows.Select(row => string.Join('|', row.Split('|')[1..3]))
            .ShouldBe([" `users` | 3 ", "  | 2 ", " `teams` | 1 "]);
    }

    [Fact]
    public void Reverts_on_tables_that_the_change_does_not_touch_take_one_line()
    {
        const string Line =
            "3 earlier NOT NULL reverts on tables that this change does not touch: calls.a, calls.b and 1 more.";
        var change = WithReverts.Adding("ALTER TABLE users ADD a int;");

        Comment(change).Replace("`", "").ShouldContain(Line);
        Comment(change).ShouldNotContain("<details");
        Text(change, brief: true).ShouldContain(Line);
        Text(change, brief: true).ShouldNotContain("required in");
        Occurrences(Text(change, brief: false), "required in").ShouldBe(3);
    }

    [Theory]
    [InlineData("", "ALTER TABLE calls ADD d int;")]
    [InlineData("", "UPDATE calls SET a = 1;")]
    [InlineData("", "DROP TABLE calls;")]
    [InlineData("ALTER TABLE calls RENAME TO phone_calls;", "ALTER TABLE phone_calls ADD d int;")]
    public void Reverts_on_a_table_that_the_change_touches_are_listed(string merged, string added)
    {
        var change = WithReverts.Merging(merged).Adding(added);

        Occurrences(Comment(change), "required in").ShouldBe(3);
        Occurrences(Text(change, brief: true), "required in").ShouldBe(3);
    }

    [Fact]
    public void An_audit_lists_every_revert()
    {
        var audit = WithReverts with { Options = WithReverts.Options with { Audit = true } };

        Occurrences(Text(audit, brief: true), "required in").ShouldBe(3);
    }

    [Theory]
    [InlineData(10, 500, 10)]
    [InlineData(9, 500, 500)]
    [InlineData(4, 2, 4)]
    public void The_held_out_figure_is_quoted_unless_it_has_too_few_cases(int heldOut, int other, int quoted)
    {
        MeasuredClaim Claim(int judged) => new("DM-18", 0, judged, 0, 1, OnMutations: false, "pool", "projects");

        MeasuredClaims.Choose([Claim(heldOut), Claim(other)], claim => claim.Judged).ShouldBe(Claim(quoted));
    }

    private static int Occurrences(string text, string part) => text.Split(part).Length - 1;

    private static string Comment(Scenario change) => CommentRenderer.Render(change.Check(), new CommentContext());

    private static string Text(Scenario change, bool brief)
    {
        using var output = new StringWriter();
        TextFormat.Write(change.Check(), output, brief: brief);
        return output.ToString();
    }
}

using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Tests.Fixing;

public sealed class EditedFileTests
{
    [Theory]
    [InlineData("utf-8", "")]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-16LE", "\uFEFF")]
    [InlineData("utf-16LE", "")]
    [InlineData("utf-16BE", "\uFEFF")]
    [InlineData("utf-32", "\uFEFF")]
    [InlineData("windows-1252", "")]
    public void It_keeps_the_encoding_the_marks_and_each_line_end(string name, string mark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var file = EditedFile.Of("a.sql", encoding.GetBytes($"{mark}-- é\r/* € */ a\r\nb\nc; -- ü\r\nd\u001A"));

        var edited = file.With([Change(2, 9, 4, 3, "A\nb\nc;\né;"), Change(1, 1, 1, 1, "-- top\n")]);

        edited.ToBytes().ShouldBe(encoding.GetBytes($"{mark}-- top\r-- é\r/* € */ A\r\nb\nc;\r\né; -- ü\r\nd\u001A"));
        edited.CanBeSaved.ShouldBeTrue();
    }

    [Fact]
    public void A_line_that_is_added_after_the_last_ends_as_the_others_do() =>
        EditedFile
            .Of("a.sql", [.. "a\r\nb"u8])
            .With([Change(2, 1, 2, 2, "b\nc")])
            .ToBytes()
            .ShouldBe([.. "a\r\nb\r\nc"u8]);

    [Fact]
    public void A_character_that_the_encoding_lacks_cannot_be_saved() =>
        EditedFile.Of("a.sql", [(byte)'a', 0xE9]).With([Change(1, 1, 1, 2, "名")]).CanBeSaved.ShouldBeFalse();

    [Fact]
    public void The_diff_has_a_hunk_for_each_place_and_cannot_act_on_a_terminal()
    {
        var file = EditedFile.Of("a.sql", [.. "1\n\t2\n::3\n4\e\n5\n6\n7\n8\n9\n10"u8]);

        var diff = new UnifiedDiff(file.With([Change(1, 1, 1, 1, "0\n"), Change(10, 1, 10, 3, "x")]));

        diff.Caveat.ShouldNotBeNull().ShouldContain("cannot be applied");
        Encoding
            .UTF8.GetString(diff.ToBytes())
            .ShouldBe(
                "--- a/a.sql\n+++ b/a.sql\n@@ -1,3 +1,4 @@\n+0\n 1\n \t2\n \\::3\n@@ -7,4 +8,4 @@\n 7\n 8\n 9\n"
                    + "-10\n\\ No newline at end of file\n+x\n\\ No newline at end of file\n"
            );
    }

    [Theory]
    [InlineData("utf-8", "a\r\n", "-a\r\n+b\r\n", true)]
    [InlineData("utf-8", "\uFEFFa\n", "-\uFEFFa\n+\uFEFFb\n", true)]
    [InlineData("utf-8", "a\r", "-a\n+b\n", false)]
    [InlineData("utf-16", "\uFEFFa\r\n", "-a\n+b\n", false)]
    public void The_diff_has_the_saved_bytes_where_git_can_read_them(
        string name,
        string saved,
        string rows,
        bool applies
    )
    {
        var file = EditedFile.Of("a.sql", Encoding.GetEncoding(name).GetBytes(saved));

        var diff = new UnifiedDiff(file.With([Change(1, 1, 1, 2, "b")]));

        Encoding.UTF8.GetString(diff.ToBytes()).ShouldBe($"--- a/a.sql\n+++ b/a.sql\n@@ -1,1 +1,1 @@\n{rows}");
        (diff.Caveat is null).ShouldBe(applies);
    }

    private static Edit Change(int line, int column, int endLine, int endColumn, string text) =>
        new("a.sql", new SourceRange(new SourcePosition(line, column), new SourcePosition(endLine, endColumn)), text);
}

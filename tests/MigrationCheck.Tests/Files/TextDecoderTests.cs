using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Tests.Files;

public sealed class TextDecoderTests
{
    private const string Clean = "-- “café” €\nSELECT 1;\n\nSELECT 2";

    public static TheoryData<int, bool, string> WaysToSave()
    {
        var ways = new TheoryData<int, bool, string>();
        foreach (var lineEnd in (string[])["\n", "\r\n", "\r"])
        {
            foreach (
                var (codePage, hasMark) in ((int, bool)[])
                    [
                        (65001, false),
                        (65001, true),
                        (1200, true),
                        (1200, false),
                        (1201, true),
                        (1201, false),
                        (12000, true),
                        (1252, false),
                    ]
            )
            {
                ways.Add(codePage, hasMark, lineEnd);
            }
        }

        return ways;
    }

    [Theory]
    [MemberData(nameof(WaysToSave))]
    public void Every_way_to_save_a_file_gives_the_same_text(int codePage, bool hasMark, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);

        TextDecoder
            .ToUtf8(
                [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes(Clean.ReplaceLineEndings(lineEnd))],
                "a.sql"
            )
            .ShouldBe(Encoding.UTF8.GetBytes(Clean));
    }

    [Theory]
    [InlineData("")]
    [InlineData("EFBBBF")]
    [InlineData("FFFE")]
    [InlineData("1A")]
    public void An_empty_file_is_empty(string hex) =>
        TextDecoder.ToUtf8(Convert.FromHexString(hex), "a.sql").ShouldBeEmpty();

    [Theory]
    [InlineData("89504E470D0A1A0A0000000D49484452")]
    [InlineData("1F8B0800000000000003")]
    [InlineData("00000000")]
    [InlineData("53454C45435420313B00")]
    [InlineData("0102030405060708")]
    public void A_binary_file_is_refused(string hex) =>
        Should
            .Throw<InputException>(() => TextDecoder.ToUtf8(Convert.FromHexString(hex), "a.sql"))
            .Message.ShouldBe("a.sql: a binary file, not text.");

    [Fact]
    public void A_stray_byte_leaves_the_rest_of_a_UTF8_file_alone() =>
        TextDecoder.ToText([.. "größe "u8, 0x92], "a.sql").ShouldBe("größe ’");

    [Fact]
    public void A_clean_file_is_not_copied()
    {
        var saved = Encoding.UTF8.GetBytes(Clean);

        TextDecoder.ToUtf8(saved, "a.sql").ShouldBeSameAs(saved);
    }
}

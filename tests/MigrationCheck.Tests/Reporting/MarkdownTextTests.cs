using System.Net;
using System.Text.RegularExpressions;
using CsCheck;
using Markdig;
using MigrationCheck.Reporting.Markdown;

namespace MigrationCheck.Tests.Reporting;

/// <summary>Judged by an independent Markdown renderer with GitHub's extensions.</summary>
public sealed partial class MarkdownTextTests
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoLinks()
        .UseEmphasisExtras()
        .Build();

    private static readonly Gen<string> Awkward = Gen.OneOf(
            "a",
            "é",
            "1",
            " ",
            "\n",
            "\r\n",
            "_",
            "__",
            "*",
            "~~",
            "`",
            "```",
            "|",
            "\\",
            "[",
            "](",
            ")",
            "![",
            "<b>",
            "</details>",
            "<!--",
            "&amp;",
            "$",
            "@octocat",
            "#12",
            "GH-3",
            ":tada:",
            "www.example.com",
            "https://example.com"
        )
        .Array[1, 8]
        .Select(string.Concat);

    [Fact]
    public void Any_text_reads_the_same_in_a_table_cell_and_in_a_link() =>
        ForAwkwardText(text =>
        {
            var html = Markdown.ToHtml(
                $"| h | i |\n| --- | --- |\n| ({MarkdownText.Prose(text)}) | [{MarkdownText.Code($"({text})")}](target) |",
                Pipeline
            );

            var cells = Cells().Match(html.Replace("<span>$</span>", "$"));
            cells.Success.ShouldBeTrue(html);
            var expected = $"({text.Replace('\r', ' ').Replace('\n', ' ')})";
            WebUtility.HtmlDecode(cells.Groups["prose"].Value).Replace("\u200B", "").ShouldBe(expected);
            WebUtility.HtmlDecode(cells.Groups["code"].Value).Replace("\u200B", "").ShouldBe(expected);
            Reference().IsMatch(cells.Groups["prose"].Value).ShouldBeFalse(html);
        });

    [Fact]
    public void No_text_leaves_a_code_block() =>
        ForAwkwardText(text =>
            WebUtility
                .HtmlDecode(Markdown.ToHtml(MarkdownText.Block("sql", $"a{text}z") + "\n\nafter", Pipeline))
                .ShouldBe(
                    $"<pre><code class=\"language-sql\">a{text.Replace("\r", "")}z\n</code></pre>\n<p>after</p>\n"
                )
        );

    [Fact]
    public void Ordinary_names_stay_searchable() =>
        MarkdownText
            .Prose("V2__add.sql: user_profiles.first_name (text)")
            .ShouldBe("V2__add.sql: user_profiles.first_name (text)");

    [Fact]
    public void Characters_that_reorder_text_are_replaced() =>
        MarkdownText.Code("a\u202Eb\u0007").ShouldBe("`a\uFFFDb\uFFFD`");

    /// <summary>A seed fixes only the first sample, so that one holds all the texts.</summary>
    private static void ForAwkwardText(Action<string> assert) =>
        Awkward
            .List[2_000]
            .Sample(texts => texts.ForEach(assert), seed: "0N0XIzNsQ0O2", iter: 1, threads: 1, print: _ => "");

    [GeneratedRegex(
        """<td>(?<prose>[^<]*)</td>\n<td><a href="target"><code>(?<code>[^<]*)</code></a></td>\n</tr>\n</tbody>\n</table>\n$"""
    )]
    private static partial Regex Cells();

    /// <summary>What GitHub turns into a mention, an issue link or an emoji in rendered prose.</summary>
    [GeneratedRegex(@"@\w|#\d|GH-\d|:\w+:")]
    private static partial Regex Reference();
}

using System.Text;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>One attempt at a comment: blocks of Markdown, with lists and tables cut at <paramref name="maxRows"/>.</summary>
internal sealed class CommentDraft(CommentContext context, int maxRows)
{
    private const int LongestFileCell = 26;

    private readonly StringBuilder _text = new();

    public CommentContext Context => context;

    public int MaxRows => maxRows;

    public void Add(string block) => _text.Append(_text.Length == 0 ? "" : "\n").Append(block).Append('\n');

    /// <param name="title">HTML; text from the pull request only through <see cref="HtmlCode"/>.</param>
    public void Collapse(string title, Action content, bool open = false)
    {
        Add($"<details{(open ? " open" : "")}>\n<summary>{title}</summary>");
        content();
        Add("</details>");
    }

    public void Table<T>(string[] columns, IReadOnlyList<T> items, Func<T, string[]> cells)
    {
        var shown = items.Take(maxRows).Select(cells).ToList();
        if (shown.Count > 0)
        {
            Add(
                string.Join(
                    '\n',
                    shown
                        .Prepend([.. columns.Select(_ => "---")])
                        .Prepend(columns)
                        .Select(row => $"| {string.Join(" | ", row)} |")
                )
            );
        }

        AdmitRest(shown.Count, items.Count);
    }

    public void List<T>(IReadOnlyList<T> items, Func<T, string> text, int limit)
    {
        var shown = items.Take(Math.Min(limit, maxRows)).Select(item => "- " + text(item)).ToList();
        if (shown.Count > 0)
        {
            Add(string.Join('\n', shown));
        }

        AdmitRest(shown.Count, items.Count);
    }

    /// <summary>A name cannot wrap, so a long one would push the finding out of sight. It is cut where a link holds all of it.</summary>
    public string FileCell(string file) => Code(context.Links is null ? file : Cut(BelowRoot(file), LongestFileCell));

    public string Link(string label, string file, int line) =>
        context.Links is { } links ? $"[{label}]({links.To(file, line)})" : label;

    /// <summary>A linked <c>file:line</c>.</summary>
    public string Place(string file, int line) => Link(Code(FileName(file) + (line > 0 ? $":{line}" : "")), file, line);

    /// <summary>Plain text behind the place that it is about, if there is one.</summary>
    public string Remark(string file, int line, string text) =>
        file.Length == 0 ? $"{Product.Name}: {Prose(text)}" : $"{Place(file, line)}: {Prose(text)}";

    public override string ToString() => _text.ToString();

    /// <summary>Without the folder of its history, when a link holds that and no other history could be meant.</summary>
    private string FileName(string file) => context is { Links: not null, Histories.Count: 1 } ? BelowRoot(file) : file;

    private string BelowRoot(string file) =>
        context.HistoryOf(file) is { } history ? TreePath.Below(history.Root, file) : file;

    private void AdmitRest(int shown, int total)
    {
        if (shown < total)
        {
            Add($"Showing {Number(shown)} of {Number(total)}.");
        }
    }
}

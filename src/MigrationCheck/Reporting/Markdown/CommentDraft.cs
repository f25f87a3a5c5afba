using System.Text;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>One attempt at a comment, with lists and tables cut after <paramref name="maxRows"/> rows.</summary>
internal sealed class CommentDraft(CommentContext context, int maxRows)
{
    private const int MaxFileCellLength = 26;

    private readonly StringBuilder _text = new();

    public CommentContext Context => context;

    public int MaxRows => maxRows;

    /// <summary>Adds a block of Markdown, with an empty line between it and the one before.</summary>
    public void Add(string block)
    {
        if (_text.Length > 0)
        {
            _text.Append('\n');
        }

        _text.Append(block).Append('\n');
    }

    /// <summary>Adds a section that the reader can fold, around whatever <paramref name="addContent"/> adds.</summary>
    /// <param name="title">This is HTML. Pass any text from the pull request through <see cref="HtmlCode"/>.</param>
    public void AddCollapsible(string title, Action addContent, bool open = false)
    {
        var startTag = open ? "<details open>" : "<details>";
        Add($"{startTag}\n<summary>{title}</summary>");
        addContent();
        Add("</details>");
    }

    public void AddTable<T>(string[] headings, IReadOnlyList<T> items, Func<T, string[]> cellsOf)
    {
        var rows = items.Take(maxRows).Select(item => TableRow(cellsOf(item))).ToList();
        if (rows.Count > 0)
        {
            var divider = TableRow(headings.Select(_ => "---"));
            Add(string.Join('\n', [TableRow(headings), divider, .. rows]));
        }

        AddNoteIfCut(rows.Count, items.Count);
    }

    public void AddList<T>(IReadOnlyList<T> items, Func<T, string> textOf, int limit)
    {
        var bullets = items.Take(Math.Min(limit, maxRows)).Select(item => $"- {textOf(item)}").ToList();
        if (bullets.Count > 0)
        {
            Add(string.Join('\n', bullets));
        }

        AddNoteIfCut(bullets.Count, items.Count);
    }

    /// <summary>
    /// A file's name for a table. A name cannot wrap, so a long one would push the finding out of sight. It is
    /// shortened only when the row has a link, which still holds the whole path.
    /// </summary>
    public string FileCell(string file)
    {
        var name = context.Links is null ? file : Cut(PathInHistory(file), MaxFileCellLength);
        return Code(name);
    }

    /// <summary>The label as a link to the line, or the bare label when the comment has no links.</summary>
    public string Link(string label, string file, int line) =>
        context.Links is { } links ? $"[{label}]({links.To(file, line)})" : label;

    /// <summary>A linked <c>file:line</c>.</summary>
    public string Place(string file, int line)
    {
        // The history's folder can be left out when the link holds it and no other history could be meant.
        var isFolderImplied = context.Links is not null && context.Histories.Count == 1;
        var name = isFolderImplied ? PathInHistory(file) : file;
        return Link(Code(FileAndLine(name, line)), file, line);
    }

    /// <summary>Plain text after the place that it is about, or after the program's name if it has no place.</summary>
    public string Remark(string file, int line, string text)
    {
        var subject = file.Length == 0 ? Product.Name : Place(file, line);
        return $"{subject}: {Prose(text)}";
    }

    public override string ToString() => _text.ToString();

    private static string TableRow(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private string PathInHistory(string file) =>
        context.HistoryOf(file) is { } history ? TreePath.Below(history.Root, file) : file;

    private void AddNoteIfCut(int shown, int total)
    {
        if (shown < total)
        {
            Add($"Showing {Number(shown)} of {Number(total)}.");
        }
    }
}

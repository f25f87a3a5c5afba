using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>One attempt at a comment, with lists and tables cut after <paramref name="maxRows"/> rows.</summary>
internal sealed class CommentDraft(CommentContext context, int maxRows)
{
    private readonly StringBuilder _text = new();

    public CommentContext Context => context;

    public int MaxRows => maxRows;

    /// <summary>The file that holds every open finding, and so is named only once; null if there is none.</summary>
    public string? OnlyFile { get; init; }

    /// <summary>The line to show. A finding about a whole file stands on its first line.</summary>
    public static int LineOf(Location location) => Math.Max(location.Line, 1);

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
    /// <param name="title">This is HTML, so it must hold no text from the pull request.</param>
    public void AddCollapsible(string title, Action addContent)
    {
        Add($"<details>\n<summary>{title}</summary>");
        addContent();
        Add("</details>");
    }

    public void AddTable(string[] headings, IReadOnlyList<string[]> rows)
    {
        if (rows.Count > 0)
        {
            var divider = TableRow(headings.Select(_ => "---"));
            Add(string.Join('\n', [TableRow(headings), divider, .. rows.Select(TableRow)]));
        }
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

    public void AddNoteIfCut(int shown, int total)
    {
        if (shown < total)
        {
            Add($"Showing {Number(shown)} of {Number(total)}.");
        }
    }

    /// <summary>A file's name in code type.</summary>
    public string FileName(string file) => Code(ShortPath(file));

    /// <summary>A line's number as a link to it.</summary>
    public string LineLink(Location location) => Link($"{LineOf(location)}", location.File, location.Line);

    /// <summary>The label as a link to the line, or the bare label when the comment has no links.</summary>
    public string Link(string label, string file, int line) =>
        context.Links is { } links ? $"[{label}]({links.To(file, line)})" : label;

    /// <summary>A linked <c>file:line</c>.</summary>
    public string Place(string file, int line) => Link(Code(FileAndLine(ShortPath(file), line)), file, line);

    /// <summary>Plain text after the place that it is about, or after the program's name if it has no place.</summary>
    public string Remark(string file, int line, string text)
    {
        var subject = file.Length == 0 ? Product.Name : Place(file, line);
        return $"{subject}: {Prose(text)}";
    }

    public override string ToString() => _text.ToString();

    private static string TableRow(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private string ShortPath(string file)
    {
        // The history's folder can be left out when a link holds it and no other history could be meant.
        var isFolderImplied = context.Links is not null && context.Histories.Count == 1;
        return isFolderImplied && context.HistoryOf(file) is { } history ? TreePath.Below(history.Root, file) : file;
    }
}

using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Histories.Frameworks.Editing;

/// <summary>Lays out new Ruby or Python like the code around it.</summary>
internal sealed class CodeLines(byte[] text)
{
    /// <summary>The white space before a node; null when other code comes first on its line.</summary>
    public string? IndentationOf(TreeNode node)
    {
        var before = BeforeOnLine(node.Span.Start);
        return string.IsNullOrWhiteSpace(before) ? before : null;
    }

    /// <summary>Whether at most a comment follows the node on its line.</summary>
    public bool EndsLine(TreeNode node) =>
        text.AsSpan(node.Span.End).TrimStart(" \t"u8) is [] or [(byte)'\n' or (byte)'#', ..];

    /// <summary>Where the lines of a node start, apart from the first and the empty ones.</summary>
    public IEnumerable<int> LaterLineStarts(TreeNode node) =>
        Enumerable
            .Range(node.Span.Start + 1, node.Span.Length - 1)
            .Where(offset => text[offset - 1] == '\n' && text[offset] != '\n');

    /// <summary>Adds an argument, on a line of its own if the last one has its own.</summary>
    /// <param name="addedIndentation">What another change puts before each line of the call.</param>
    public CodeChange ArgumentAfter(TreeNode last, string argument, string addedIndentation = "")
    {
        // The line after "where: <<~SQL" belongs to the heredoc.
        var opensHeredoc = last.Descendants().Append(last).Any(node => node.Type == "heredoc_beginning");
        var indentation = opensHeredoc ? null : IndentationOf(last);
        var separator = indentation is null ? " " : $"\n{addedIndentation}{indentation}";
        return CodeChange.Inserting(last.Span.End, $",{separator}{argument}");
    }

    /// <summary>Adds a line to a class, with an empty line after it.</summary>
    /// <param name="heading">What the line goes below.</param>
    /// <param name="member">A member of the class, whose indentation it takes.</param>
    public List<CodeChange>? LineBelow(TreeNode heading, TreeNode member, string line)
    {
        if (!EndsLine(heading) || IndentationOf(member) is not { } indentation)
        {
            return null;
        }

        var nextLine = heading.Span.End + text.AsSpan(heading.Span.End).IndexOf((byte)'\n') + 1;
        var emptyLine = text[nextLine] == '\n' ? "" : "\n";
        return [CodeChange.Inserting(nextLine, $"{indentation}{line}\n{emptyLine}")];
    }

    /// <summary>A part of the file with the changes that lie in it, moved to the left margin.</summary>
    public string Show(TextSpan part, IEnumerable<CodeChange> changes)
    {
        var result = new StringBuilder();
        var copied = part.Start;
        var within = changes.Where(change => part.Start <= change.Part.Start && change.Part.End <= part.End);
        foreach (var change in within.OrderBy(change => change.Part.Start))
        {
            result.Append(Between(copied, change.Part.Start)).Append(change.Text);
            copied = change.Part.End;
        }

        var before = BeforeOnLine(part.Start);
        var margin = before[..^before.TrimStart().Length];
        return result.Append(Between(copied, part.End)).Replace($"\n{margin}", "\n").ToString();
    }

    private string BeforeOnLine(int offset) => Between(text.AsSpan(0, offset).LastIndexOf((byte)'\n') + 1, offset);

    private string Between(int start, int end) => Encoding.UTF8.GetString(text.AsSpan(start..end));
}

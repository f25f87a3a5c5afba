using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>A changeset in formatted SQL, from its <c>--changeset author:id</c> line to the next one.</summary>
internal sealed record ChangeSet(string Id, TextSpan Span, ChangeSetOptions Options)
{
    /// <summary>The comment lines that mean something to Liquibase.</summary>
    public static List<CommentLine> MarkersIn(byte[] text) =>
        CommentLine.Find(text, "liquibase", "changeset", "preconditions", "property", "ignoreLines");

    public static List<ChangeSet> FindAll(byte[] text) => FindAll(MarkersIn(text), text.Length);

    /// <summary>The changesets in order. A file that does not declare itself formatted SQL has none.</summary>
    public static List<ChangeSet> FindAll(List<CommentLine> markers, int textLength)
    {
        if (!markers.Exists(line => line.Begins("liquibase formatted")))
        {
            return [];
        }

        // Going backwards, a changeset's end and its preconditions are known by the time its first line is reached.
        var changeSets = new List<ChangeSet>();
        var end = textLength;
        CommentLine? preconditions = null;
        foreach (var line in Enumerable.Reverse(markers))
        {
            if (line.Begins("preconditions"))
            {
                preconditions = line;
            }
            else if (line.Begins("changeset") && line.Text.Contains(':'))
            {
                changeSets.Add(Create(line, preconditions, end));
                end = line.Span.Start;
                preconditions = null;
            }
        }

        changeSets.Reverse();
        return changeSets;
    }

    private static ChangeSet Create(CommentLine header, CommentLine? preconditions, int end)
    {
        var options = new ChangeSetOptions(name => header.Option(name) ?? preconditions?.Option(name));
        return new ChangeSet(IdOf(header), new TextSpan(header.Span.Start, end), options);
    }

    // The author may hold spaces, and the id may if it is in quotes.
    private static string IdOf(CommentLine header)
    {
        var parts = header.Text["changeset ".Length..].Split(':', 2, StringSplitOptions.TrimEntries);
        var author = parts[0];
        var idAndOptions = parts[1];
        var id = idAndOptions.StartsWith('"') ? idAndOptions.Split('"')[1] : idAndOptions.Split(' ')[0];
        return $"{author}:{id}";
    }
}

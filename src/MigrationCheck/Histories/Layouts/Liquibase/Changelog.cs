using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>A comment in a changelog, without the marks that open and close it.</summary>
internal sealed record ChangelogComment(string Text, int Start);

/// <summary>One file in XML, YAML or JSON.</summary>
/// <param name="Root">Its <c>databaseChangeLog</c>.</param>
/// <param name="Comments">Those that may be acknowledgements.</param>
internal sealed record Changelog(string Path, byte[] Text, ChangelogNode Root, List<ChangelogComment> Comments)
{
    public bool HoldsChangeSets => Root.Children.Exists(IsChangeSet);

    /// <summary>Its properties, includes and changesets in order, also those inside <c>modifyChangeSets</c>.</summary>
    public IEnumerable<ChangelogNode> Entries =>
        Root.Children.SelectMany(node => node.Name == "modifyChangeSets" ? node.Children : [node]);

    /// <summary>
    /// A comment belongs to the changeset that it stands in or before. One above <c>databaseChangeLog</c> belongs to
    /// them all.
    /// </summary>
    public List<CodeComment> CommentsOn(ChangelogNode changeSet)
    {
        var comments = new List<CodeComment>();
        foreach (var (text, start) in Comments)
        {
            if (start < Root.Span.Start)
            {
                comments.Add(new CodeComment(text, start, Root.Span));
            }
            else if (OwnerOf(start) == changeSet)
            {
                comments.Add(new CodeComment(text, start, NextAfter(start, changeSet)));
            }
        }

        return comments;
    }

    private static bool IsChangeSet(ChangelogNode node) => node.Name == "changeSet";

    /// <summary>What <c>ack-next</c> covers: the changeset that follows or, within one, a change.</summary>
    private static TextSpan NextAfter(int offset, ChangelogNode changeSet)
    {
        var change =
            offset < changeSet.Span.Start ? changeSet : changeSet.Children.Find(child => offset < child.Span.End);
        return change?.Span ?? new TextSpan(offset, offset);
    }

    private ChangelogNode? OwnerOf(int offset) =>
        Root.Children.Find(node => IsChangeSet(node) && offset < Lines.EndOf(Text, node.Span.End))
        ?? Root.Children.FindLast(IsChangeSet);
}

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
    private ILookup<ChangelogNode?, ChangelogComment>? _commentsByOwner;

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
        _commentsByOwner ??= Comments.ToLookup(comment => OwnerOf(comment.Start));
        var shared = _commentsByOwner[Root].Select(comment => new CodeComment(comment.Text, comment.Start, Root.Span));
        var own = _commentsByOwner[changeSet]
            .Select(comment => new CodeComment(comment.Text, comment.Start, NextAfter(comment.Start, changeSet)));
        return [.. shared, .. own];
    }

    private static bool IsChangeSet(ChangelogNode node) => node.Name == "changeSet";

    /// <summary>What <c>ack-next</c> covers: the changeset that follows or, within one, a change.</summary>
    private static TextSpan NextAfter(int offset, ChangelogNode changeSet)
    {
        var change =
            offset < changeSet.Span.Start ? changeSet : changeSet.Children.Find(child => offset < child.Span.End);
        return change?.Span ?? new TextSpan(offset, offset);
    }

    private ChangelogNode? OwnerOf(int offset)
    {
        if (offset < Root.Span.Start)
        {
            return Root;
        }

        // A comment at the end of a changeset's last line still belongs to it.
        var lineStart = Text.AsSpan(0, offset).LastIndexOf((byte)'\n') + 1;
        return Root.Children.Find(node =>
            IsChangeSet(node) && node.Span.End > lineStart && !EndsBeforeNext(node, offset)
        ) ?? Root.Children.FindLast(IsChangeSet);
    }

    /// <summary>Whether the offset lies past the changeset, with another element starting on its line.</summary>
    private bool EndsBeforeNext(ChangelogNode changeSet, int offset) =>
        changeSet.Span.End <= offset
        && Root.Children.Exists(node =>
            node.Span.Start >= changeSet.Span.End && node.Span.Start < Lines.EndOf(Text, offset)
        );
}

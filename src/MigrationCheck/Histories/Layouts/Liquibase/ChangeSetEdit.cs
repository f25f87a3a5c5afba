using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>
/// Divides an edited file of formatted SQL into the changesets that have run and those that will. Adding a changeset
/// to a merged file is how Liquibase is used, and so is editing one that runs on change.
/// </summary>
internal static class ChangeSetEdit
{
    /// <param name="shape">Shapes the whole file.</param>
    /// <returns>Null when neither text has changesets.</returns>
    public static SplitEdit? Split(Action<ScriptBuilder> shape, byte[] merged, byte[] edited)
    {
        var before = ChangeSet.FindAll(merged);
        var after = ChangeSet.FindAll(edited);
        if (before.Count == 0 && after.Count == 0)
        {
            return null;
        }

        var oldById = before.DistinctBy(changeSet => changeSet.Id).ToDictionary(changeSet => changeSet.Id);
        var pendingIds = after.Where(WillRun).Select(changeSet => changeSet.Id).ToHashSet();
        var editsApplied = after.Exists(changeSet => !IsPending(changeSet) && IsEdited(changeSet));
        var keptIds = after.Select(changeSet => changeSet.Id).Except(pendingIds).ToHashSet();
        var removesApplied = before.Exists(old => IsGone(old) && !IsPending(old) && !old.Options.RunsAgain);
        return new SplitEdit(
            Kept: ShapeApplied,
            IsKeptEdited: editsApplied || removesApplied,
            Added: pendingIds.Count > 0 ? ShapePending : null
        )
        {
            Replaced = before.Exists(IsReplaced) ? Only(shape, IsReplaced) : null,
        };

        bool IsGone(ChangeSet old) => !keptIds.Contains(old.Id);

        bool IsReplaced(ChangeSet old) => IsGone(old) && (old.Options.RunsAgain || IsPending(old));

        bool WillRun(ChangeSet changeSet) =>
            !oldById.ContainsKey(changeSet.Id)
            || changeSet.Options.RunsAlways
            || (changeSet.Options.RunsAgain && IsEdited(changeSet));

        bool IsEdited(ChangeSet changeSet) =>
            !TextOf(changeSet, edited).SequenceEqual(TextOf(oldById[changeSet.Id], merged));

        bool IsPending(ChangeSet changeSet) => pendingIds.Contains(changeSet.Id);

        void ShapeApplied(ScriptBuilder script) => ShapeOnly(script, shape, changeSet => !IsPending(changeSet));

        void ShapePending(ScriptBuilder script) => ShapeOnly(script, shape, IsPending);
    }

    /// <summary>A shape that leaves only some of a file's changesets.</summary>
    public static Action<ScriptBuilder> Only(Action<ScriptBuilder> shape, Predicate<ChangeSet> keep) =>
        script => ShapeOnly(script, shape, keep);

    // Appending a changeset adds blank lines to the one before it, which is no edit.
    private static ReadOnlySpan<byte> TextOf(ChangeSet changeSet, byte[] file) =>
        changeSet.Span.Of(file).TrimEnd(Lines.BlanksAndBreaks);

    /// <summary>Shapes the whole file, then takes out the changesets that are not to be kept.</summary>
    private static void ShapeOnly(ScriptBuilder script, Action<ScriptBuilder> shape, Predicate<ChangeSet> keep)
    {
        var droppedSpans = ChangeSet
            .FindAll(script.Text)
            .Where(changeSet => !keep(changeSet))
            .Select(changeSet => changeSet.Span)
            .ToHashSet();
        shape(script);
        script.Sections.RemoveAll(section => droppedSpans.Contains(section.Span));
        foreach (var span in droppedSpans)
        {
            script.Blank(span);
        }
    }
}

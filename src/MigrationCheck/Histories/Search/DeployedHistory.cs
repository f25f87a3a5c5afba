using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>A history as an earlier commit has it, for the old versions of its repeatable files.</summary>
internal sealed class DeployedHistory(RootSearch search, FoundHistory history)
{
    private readonly MigrationSource _source = new(search, history);
    private readonly ILookup<string, LayoutStep> _stepsByVersion = history.Steps.ToLookup(step => step.Version);

    /// <summary>Null when the earlier commit does not have the history.</summary>
    public static DeployedHistory? Find(RootSearch earlier, FoundHistory present)
    {
        var sharedFile = present.Steps.Select(step => step.Path).FirstOrDefault(earlier.Files.Has);
        var folder = earlier.Files.FolderAt(sharedFile is null ? present.Root.Path : TreePath.FolderOf(sharedFile));
        if (folder is null || earlier.HistoryOf(folder) is not { } old || old.Layout != present.Layout)
        {
            return null;
        }

        return new DeployedHistory(earlier, old);
    }

    public List<LayoutStep> RepeatableSteps() =>
        history.Steps.FindAll(step => history.Layout.IsRepeatable(step, search.Files));

    public Migration ToMigration(LayoutStep old) => _source.ToMigration(old, ChangeState.Merged);

    public bool Has(LayoutStep step) => _stepsByVersion.Contains(step.Version);

    /// <summary>Whether the step is a part of its file, and was the same then.</summary>
    public bool HasSamePart(LayoutStep step) =>
        !step.IsWholeFile && _stepsByVersion[step.Version].Any(old => old.Fingerprint == step.Fingerprint);

    public bool HasSameText(LayoutStep step, FileIndex presentFiles)
    {
        if (!step.IsWholeFile)
        {
            return HasSamePart(step);
        }

        var text = presentFiles.ReadText(step.Path);
        return _stepsByVersion[step.Version].Any(old => search.Files.ReadText(old.Path).AsSpan().SequenceEqual(text));
    }
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds the settings that name nothing in the repository.</summary>
/// <param name="earlier">The base of a change: removing a migration is acknowledged under its old path.</param>
internal sealed class ConfigurationTypos(ProjectConfiguration configuration, FileIndex files, FileIndex? earlier = null)
{
    /// <summary>Whether the configuration has any of the settings that are looked at.</summary>
    public static bool ArePossible(ProjectConfiguration configuration) =>
        !configuration.Include.IsEmpty
        || configuration.Histories.Count > 0
        || configuration.Analysis.Acknowledgements.Count > 0;

    /// <param name="emptyRoots">Roots that are known to begin no history, even if the folder is there.</param>
    public List<Notice> Find(IEnumerable<HistoryConfiguration> emptyRoots)
    {
        if (!ArePossible(configuration))
        {
            return [];
        }

        return [.. UnmatchedIncludes(), .. UnmatchedRoots(emptyRoots), .. UnmatchedAcknowledgements()];
    }

    private IEnumerable<Notice> UnmatchedIncludes()
    {
        foreach (var pattern in new Settings(configuration, files).UnmatchedIncludes())
        {
            var message = $"The include pattern '{pattern}' matches no file.";
            yield return new Notice(configuration.Path, configuration.IncludeLine, message);
        }
    }

    private IEnumerable<Notice> UnmatchedRoots(IEnumerable<HistoryConfiguration> emptyRoots)
    {
        foreach (var history in configuration.Histories)
        {
            if (emptyRoots.Contains(history) || IsMissing(history.Root))
            {
                yield return new Notice(
                    configuration.Path,
                    history.Line,
                    $"No history has its root at {history.Root}."
                );
            }
        }
    }

    private IEnumerable<Notice> UnmatchedAcknowledgements()
    {
        foreach (var entry in configuration.Analysis.Acknowledgements)
        {
            var isForStandardInput = TreePath.NameOf(entry.File) == LocalHistoryFinder.StandardInputName;
            if (!isForStandardInput && IsMissing(entry.File))
            {
                var message = $"This acknowledgement matches nothing: there is no file {entry.File}.";
                yield return new Notice(entry.DeclaredInFile, entry.DeclaredAtLine, message);
            }
        }
    }

    private bool IsMissing(string shownPath)
    {
        var path = files.Location.ToTree(shownPath);

        // We cannot tell whether a path outside the tree exists.
        var leavesTree = path.Split('/')[0] == "..";
        return !leavesTree && !Holds(files, path) && !Holds(earlier, path);
    }

    private static bool Holds(FileIndex? index, string path) =>
        index is not null && (index.Has(path) || index.FolderAt(path) is not null);
}

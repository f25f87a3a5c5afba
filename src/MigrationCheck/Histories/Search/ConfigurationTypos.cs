using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.Histories.Search;

/// <summary>Finds the settings that name nothing in the repository.</summary>
/// <param name="earlier">The base of a change: removing a migration is acknowledged under its old path.</param>
internal sealed class ConfigurationTypos(ProjectConfiguration configuration, FileIndex files, FileIndex? earlier = null)
{
    public static bool ArePossible(ProjectConfiguration configuration) =>
        !configuration.Include.IsEmpty
        || configuration.Histories.Count > 0
        || configuration.Analysis.Acknowledgements.Count > 0;

    /// <param name="emptyRoots">Roots that are known to begin no history, even if the folder is there.</param>
    public List<Notice> Find(IEnumerable<HistoryConfiguration> emptyRoots) =>
        !ArePossible(configuration)
            ? []
            :
            [
                .. new Settings(configuration, files)
                    .UnmatchedIncludes()
                    .Select(pattern => new Notice(
                        configuration.Path,
                        configuration.IncludeLine,
                        $"The include pattern '{pattern}' matches no file."
                    )),
                .. configuration
                    .Histories.Where(history => emptyRoots.Contains(history) || IsMissing(history.Root))
                    .Select(history => new Notice(
                        configuration.Path,
                        history.Line,
                        $"No history has its root at {history.Root}."
                    )),
                .. configuration
                    .Analysis.Acknowledgements.Where(entry =>
                        TreePath.NameOf(entry.File) != LocalHistoryFinder.StandardInputName && IsMissing(entry.File)
                    )
                    .Select(entry => new Notice(
                        entry.DeclaredInFile,
                        entry.DeclaredAtLine,
                        $"This acknowledgement matches nothing: there is no file {entry.File}."
                    )),
            ];

    private static bool Holds(FileIndex? index, string path) =>
        index is not null && (index.Has(path) || index.FolderAt(path) is not null);

    // Of a path that leaves the tree, nothing is known.
    private bool IsMissing(string shown) =>
        files.Location.ToTree(shown) is var path
        && path.Split('/')[0] != ".."
        && !Holds(files, path)
        && !Holds(earlier, path);
}

using MigrationCheck.Configuration;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Sources;

/// <summary>A project's histories, read from files whose checksum has been checked.</summary>
/// <param name="IsAsPinned">False when the content is not what the record was measured on.</param>
internal sealed record Project(Pin Pin, IReadOnlyList<History> Histories, bool IsAsPinned)
{
    /// <summary>The number of migrations.</summary>
    public int Size => Histories.Sum(history => history.Migrations.Count);

    /// <summary>Reads the histories in any folder, as the program itself would.</summary>
    /// <param name="like">The pinned project whose stand-ins, roles and search path it gets, if any.</param>
    public static Project InFolder(string path, Pin? like)
    {
        if (!Directory.Exists(path))
        {
            throw new InputException($"--dir: the folder {path} does not exist.");
        }

        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        var histories = HistoriesIn(folder.FullName);

        if (histories.Count == 0)
        {
            throw new InputException($"--dir: no migrations were found in {path}.");
        }

        var bare = new Pin(Name: "", Set: "", Url: "", Commit: "", Roots: [], Licence: "", Sha256: "");
        var pin = (like ?? bare) with { Name = folder.Name, Set = "unpinned" };
        return new Project(pin, histories, IsAsPinned: false);
    }

    /// <exception cref="InputException">The folder does not hold the pinned content.</exception>
    public static Project Open(Pin pin, string folder)
    {
        var tree = new CorpusTree(folder, pin);
        var checksum = tree.Checksum;
        var isAsPinned = checksum == pin.Sha256;

        // Where the measured copy is known to depart from its commit, a fetch cannot match it.
        var mayDiffer = pin.Provenance is not null;
        if (!isAsPinned && !mayDiffer)
        {
            throw new InputException(
                $"{pin.Name}: the files in {folder} have checksum {checksum}, "
                    + $"and corpus/pins.json expects {pin.Sha256}."
            );
        }

        var finder = new HistoryFinder(ProjectConfiguration.Empty with { Placeholders = pin.Placeholders });
        return new Project(pin, finder.InTree(tree).Histories, isAsPinned);
    }

    // Names and files above the folder can tell its layout, so the tree begins higher up.
    private static IReadOnlyList<History> HistoriesIn(string folder)
    {
        var repository = WorkingTree.FindRepository(folder);
        var top = repository ?? Path.GetPathRoot(folder)!;
        var location = new TreeLocation(top, folder);
        var finder = new HistoryFinder(ConfigurationFile.Load(file: null, folder), location);
        var tree = new WorkingTree(top, boundary: repository ?? folder, location);
        return finder.InTree(tree, TreePath.Between(top, folder)).Histories;
    }
}

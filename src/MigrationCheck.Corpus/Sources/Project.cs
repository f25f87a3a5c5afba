using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Sources;

/// <summary>A project's histories, read from files whose checksum has been checked.</summary>
/// <param name="IsAsPinned">False when the content is not what the record was measured on.</param>
internal sealed record Project(Pin Pin, IReadOnlyList<History> Histories, bool IsAsPinned)
{
    /// <summary>The number of migrations.</summary>
    public int Size => Histories.Sum(history => history.Migrations.Count);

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
}

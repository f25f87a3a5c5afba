using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Sources;

/// <summary>A project's files, found and checked.</summary>
/// <param name="IsAsPinned">False when the content is not what the record was measured on.</param>
internal sealed record Project(Pin Pin, IReadOnlyList<History> Histories, bool IsAsPinned)
{
    public int Size => Histories.Sum(history => history.Migrations.Count);

    /// <exception cref="InputException">The folder does not hold the pinned content.</exception>
    public static Project Open(Pin pin, string folder)
    {
        var tree = new CorpusTree(folder, pin);
        var checksum = tree.Checksum;

        // Where the measured copy is known to depart from its commit, a fetch cannot match it.
        return checksum == pin.Sha256 || pin.Provenance is not null
            ? new Project(
                pin,
                new HistoryFinder(ProjectConfiguration.Empty with { Placeholders = pin.Placeholders })
                    .InTree(tree)
                    .Histories,
                checksum == pin.Sha256
            )
            : throw new InputException(
                $"{pin.Name}: the files in {folder} have checksum {checksum}, and corpus/pins.json expects {pin.Sha256}."
            );
    }
}

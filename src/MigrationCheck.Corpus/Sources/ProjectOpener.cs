using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Sources;

/// <summary>Gets the files of pinned projects.</summary>
/// <param name="from">The folder that holds a copy of each project; null to fetch them.</param>
internal sealed class ProjectOpener(CorpusFolder corpus, string? from, TextWriter progress)
{
    /// <summary>Opens the project, with a warning if its files are not those that were measured.</summary>
    public Project Open(Pin pin)
    {
        var project = Project.Open(pin, FolderOf(pin));
        if (!project.IsAsPinned)
        {
            progress.WriteLine($"warning: {Difference(pin)}");
        }

        return project;
    }

    /// <exception cref="InputException">Its files are not those that were measured.</exception>
    public Project OpenAsPinned(Pin pin)
    {
        var project = Project.Open(pin, FolderOf(pin));
        return project.IsAsPinned ? project : throw new InputException(Difference(pin));
    }

    /// <summary>Returns null for a project whose measured files cannot be had, and whose verdicts are kept.</summary>
    public Project? OpenToRecord(Pin pin)
    {
        string folder;
        try
        {
            folder = FolderOf(pin);
        }
        catch (InputException error) when (corpus.HasRecord(pin.Name))
        {
            return KeepStored(pin, error.Message);
        }

        var project = Project.Open(pin, folder);
        if (project.IsAsPinned)
        {
            return project;
        }

        return corpus.HasRecord(pin.Name)
            ? KeepStored(pin, Difference(pin))
            : throw new InputException(Difference(pin));
    }

    private static string Difference(Pin pin) =>
        $"{pin.Name}: these files are not the copy that the record was measured on, "
        + $"so the figures may differ. {pin.Provenance}";

    private Project? KeepStored(Pin pin, string cause)
    {
        progress.WriteLine($"warning: Keeping the stored verdicts of {pin.Name}. {cause}");
        return null;
    }

    private string FolderOf(Pin pin)
    {
        if (from is not null)
        {
            return Path.Combine(from, pin.Name);
        }

        progress.WriteLine($"Getting {pin.Name} at {pin.ShortCommit()}");
        return SparseFetch.Get(pin, cache: Path.Combine(corpus.Repository, "artifacts", "corpus"));
    }
}

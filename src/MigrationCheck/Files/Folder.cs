namespace MigrationCheck.Files;

/// <summary>A folder of a <see cref="FileIndex"/>. Its files and subfolders are in ordinal order of name.</summary>
internal sealed class Folder(FileIndex index, Folder? parent, string name)
{
    private readonly List<string> _files = [];
    private readonly List<Folder> _folders = [];
    private Dictionary<string, Folder>? _foldersByName;
    private Dictionary<string, bool>? _answers;
    private bool _isListed;

    public FileIndex Index { get; } = index;

    public Folder? Parent { get; } = parent;

    public string Name { get; } = name;

    public string Path { get; } = parent is null ? "" : TreePath.Join(parent.Path, name);

    /// <summary>The names of the files directly in this folder.</summary>
    public List<string> Files
    {
        get
        {
            EnsureListed();
            return _files;
        }
    }

    public List<Folder> Folders
    {
        get
        {
            EnsureListed();
            return _folders;
        }
    }

    /// <summary>Searches do not enter a linked folder, which could lead in a circle.</summary>
    public bool IsLink => Index.Disk is { } disk && disk.IsLink(Path);

    public string PathOf(string file) => TreePath.Join(Path, file);

    public bool IsNamed(string text) => Name.Equals(text, StringComparison.OrdinalIgnoreCase);

    public bool Has(string file) => Files.BinarySearch(file, StringComparer.Ordinal) >= 0;

    /// <summary>The path of the file with this name in any letter case.</summary>
    public string? Find(string file)
    {
        foreach (var candidate in Files)
        {
            if (candidate.Equals(file, StringComparison.OrdinalIgnoreCase))
            {
                return PathOf(candidate);
            }
        }

        return null;
    }

    public Folder? Child(string folder)
    {
        EnsureListed();
        return _foldersByName?.GetValueOrDefault(folder);
    }

    /// <summary>Runs a test once, for questions that each of thousands of subfolders asks about this one.</summary>
    public bool CachedAnswer(string question, Func<Folder, bool> test)
    {
        _answers ??= [];
        if (!_answers.TryGetValue(question, out var answer))
        {
            answer = test(this);
            _answers[question] = answer;
        }

        return answer;
    }

    /// <summary>This folder, then up to <paramref name="levels"/> of those above it, nearest first.</summary>
    public IEnumerable<Folder> Upwards(int levels = 5)
    {
        var folder = this;
        for (var level = 0; level <= levels && folder is not null; level++)
        {
            yield return folder;
            folder = folder.Parent;
        }
    }

    /// <summary>This folder and those below it, parents first.</summary>
    public List<Folder> Downwards(Func<Folder, bool> enter)
    {
        List<Folder> found = [this];
        for (var i = 0; i < found.Count; i++)
        {
            foreach (var child in found[i].Folders)
            {
                if (enter(child) && !child.IsLink)
                {
                    found.Add(child);
                }
            }
        }

        return found;
    }

    /// <summary>Adds a file while the index is built.</summary>
    public void AddFile(string file) => _files.Add(file);

    /// <summary>Adds a subfolder while the index is built, or returns the one that has this name.</summary>
    public Folder AddFolder(string folder)
    {
        _foldersByName ??= new(StringComparer.Ordinal);
        if (!_foldersByName.TryGetValue(folder, out var child))
        {
            child = new Folder(Index, parent: this, folder);
            _foldersByName[folder] = child;
            _folders.Add(child);
        }

        return child;
    }

    /// <summary>On first use, reads the entries from disk if the tree is there, and sorts them.</summary>
    private void EnsureListed()
    {
        if (_isListed)
        {
            return;
        }

        _isListed = true;
        if (Index.Disk is { } disk)
        {
            List<string> folderNames = [];
            disk.List(Path, _files, folderNames);
            foreach (var folderName in folderNames)
            {
                AddFolder(folderName);
            }
        }

        _files.Sort(StringComparer.Ordinal);
        _folders.Sort((first, second) => string.CompareOrdinal(first.Name, second.Name));
    }
}

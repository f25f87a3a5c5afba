using System.Collections.Concurrent;
using System.IO.Enumeration;

namespace MigrationCheck.Files;

/// <summary>The files under a directory on disk. Folders are listed only when asked for.</summary>
internal sealed class WorkingTree : IFileTree
{
    // From this many entries on, listing a folder again costs less than asking of each entry whether it is a link.
    private const int ManyEntries = 8;
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };
    private static readonly EnumerationOptions WithoutLinks = new() { AttributesToSkip = FileAttributes.ReparsePoint };

    private readonly string _root;
    private readonly string _boundary;
    private readonly TreeLocation _location;
    private readonly RealPaths _realPaths = new();
    private readonly ConcurrentDictionary<string, bool> _isPlainFolder = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, Lazy<bool>> _holdsLinks = new(StringComparer.Ordinal);

    /// <param name="boundary">The directory that links must not leave; by default the tree's own.</param>
    public WorkingTree(string directory, string? boundary = null, TreeLocation? location = null)
    {
        _root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(directory));
        _boundary = boundary is null ? _root : Path.TrimEndingDirectorySeparator(boundary);
        _location = location ?? TreeLocation.Top;
    }

    /// <summary>Content that is read in place of what is on disk, by the paths that reports show.</summary>
    public IReadOnlyDictionary<string, byte[]>? Unsaved { get; init; }

    public IReadOnlyList<string> Paths => field ??= [.. FilesBelow(folder: "")];

    /// <summary>The nearest directory at or above this one that is the top of a git repository.</summary>
    public static string? FindRepository(string? directory)
    {
        while (directory is not null && !Path.Exists(Path.Join(directory, ".git")))
        {
            directory = Path.GetDirectoryName(directory);
        }

        return directory;
    }

    /// <summary>Reads a file that the user named on the command line; it may be anywhere, or a pipe.</summary>
    public static byte[] ReadFile(string fullPath, string shownPath)
    {
        try
        {
            using var file = new FileStream(
                fullPath,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
            return ReadWhole(file, shownPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unreadable(fullPath, shownPath, error);
        }
    }

    public void Prefetch(IReadOnlyCollection<string> paths) { }

    public byte[] Read(string path)
    {
        RequireInside(path);
        var shownPath = _location.Show(path);
        return Unsaved?.GetValueOrDefault(shownPath) ?? ReadFile(OnDisk(path), shownPath);
    }

    /// <summary>Puts the names in one folder into the two empty lists.</summary>
    public void List(string folder, List<string> files, List<string> folders)
    {
        try
        {
            var entries = new FileSystemEnumerable<(string Name, bool IsFolder)>(
                OnDisk(folder),
                (ref entry) => (entry.FileName.ToString(), entry.IsDirectory),
                Everything
            );
            foreach (var (name, isFolder) in entries)
            {
                var names = isFolder ? folders : files;
                names.Add(name);
            }

            var entryCount = files.Count + folders.Count;
            if (entryCount >= ManyEntries)
            {
                _holdsLinks[folder] = new Lazy<bool>(() => CountEntriesWithoutLinks(folder) != entryCount);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A database's volume in a checkout is often closed to its user, and must not stop the search.
            var mayHoldMigrations = folder.Contains("migrat", StringComparison.OrdinalIgnoreCase);
            if (mayHoldMigrations)
            {
                throw Unreadable(OnDisk(folder), _location.Show(folder), error);
            }
        }
    }

    public bool IsLink(string path) =>
        MayHoldLinks(TreePath.FolderOf(path)) && RealPaths.LinkTarget(OnDisk(path)) is not null;

    /// <exception cref="InputException">The path leads through a link to somewhere outside the repository.</exception>
    public void RequireInside(string path)
    {
        if (IsPlain(path))
        {
            return;
        }

        var realPath = _realPaths.Of(OnDisk(path));
        if (realPath is null)
        {
            throw new InputException($"{_location.Show(path)}: a link that leads in a circle.");
        }

        // Without a repository, a history may reach above the boundary. Its plain files are read there, but no links.
        var isAboveBoundary = _root != _boundary && !IsUnder(OnDisk(path), _boundary);
        if (isAboveBoundary && !IsLink(path))
        {
            return;
        }

        var realBoundary = _realPaths.Of(_boundary) ?? _boundary;
        if (!IsUnder(realPath, realBoundary))
        {
            throw new InputException(
                $"{_location.Show(path)}: a link that leaves the repository. "
                    + "It is not followed; put the file itself there."
            );
        }
    }

    private static byte[] ReadWhole(FileStream file, string shownPath)
    {
        // A pipe has no length, and some special files claim to be empty when they are not.
        var length = file.CanSeek ? file.Length : 0;
        if (length == 0)
        {
            return FileLimits.ReadToEnd(file, shownPath);
        }

        if (length > FileLimits.MaxBytes)
        {
            throw FileLimits.TooLarge(shownPath);
        }

        var content = GC.AllocateUninitializedArray<byte>((int)length);
        file.ReadExactly(content);
        return content;
    }

    private static bool IsUnder(string path, string directory)
    {
        if (!path.StartsWith(directory, StringComparison.Ordinal))
        {
            return false;
        }

        // The match must end with a whole name: /repo2 is not under /repo.
        return path.Length == directory.Length
            || Path.EndsInDirectorySeparator(directory)
            || path[directory.Length] == Path.DirectorySeparatorChar;
    }

    private static InputException Unreadable(string fullPath, string shownPath, Exception error)
    {
        var cause = error switch
        {
            FileNotFoundException or DirectoryNotFoundException => "no such file.",
            UnauthorizedAccessException when File.Exists(fullPath) => "permission denied.",
            UnauthorizedAccessException => "a folder where a file is expected, or permission denied.",
            _ => $"cannot be read: {error.Message}",
        };
        return new InputException($"{shownPath}: {cause}", error);
    }

    private string OnDisk(string path) => Path.Join(_root, path.Replace('/', Path.DirectorySeparatorChar));

    /// <summary>Whether the path leads straight down from the root, through no link and no <c>..</c>.</summary>
    private bool IsPlain(string path)
    {
        if (path.Length == 0)
        {
            return true;
        }

        if (path.EndsWith("..", StringComparison.Ordinal) || IsLink(path))
        {
            return false;
        }

        return _isPlainFolder.GetOrAdd(TreePath.FolderOf(path), static (folder, tree) => tree.IsPlain(folder), this);
    }

    private bool MayHoldLinks(string folder) =>
        !_holdsLinks.TryGetValue(folder, out var holdsLinks) || holdsLinks.Value;

    // A listing does not say which entries are links without a call for each, but it can leave them out for free.
    private int CountEntriesWithoutLinks(string folder) =>
        new FileSystemEnumerable<bool>(OnDisk(folder), (ref _) => true, WithoutLinks).Count();

    private IEnumerable<string> FilesBelow(string folder)
    {
        List<string> fileNames = [];
        List<string> folderNames = [];
        List(folder, fileNames, folderNames);

        var ownFiles = fileNames.Select(name => TreePath.Join(folder, name));
        var subfolders = folderNames
            .Where(name => name is not (".git" or "node_modules"))
            .Select(name => TreePath.Join(folder, name))
            .Where(path => !IsLink(path));
        return ownFiles.Concat(subfolders.SelectMany(FilesBelow));
    }
}

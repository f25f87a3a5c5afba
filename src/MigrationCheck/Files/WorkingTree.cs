using System.Collections.Concurrent;
using System.IO.Enumeration;

namespace MigrationCheck.Files;

/// <summary>The files under a directory on disk. Folders are listed only when asked for.</summary>
internal sealed class WorkingTree : IFileTree
{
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

    public IReadOnlyList<string> Paths => field ??= [.. Walk("")];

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
            var length = file.CanSeek ? file.Length : 0;
            if (length == 0)
            {
                return FileLimits.ReadToEnd(file, shownPath);
            }

            var content =
                length <= FileLimits.MaxBytes
                    ? GC.AllocateUninitializedArray<byte>((int)length)
                    : throw FileLimits.TooLarge(shownPath);
            file.ReadExactly(content);
            return content;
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
        return ReadFile(OnDisk(path), _location.Show(path));
    }

    /// <summary>Puts the names in one folder into the two empty lists.</summary>
    public void List(string folder, List<string> files, List<string> folders)
    {
        try
        {
            var entries = new FileSystemEnumerable<(string, bool)>(
                OnDisk(folder),
                (ref entry) => (entry.FileName.ToString(), entry.IsDirectory),
                Everything
            );
            foreach (var (name, isFolder) in entries)
            {
                (isFolder ? folders : files).Add(name);
            }

            if (files.Count + folders.Count is >= ManyEntries and var count)
            {
                _holdsLinks[folder] = HoldsLinks(folder, count);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A database's volume in a checkout is often closed to its user, and must not stop the search.
            if (folder.Contains("migrat", StringComparison.OrdinalIgnoreCase))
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

        // Without a repository, a history may reach above the boundary. Its plain files are read there, but no links.
        var real = _realPaths.Of(OnDisk(path))
            ?? throw new InputException($"{_location.Show(path)}: a link that leads in a circle.");
        var isAboveBoundary = _root != _boundary && !IsUnder(OnDisk(path), _boundary) && !IsLink(path);
        if (!isAboveBoundary && !IsUnder(real, _realPaths.Of(_boundary) ?? _boundary))
        {
            throw new InputException(
                $"{_location.Show(path)}: a link that leaves the repository. It is not followed; put the file itself there."
            );
        }
    }

    private static bool IsUnder(string path, string directory) =>
        path.StartsWith(directory, StringComparison.Ordinal)
        && (
            path.Length == directory.Length
            || Path.EndsInDirectorySeparator(directory)
            || path[directory.Length] == Path.DirectorySeparatorChar
        );

    private static InputException Unreadable(string fullPath, string shownPath, Exception error) =>
        new(
            error switch
            {
                FileNotFoundException or DirectoryNotFoundException => $"{shownPath}: no such file.",
                UnauthorizedAccessException when File.Exists(fullPath) => $"{shownPath}: permission denied.",
                UnauthorizedAccessException => $"{shownPath}: a folder where a file is expected, or permission denied.",
                _ => $"{shownPath}: cannot be read: {error.Message}",
            },
            error
        );

    private string OnDisk(string path) => Path.Join(_root, path.Replace('/', Path.DirectorySeparatorChar));

    private bool IsPlain(string path) =>
        path.Length == 0
        || (
            !path.EndsWith("..", StringComparison.Ordinal)
            && !IsLink(path)
            && _isPlainFolder.GetOrAdd(TreePath.FolderOf(path), static (folder, tree) => tree.IsPlain(folder), this)
        );

    private bool MayHoldLinks(string folder) =>
        !_holdsLinks.TryGetValue(folder, out var holdsLinks) || holdsLinks.Value;

    // A listing does not say which entries are links without a call for each, but it can leave them out for free.
    private Lazy<bool> HoldsLinks(string folder, int entries) =>
        new(() => new FileSystemEnumerable<bool>(OnDisk(folder), (ref _) => true, WithoutLinks).Count() != entries);

    private IEnumerable<string> Walk(string folder)
    {
        List<string> files = [],
            folders = [];
        List(folder, files, folders);
        var below = folders
            .Where(name => name is not (".git" or "node_modules"))
            .Select(name => TreePath.Join(folder, name));
        return files
            .Select(name => TreePath.Join(folder, name))
            .Concat(below.Where(path => !IsLink(path)).SelectMany(Walk));
    }
}

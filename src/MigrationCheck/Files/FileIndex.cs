namespace MigrationCheck.Files;

/// <summary>Presents a tree as folders. Only <see cref="ReadText"/> may be called from several threads.</summary>
internal sealed class FileIndex
{
    private const int PeekLength = 64 * 1024;
    private readonly Dictionary<string, byte[]> _peeks = new(StringComparer.Ordinal);
    private readonly Dictionary<Type, object> _shared = [];

    /// <param name="scope">The folder that is searched. Names above it say nothing about what it holds.</param>
    public FileIndex(IFileTree tree, TreeLocation location, string scope = "")
    {
        Tree = tree;
        Location = location;
        Top = new Folder(this, parent: null, name: "");

        // A tree on disk is listed later, one folder at a time and only where a search goes.
        if (Disk is null)
        {
            foreach (var path in tree.Paths)
            {
                AddFile(path);
            }
        }

        // The way to the scope is added without listing it: a folder may refuse a listing and still let us through.
        Scope = Top;
        foreach (var name in NamesIn(scope))
        {
            Scope = Scope.AddFolder(name);
        }
    }

    public IFileTree Tree { get; }

    public TreeLocation Location { get; }

    /// <summary>The tree, when it is a directory on disk.</summary>
    public WorkingTree? Disk => Tree as WorkingTree;

    public Folder Top { get; }

    public Folder Scope { get; }

    /// <summary>Null when there is no such folder.</summary>
    public Folder? FolderAt(string path)
    {
        var start = TreePath.IsWithin(path, Scope.Path) ? Scope : Top;
        var folder = start;
        foreach (var name in NamesIn(TreePath.Below(start.Path, path)))
        {
            folder = folder?.Child(name);
        }

        return folder;
    }

    public bool Has(string path)
    {
        var folder = FolderAt(TreePath.FolderOf(path));
        return folder is not null && folder.Has(TreePath.NameOf(path));
    }

    /// <summary>The file as UTF-8 with <c>\n</c> line ends.</summary>
    public byte[] ReadText(string path) => TextDecoder.ToUtf8(Tree.Read(path), Location.Show(path));

    /// <summary>
    /// The start of a file, to tell what kind it is. Empty when it cannot be read: loading it will say why.
    /// </summary>
    public byte[] Peek(string path)
    {
        if (!_peeks.TryGetValue(path, out var start))
        {
            start = ReadStart(path);
            _peeks[path] = start;
        }

        return start;
    }

    /// <summary>What a layout works out once for the whole tree.</summary>
    public T Shared<T>(Func<FileIndex, T> create)
        where T : class
    {
        if (!_shared.TryGetValue(typeof(T), out var value))
        {
            value = create(this);
            _shared[typeof(T)] = value;
        }

        return (T)value;
    }

    private static string[] NamesIn(string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    private byte[] ReadStart(string path)
    {
        try
        {
            var text = ReadText(path);
            return text.Length > PeekLength ? text[..PeekLength] : text;
        }
        catch (InputException)
        {
            return [];
        }
    }

    private void AddFile(string path)
    {
        var folder = Top;
        var nameStart = 0;
        var slash = path.IndexOf('/', nameStart);
        while (slash >= 0)
        {
            folder = folder.AddFolder(path[nameStart..slash]);
            nameStart = slash + 1;
            slash = path.IndexOf('/', nameStart);
        }

        folder.AddFile(path[nameStart..]);
    }
}

namespace MigrationCheck.Files;

/// <summary>A tree as folders. Only <see cref="ReadText"/> may be called from several threads.</summary>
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
        Top = new Folder(this, null, "");
        foreach (var path in Disk is null ? tree.Paths : [])
        {
            Add(path);
        }

        // A folder on the way down may refuse to be listed and still let us through.
        Scope = scope
            .Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(Top, (folder, name) => folder.AddFolder(name));
    }

    public IFileTree Tree { get; }

    public TreeLocation Location { get; }

    public WorkingTree? Disk => Tree as WorkingTree;

    public Folder Top { get; }

    public Folder Scope { get; }

    public Folder? FolderAt(string path)
    {
        var isInScope = TreePath.IsWithin(path, Scope.Path);
        var folder = isInScope ? Scope : Top;
        foreach (
            var name in (isInScope ? TreePath.Below(Scope.Path, path) : path).Split(
                '/',
                StringSplitOptions.RemoveEmptyEntries
            )
        )
        {
            folder = folder?.Child(name);
        }

        return folder;
    }

    public bool Has(string path) => FolderAt(TreePath.FolderOf(path))?.Has(TreePath.NameOf(path)) == true;

    /// <summary>The file as UTF-8 with <c>\n</c> line ends.</summary>
    public byte[] ReadText(string path) => TextDecoder.ToUtf8(Tree.Read(path), Location.Show(path));

    /// <summary>The start of a file, to tell what kind it is. Empty when it cannot be read: loading it will say why.</summary>
    public byte[] Peek(string path)
    {
        if (!_peeks.TryGetValue(path, out var start))
        {
            try
            {
                var text = ReadText(path);
                start = text.Length > PeekLength ? text[..PeekLength] : text;
            }
            catch (InputException)
            {
                start = [];
            }

            _peeks[path] = start;
        }

        return start;
    }

    /// <summary>What a layout works out once for the whole tree.</summary>
    public T Shared<T>(Func<FileIndex, T> create)
        where T : class => (T)(_shared.GetValueOrDefault(typeof(T)) ?? (_shared[typeof(T)] = create(this)));

    private void Add(string path)
    {
        var folder = Top;
        var start = 0;
        while (path.IndexOf('/', start) is >= 0 and var end)
        {
            folder = folder.AddFolder(path[start..end]);
            start = end + 1;
        }

        folder.AddFile(path[start..]);
    }
}

namespace MigrationCheck.Files;

/// <summary>
/// Translates between a tree's paths and those in reports, which are relative to the working directory.
/// </summary>
internal sealed class TreeLocation
{
    // Null when the tree is not tied to a place on disk.
    private readonly Directories? _directories;

    // The working directory as a path in the tree.
    private readonly string _workingFolder = "";

    public TreeLocation(string rootDirectory, string workingDirectory)
    {
        _directories = new Directories(rootDirectory, workingDirectory);
        _workingFolder = TreePath.Between(rootDirectory, workingDirectory);
    }

    private TreeLocation() { }

    /// <summary>The working directory is the top of the tree.</summary>
    public static TreeLocation Top { get; } = new();

    /// <summary>A path of the tree as a report shows it.</summary>
    public string Show(string treePath)
    {
        if (_directories is null || TreePath.IsWithin(treePath, _workingFolder))
        {
            return TreePath.Display(TreePath.Below(_workingFolder, treePath));
        }

        var fullPath = Path.Join(_directories.Root, treePath);
        return TreePath.Display(TreePath.Between(_directories.Working, fullPath));
    }

    /// <summary>The path in the tree of one that is relative to the working directory.</summary>
    public string ToTree(string shownPath)
    {
        if (_directories is null)
        {
            return TreePath.Resolve(folder: "", shownPath);
        }

        var fullPath = Path.GetFullPath(Path.Combine(_directories.Working, shownPath));
        return TreePath.Between(_directories.Root, fullPath);
    }

    /// <summary>Where the top of the tree and the working directory are on disk.</summary>
    private sealed record Directories(string Root, string Working);
}

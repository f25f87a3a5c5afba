namespace MigrationCheck.Files;

/// <summary>Translates between a tree's paths and those in reports, which are relative to the working directory.</summary>
internal sealed class TreeLocation
{
    private readonly (string Root, string Working)? _directories;
    private readonly string _workingFolder = "";

    public TreeLocation(string rootDirectory, string workingDirectory)
    {
        _directories = (rootDirectory, workingDirectory);
        _workingFolder = TreePath.Between(rootDirectory, workingDirectory);
    }

    private TreeLocation() { }

    /// <summary>The working directory is the top of the tree.</summary>
    public static TreeLocation Top { get; } = new();

    public string Show(string treePath)
    {
        var shown =
            _directories is var (root, working) && !TreePath.IsWithin(treePath, _workingFolder)
                ? TreePath.Between(working, Path.Join(root, treePath))
                : TreePath.Below(_workingFolder, treePath);
        return TreePath.Display(shown);
    }

    public string ToTree(string shownPath) =>
        _directories is var (root, working)
            ? TreePath.Between(root, Path.GetFullPath(Path.Combine(working, shownPath)))
            : TreePath.Resolve("", shownPath);
}

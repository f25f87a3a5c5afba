using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.Configuration;

/// <summary>Finds and reads <c>.migration-check.toml</c>.</summary>
internal static class ConfigurationFile
{
    /// <summary>Reads a configuration file whose contents are already at hand.</summary>
    /// <param name="path">The file's path from the top of the repository.</param>
    /// <exception cref="InputException">The file is not TOML, or has an unknown key or a bad value.</exception>
    public static ProjectConfiguration Read(byte[] toml, string path)
    {
        return new ConfigurationReader(path, ResolvePath).Read(toml);

        string ResolvePath(string written) => TreePath.Resolve(TreePath.FolderOf(path), written);
    }

    /// <summary>
    /// Reads the named file, or else the default one from the working directory or above it in the repository.
    /// </summary>
    public static ProjectConfiguration Load(string? file, string workingDirectory)
    {
        if (file is "")
        {
            throw new InputException("The name of the configuration file is empty.");
        }

        var fullPath = file is null ? FindDefault(workingDirectory) : Path.GetFullPath(file, workingDirectory);
        if (fullPath is null)
        {
            return ProjectConfiguration.Empty;
        }

        var shownPath = TreePath.Between(workingDirectory, fullPath);
        var folder = Path.GetDirectoryName(fullPath) ?? fullPath;
        var toml = file is null
            ? ReadFromRepository(fullPath, folder, workingDirectory)
            : WorkingTree.ReadFile(fullPath, shownPath);
        return new ConfigurationReader(shownPath, ResolvePath).Read(toml);

        string ResolvePath(string written)
        {
            var absolute = Path.GetFullPath(written.Replace('\\', '/'), folder);
            return TreePath.Between(workingDirectory, absolute);
        }
    }

    /// <summary>
    /// Reads a file that the user did not name, with the same care as any other file of the repository.
    /// </summary>
    private static byte[] ReadFromRepository(string fullPath, string folder, string workingDirectory)
    {
        var top = WorkingTree.FindRepository(folder) ?? folder;
        var tree = new WorkingTree(top, location: new TreeLocation(top, workingDirectory));
        return tree.Read(TreePath.Between(top, fullPath));
    }

    private static string? FindDefault(string workingDirectory)
    {
        var top = WorkingTree.FindRepository(workingDirectory) ?? workingDirectory;
        var folder = workingDirectory;

        // A folder with a shorter path than the top of the repository lies above it.
        while (folder is not null && folder.Length >= top.Length)
        {
            var path = Path.Join(folder, ProjectConfiguration.DefaultFileName);
            if (File.Exists(path))
            {
                return path;
            }

            folder = Path.GetDirectoryName(folder);
        }

        return null;
    }
}

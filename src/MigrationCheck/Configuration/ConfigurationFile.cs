using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.Configuration;

/// <summary>Finds and reads <c>.migration-check.toml</c>.</summary>
internal static class ConfigurationFile
{
    /// <param name="path">The file's path from the top of the repository.</param>
    /// <exception cref="InputException">The file is not TOML, or has an unknown key or a bad value.</exception>
    public static ProjectConfiguration Read(byte[] toml, string path) =>
        new ConfigurationReader(path, written => TreePath.Resolve(TreePath.FolderOf(path), written)).Read(toml);

    /// <summary>Reads the named file, or else the default one from the working directory or above it in the repository.</summary>
    public static ProjectConfiguration Load(string? file, string workingDirectory)
    {
        if (file is "")
        {
            throw new InputException("The name of the configuration file is empty.");
        }

        if (
            (file is null ? FindDefault(workingDirectory) : Path.GetFullPath(file, workingDirectory))
            is not { } fullPath
        )
        {
            return ProjectConfiguration.Empty;
        }

        var shown = TreePath.Between(workingDirectory, fullPath);
        var folder = Path.GetDirectoryName(fullPath) ?? fullPath;
        var top = WorkingTree.FindRepository(folder) ?? folder;
        var toml = file is null
            ? new WorkingTree(top, location: new TreeLocation(top, workingDirectory)).Read(
                TreePath.Between(top, fullPath)
            )
            : WorkingTree.ReadFile(fullPath, shown);
        return new ConfigurationReader(shown, written =>
            TreePath.Between(workingDirectory, Path.GetFullPath(written.Replace('\\', '/'), folder))
        ).Read(toml);
    }

    private static string? FindDefault(string workingDirectory)
    {
        var top = WorkingTree.FindRepository(workingDirectory) ?? workingDirectory;
        for (var folder = workingDirectory; folder?.Length >= top.Length; folder = Path.GetDirectoryName(folder))
        {
            if (Path.Join(folder, ProjectConfiguration.DefaultFileName) is var path && File.Exists(path))
            {
                return path;
            }
        }

        return null;
    }
}

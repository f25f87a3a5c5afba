namespace MigrationCheck.Files;

/// <summary>Relative paths with <c>/</c> separators. The top folder is the empty string.</summary>
internal static class TreePath
{
    public static string Join(string folder, string name) =>
        folder.Length == 0 ? name : string.Concat(folder, "/", name);

    public static string FolderOf(string path)
    {
        var lastSlash = path.LastIndexOf('/');
        return lastSlash < 0 ? "" : path[..lastSlash];
    }

    public static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    /// <summary>The path as people write it, with a dot for the top folder.</summary>
    public static string Display(string path) => path.Length == 0 ? "." : path;

    public static string EscapeForUri(string path) => string.Join('/', path.Split('/').Select(Uri.EscapeDataString));

    /// <summary>Whether the path is the folder or lies below it.</summary>
    public static bool IsWithin(string path, string folder)
    {
        if (folder.Length == 0)
        {
            return true;
        }

        if (!path.StartsWith(folder, StringComparison.Ordinal))
        {
            return false;
        }

        return path.Length == folder.Length || path[folder.Length] == '/';
    }

    /// <summary>The rest of a path that <see cref="IsWithin"/> the folder.</summary>
    public static string Below(string folder, string path)
    {
        if (folder.Length == 0)
        {
            return path;
        }

        return path.Length > folder.Length ? path[(folder.Length + 1)..] : "";
    }

    /// <summary>Follows a path as a person wrote it, with <c>.</c>, <c>..</c> or backslashes.</summary>
    public static string Resolve(string folder, string written)
    {
        var parts = new List<string>();
        foreach (var part in Join(folder, written).Split('/', '\\'))
        {
            var hasFolderToLeave = parts.Count > 0 && parts[^1] != "..";
            if (part == ".." && hasFolderToLeave)
            {
                parts.RemoveAt(parts.Count - 1);
            }
            else if (part is not ("" or "."))
            {
                parts.Add(part);
            }
        }

        return string.Join('/', parts);
    }

    /// <summary>The way from one folder on disk to a path on disk.</summary>
    public static string Between(string directory, string fullPath)
    {
        var relative = Path.GetRelativePath(directory, fullPath);
        return relative == "." ? "" : relative.Replace(Path.DirectorySeparatorChar, '/');
    }
}

using System.Collections.Concurrent;

namespace MigrationCheck.Files;

/// <summary>Follows the links in full paths, which .NET does only for a path's last name.</summary>
internal sealed class RealPaths
{
    private const int MaxLinkHops = 40;
    private readonly ConcurrentDictionary<string, string> _realFolders = new(StringComparer.Ordinal);

    /// <summary>Where a link points, as it is written. Null when the path is not a link.</summary>
    public static string? LinkTarget(string fullPath)
    {
        try
        {
            return new FileInfo(fullPath).LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Opening it fails too, with a better message.
            return null;
        }
    }

    /// <summary>The path with all its links followed. Null for a link that leads in a circle.</summary>
    public string? Of(string fullPath) => RealPath(fullPath, hops: 0);

    private string? RealFolder(string directory, int hops)
    {
        if (_realFolders.TryGetValue(directory, out var known))
        {
            return known;
        }

        var real = RealPath(directory, hops);
        if (real is not null)
        {
            _realFolders[directory] = real;
        }

        return real;
    }

    // This follows one name at a time, as the system does, because ".." after a link starts from the link's target.
    private string? RealPath(string fullPath, int hops)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent)
        {
            return fullPath;
        }

        if (hops > MaxLinkHops)
        {
            return null;
        }

        if (RealFolder(parent, hops) is not { } folder)
        {
            return null;
        }

        var name = Path.GetFileName(fullPath);
        var path = name switch
        {
            "" or "." => folder,
            ".." => Path.GetDirectoryName(folder) ?? folder,
            _ => Path.Join(folder, name),
        };
        if (LinkTarget(path) is not { } target)
        {
            return path;
        }

        return RealPath(Path.Combine(folder, target), hops + 1);
    }
}

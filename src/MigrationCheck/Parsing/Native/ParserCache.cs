using System.Runtime.Versioning;

namespace MigrationCheck.Parsing.Native;

/// <summary>
/// Keeps the compiled parser for installs that ship without one. It is native code, so the cache is only used
/// where no other user can have put a file: in a folder closed to others, below folders that they cannot write to.
/// </summary>
/// <param name="home">The user's home, above which folders are trusted.</param>
internal sealed class ParserCache(string folder, string home)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const UnixFileMode WritableByOthers = UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;

    /// <summary>Null when this user has no place for one.</summary>
    public static ParserCache? ForCurrentUser()
    {
        var home = HomeFolder();
        if (!Path.IsPathFullyQualified(home) || !Directory.Exists(home))
        {
            return null;
        }

        // Root can open anyone's closed folder, so permissions do not show that a folder is root's own.
        // Under sudo, for example, HOME may still be that of another user.
        var folder = Path.GetFullPath(Path.Combine(CachesFolder(home), "migration-check"));
        if (Environment.IsPrivilegedProcess && !IsInHomeOfRoot(folder))
        {
            return null;
        }

        return new ParserCache(folder, Path.TrimEndingDirectorySeparator(home));
    }

    /// <summary>The path of a stored file that is safe to load, or null.</summary>
    public string? Find(string name)
    {
        var path = Path.Combine(folder, name);
        try
        {
            return File.Exists(path) && IsPrivate() ? path : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Stores the file if it can. Runs that start together never see half of it.</summary>
    public void Store(string name, byte[] content)
    {
        try
        {
            CreateFolder();
            if (IsPrivate())
            {
                WriteWhole(Path.Combine(folder, name), content);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A read-only home or a full disk only makes the next start slower.
        }
    }

    private static string HomeFolder()
    {
        if (OperatingSystem.IsWindows())
        {
            return Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        }

        return Environment.GetEnvironmentVariable("HOME") ?? "";
    }

    private static string CachesFolder(string home)
    {
        if (OperatingSystem.IsWindows())
        {
            return home;
        }

        var configured = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
        if (configured is not null && configured.StartsWith('/'))
        {
            return configured;
        }

        return Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");
    }

    private static bool IsInHomeOfRoot(string path) =>
        path.StartsWith("/root/", StringComparison.Ordinal) || path.StartsWith("/var/root/", StringComparison.Ordinal);

    private static void WriteWhole(string path, byte[] content)
    {
        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            using (var file = File.Create(partial))
            {
                file.Write(content);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private void CreateFolder()
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, OwnerOnly);
        }
    }

    private bool IsPrivate()
    {
        // Windows itself closes the local application data folder to other users.
        if (OperatingSystem.IsWindows())
        {
            return true;
        }

        const UnixFileMode Allowed = OwnerOnly | UnixFileMode.SetGroup;
        var isClosedToOthers = (File.GetUnixFileMode(folder) & ~Allowed) == 0;
        return isClosedToOthers && IsSafeFromOthers(new DirectoryInfo(folder));
    }

    /// <summary>Whether others can write neither to the directory nor to any on the way to it from the home.</summary>
    [UnsupportedOSPlatform("windows")]
    private bool IsSafeFromOthers(DirectoryInfo directory)
    {
        if ((File.GetUnixFileMode(directory.FullName) & WritableByOthers) != 0)
        {
            return false;
        }

        if (directory.FullName == home)
        {
            return true;
        }

        if (directory.Parent is { } parent && !IsSafeFromOthers(parent))
        {
            return false;
        }

        // For a link, the way to its target must be safe too.
        if (directory.ResolveLinkTarget(returnFinalTarget: true) is DirectoryInfo target)
        {
            return IsSafeFromOthers(target);
        }

        return true;
    }
}

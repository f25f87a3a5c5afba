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
        var home = OperatingSystem.IsWindows()
            ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Environment.GetEnvironmentVariable("HOME") ?? "";
        var caches =
            OperatingSystem.IsWindows() ? home
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is ['/', ..] chosen ? chosen
            : Path.Combine(home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");
        if (!Path.IsPathFullyQualified(home) || !Directory.Exists(home))
        {
            return null;
        }

        // Root can open anyone's closed folder, so permissions do not show that it is root's own, as under sudo.
        var folder = Path.GetFullPath(Path.Combine(caches, "migration-check"));
        var isRootsOwn =
            folder.StartsWith("/root/", StringComparison.Ordinal)
            || folder.StartsWith("/var/root/", StringComparison.Ordinal);
        return Environment.IsPrivilegedProcess && !isRootsOwn
            ? null
            : new ParserCache(folder, Path.TrimEndingDirectorySeparator(home));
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
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, OwnerOnly);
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

    // Windows closes the local application data folder to other users itself.
    private bool IsPrivate() =>
        OperatingSystem.IsWindows()
        || (
            (File.GetUnixFileMode(folder) & ~(OwnerOnly | UnixFileMode.SetGroup)) == 0
            && IsSafeFromOthers(new DirectoryInfo(folder))
        );

    [UnsupportedOSPlatform("windows")]
    private bool IsSafeFromOthers(DirectoryInfo? directory) =>
        directory is null
        || (
            (File.GetUnixFileMode(directory.FullName) & WritableByOthers) == 0
            && (
                directory.FullName == home
                || (
                    IsSafeFromOthers(directory.Parent)
                    && IsSafeFromOthers(directory.ResolveLinkTarget(returnFinalTarget: true) as DirectoryInfo)
                )
            )
        );
}

using System.Diagnostics;
using MigrationCheck.Configuration;
using MigrationCheck.Histories;

namespace MigrationCheck.Tests.Histories;

/// <summary>A folder on disk, with a private one around it for what must lie outside.</summary>
internal sealed class TemporaryProject : IDisposable
{
    private readonly DirectoryInfo _around = Directory.CreateTempSubdirectory("migration-check-");

    public TemporaryProject(params string[] emptyFiles)
    {
        Directory.CreateDirectory(PathOf(""));
        Array.ForEach(emptyFiles, path => Write(path, ""));
    }

    public string PathOf(string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Join(_around.FullName, "project", path)));

    public void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(path))!);
        File.WriteAllText(PathOf(path), text);
    }

    public LocalHistoryFinder From(string folder = "") =>
        new(ConfigurationFile.Load(null, PathOf(folder)), PathOf(folder));

    public void Git(params string[] arguments)
    {
        var start = new ProcessStartInfo(
            "git",
            ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", .. arguments]
        )
        {
            WorkingDirectory = PathOf(""),
            RedirectStandardError = true,
        };
        using var git = Process.Start(start)!;
        var error = git.StandardError.ReadToEnd();
        git.WaitForExit();
        git.ExitCode.ShouldBe(0, error);
    }

    public void Commit()
    {
        if (!Directory.Exists(PathOf(".git")))
        {
            Git("init", "--quiet", "--initial-branch=main");
        }

        Git("add", "--all");
        Git("commit", "--quiet", "--allow-empty", "--message=step");
    }

    public void Dispose()
    {
        // Windows will not delete git's read-only objects.
        foreach (
            var file in OperatingSystem.IsWindows() ? _around.EnumerateFiles("*", SearchOption.AllDirectories) : []
        )
        {
            file.IsReadOnly = false;
        }

        _around.Delete(recursive: true);
    }
}

namespace MigrationCheck.EndToEnd.Tests.Harness;

/// <summary>Reference data that the tests take from npm, pinned by a lock file.</summary>
internal static class NpmPackages
{
    private static readonly Lock Installing = new();

    /// <summary>
    /// The <c>node_modules</c> of a folder of the repository, installed again when its lock file is newer.
    /// </summary>
    public static string Install(string folder)
    {
        var modules = Repository.PathOf($"{folder}/node_modules");
        lock (Installing)
        {
            if (
                File.GetLastWriteTimeUtc($"{modules}/.package-lock.json")
                < File.GetLastWriteTimeUtc(Repository.PathOf($"{folder}/package-lock.json"))
            )
            {
                var install = new Command(
                    "bash",
                    Repository.PathOf(folder),
                    "-c",
                    "npm ci --ignore-scripts --no-audit --no-fund"
                );
                (install with { InheritsEnvironment = true, Timeout = TimeSpan.FromMinutes(10) }).Run().ShouldExit(0);
            }
        }

        return modules;
    }
}

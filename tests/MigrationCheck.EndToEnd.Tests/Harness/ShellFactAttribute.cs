namespace MigrationCheck.EndToEnd.Tests.Harness;

/// <summary>A test that needs a shell which may not be installed. <c>.ci/run</c> installs them all.</summary>
public sealed class ShellFactAttribute : FactAttribute
{
    public ShellFactAttribute(string shell)
    {
        Shell = shell;
        var folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        var isInstalled = folders.Any(folder => File.Exists(Path.Combine(folder, shell)));
        Skip = isInstalled ? null : $"Needs {shell}.";
    }

    public string Shell { get; }
}

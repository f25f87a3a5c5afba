namespace MigrationCheck.EndToEnd.Tests.Harness;

/// <summary>A temporary folder to lay a project out in and run the program from.</summary>
internal sealed class Sandbox : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("migration-check-").FullName;

    public string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    public Sandbox Write(string relativePath, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(relativePath))!);
        File.WriteAllText(PathOf(relativePath), text);
        return this;
    }

    public Command Program(params IReadOnlyList<string> arguments) => PublishedProgram.In(Root, arguments);

    public Outcome Run(params IReadOnlyList<string> arguments) => Program(arguments).Run();

    /// <summary>A shell line in which <c>"$PROGRAM"</c> is the program.</summary>
    public Command Shell(string line) =>
        new Command("bash", Root, "-o", "pipefail", "-c", line).With("PROGRAM", PublishedProgram.Path);

    public Outcome Git(params IReadOnlyList<string> arguments) =>
        new Command("git", Root, ["-c", "user.name=test", "-c", "user.email=test@example.com", .. arguments])
            .Run()
            .ShouldExit(0);

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;
using MigrationCheck.Options;

namespace MigrationCheck.Histories;

/// <summary>Finds migrations on this machine, from paths as they are typed. Those in the result are relative to the working directory.</summary>
internal sealed class LocalHistoryFinder(ProjectConfiguration configuration, string workingDirectory)
{
    public const string StandardInputName = "<stdin>";

    /// <summary>A schema dump for every history to start from, in place of the configured ones.</summary>
    public string? SchemaFile { get; init; }

    private ProjectConfiguration Configuration =>
        SchemaFile is null
            ? configuration
            : configuration with
            {
                Baseline = SchemaFile,
                Histories = [.. configuration.Histories.Select(history => history with { Baseline = null })],
            };

    /// <summary>Every history under a folder.</summary>
    public Discovery InFolder(string folder)
    {
        var directory = FullPath(folder);
        if (!Directory.Exists(directory))
        {
            throw new InputException(
                File.Exists(directory)
                    ? $"{folder}: a file, not a folder. To check one file, run migration-check check {folder}"
                    : $"{folder}: no such folder."
            );
        }

        var (finder, tree, top) = Open(ProjectOf(directory));
        return WithSchema(finder.InTree(tree, TreePath.Between(top, directory)));
    }

    /// <summary>The histories that lead up to the named files; <c>-</c> names standard input.</summary>
    public Discovery InFiles(IReadOnlyList<string> files, Func<Stream> openStandardInput)
    {
        var parts = new List<Discovery>();
        foreach (
            var project in files
                .Where(file => !IsStream(file))
                .Select(ExistingFile)
                .GroupBy(path => ProjectOf(Path.GetDirectoryName(path)!))
        )
        {
            var (finder, tree, top) = Open(project.Key);
            parts.Add(
                finder.InFiles(
                    tree,
                    project.Select(path => TreePath.Between(top, path)),
                    TreePath.Between(top, project.Key)
                )
            );
        }

        foreach (var name in files.Where(IsStream).Distinct())
        {
            var (shown, saved) =
                name == "-"
                    ? (StandardInputName, FileLimits.ReadToEnd(openStandardInput(), StandardInputName))
                    : (name, WorkingTree.ReadFile(name, name));
            parts.Add(
                new Discovery(
                    [FromStream(shown, saved)],
                    saved.Length > 0
                        ? []
                        : [new Notice(shown, 0, "It is empty. Did the command that prints the SQL fail?")]
                )
            );
        }

        return WithSchema(
            new Discovery(
                [.. parts.SelectMany(part => part.Histories)],
                [.. parts.SelectMany(part => part.Notices).Distinct()]
            )
        );
    }

    /// <summary>The histories that differ from the merge base with a git ref, or with the default branch for null.</summary>
    public Discovery SinceBase(string? baseRef)
    {
        var change = GitChange.Read(workingDirectory, baseRef);
        return WithSchema(
            new HistoryFinder(Configuration, change.Location).InChange(change.Base, change.Head, change.Changes)
        );
    }

    // A shell passes <(command) as /dev/fd/N.
    private static bool IsStream(string file) =>
        file is "-" or "/dev/stdin" || file.StartsWith("/dev/fd/", StringComparison.Ordinal);

    private string FullPath(string path) =>
        path.Length > 0
            ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, workingDirectory))
            : throw new InputException("A path is empty.");

    private string ExistingFile(string file) =>
        FullPath(file) is var path && File.Exists(path)
            ? path
            : throw new InputException(
                Directory.Exists(path)
                    ? $"{file}: a folder, not a file. To check all its migrations, run migration-check audit {file}"
                    : $"{file}: no such file."
            );

    /// <summary>The directory that links must not leave: the repository, or without one the nearest thing to it.</summary>
    private string ProjectOf(string directory) =>
        WorkingTree.FindRepository(directory)
        ?? (
            Path.GetDirectoryName(workingDirectory) is not null
            && TreePath.Between(workingDirectory, directory).Split('/')[0] != ".."
            && Path.GetPathRoot(directory) == Path.GetPathRoot(workingDirectory)
                ? workingDirectory
                : directory
        );

    // Without a repository the tree begins at the top of the disk, because the names above a folder can tell its layout.
    private (HistoryFinder Finder, WorkingTree Tree, string Top) Open(string project)
    {
        var top = WorkingTree.FindRepository(project) ?? Path.GetPathRoot(project)!;
        var location = new TreeLocation(top, workingDirectory);
        return (new HistoryFinder(Configuration, location), new WorkingTree(top, project, location), top);
    }

    private History FromStream(string name, byte[] saved)
    {
        var layout = new ScriptLayout();
        return new History(".", layout.Tool, [new Migration(name, Load) { State = ChangeState.Added }])
        {
            Baseline = SchemaFile is null && configuration.Baseline is { } baseline ? Dump(baseline) : null,
        };

        MigrationScript Load()
        {
            var script = new ScriptBuilder(TextDecoder.ToUtf8(saved, name))
            {
                HasBaseline = (SchemaFile ?? configuration.Baseline) is not null,
            };
            layout.Shape(script);
            return script.Build(configuration.Placeholders);
        }
    }

    private Migration Dump(string file)
    {
        var shown = IsStream(file) ? file : TreePath.Between(workingDirectory, FullPath(file));
        var saved = WorkingTree.ReadFile(FullPath(file), shown);
        return MigrationSource.Dump(shown, () => saved);
    }

    // Unlike a configured baseline, this file may lie anywhere.
    private Discovery WithSchema(Discovery found) =>
        SchemaFile is not null && Dump(SchemaFile) is var dump
            ? found with
            {
                Histories = [.. found.Histories.Select(history => history with { Baseline = dump })],
            }
            : found;
}

using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Options;

namespace MigrationCheck.Histories;

/// <summary>
/// Finds migrations on this machine, from paths as the user types them. The paths in the result are relative to the
/// working directory.
/// </summary>
internal sealed class LocalHistoryFinder(ProjectConfiguration configuration, string workingDirectory)
{
    public const string StandardInputName = "<stdin>";

    // The file may be a pipe, which can be read only once.
    private Migration? _schemaDump;

    /// <inheritdoc cref="WorkingTree.Unsaved"/>
    public IReadOnlyDictionary<string, byte[]>? Unsaved { get; set; }

    /// <summary>A schema dump for every history to start from, in place of the configured ones.</summary>
    public string? SchemaFile { get; init; }

    /// <summary>Finds every history under a folder.</summary>
    public Discovery InFolder(string folder)
    {
        var directory = ExistingDirectory(folder);
        var (finder, tree, top) = Open(ProjectOf(directory));
        return WithSchemaFile(finder.InTree(tree, TreePath.Between(top, directory)));
    }

    /// <summary>Finds the histories that lead up to the named files. The name <c>-</c> is standard input.</summary>
    /// <param name="asksGit">False takes all of each file as new, whatever its earlier version held.</param>
    public Discovery InFiles(IReadOnlyList<string> files, Func<Stream> openStandardInput, bool asksGit = true)
    {
        var parts = new List<Discovery>();
        var filesByProject = files
            .Where(file => !IsStream(file))
            .Select(ExistingFile)
            .GroupBy(path => ProjectOf(Path.GetDirectoryName(path)!));
        foreach (var group in filesByProject)
        {
            parts.Add(InProject(group.Key, group, asksGit));
        }

        foreach (var stream in files.Where(IsStream).Distinct())
        {
            parts.Add(InStream(stream, openStandardInput));
        }

        var histories = parts.SelectMany(part => part.Histories);
        var notices = parts.SelectMany(part => part.Notices).Distinct();
        return WithSchemaFile(new Discovery([.. histories], [.. notices]));
    }

    /// <summary>Finds the histories that differ from the merge base with a git ref.</summary>
    /// <param name="baseRef">Null stands for the default branch.</param>
    public Discovery SinceBase(string? baseRef)
    {
        var change = GitChange.Read(workingDirectory, baseRef, Unsaved);
        var finder = new HistoryFinder(EffectiveConfiguration(), change.Location);
        return WithSchemaFile(finder.InChange(change.Base, change.Head, change.Changes));
    }

    // A shell passes <(command) as /dev/fd/N.
    public static bool IsStream(string file) =>
        file is "-" or "/dev/stdin" || file.StartsWith("/dev/fd/", StringComparison.Ordinal);

    private ProjectConfiguration EffectiveConfiguration()
    {
        if (SchemaFile is null)
        {
            return configuration;
        }

        var withoutOwnBaselines = configuration.Histories.Select(history => history with { Baseline = null });
        return configuration with { Baseline = SchemaFile, Histories = [.. withoutOwnBaselines] };
    }

    private string FullPath(string path)
    {
        if (path.Length == 0)
        {
            throw new InputException("A path is empty.");
        }

        return Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, workingDirectory));
    }

    private string ExistingDirectory(string folder)
    {
        var path = FullPath(folder);
        if (Directory.Exists(path))
        {
            return path;
        }

        throw new InputException(
            File.Exists(path)
                ? $"{folder}: a file, not a folder. To check one file, run migration-check check {folder}"
                : $"{folder}: no such folder."
        );
    }

    private string ExistingFile(string file)
    {
        var path = FullPath(file);
        if (File.Exists(path))
        {
            return path;
        }

        throw new InputException(
            Directory.Exists(path)
                ? $"{file}: a folder, not a file. To check all its migrations, run migration-check audit {file}"
                : $"{file}: no such file."
        );
    }

    /// <summary>The directory that links must not leave: the repository, or else the nearest thing to one.</summary>
    private string ProjectOf(string directory)
    {
        if (WorkingTree.FindRepository(directory) is { } repository)
        {
            return repository;
        }

        var worksAtTopOfDisk = Path.GetDirectoryName(workingDirectory) is null;
        return !worksAtTopOfDisk && IsInWorkingDirectory(directory) ? workingDirectory : directory;
    }

    private bool IsInWorkingDirectory(string directory)
    {
        var leadsUpwards = TreePath.Between(workingDirectory, directory).Split('/')[0] == "..";
        return !leadsUpwards && Path.GetPathRoot(directory) == Path.GetPathRoot(workingDirectory);
    }

    private (HistoryFinder Finder, WorkingTree Tree, string Top) Open(string project)
    {
        // Without a repository the tree begins at the top of the disk, since names above a folder can tell its layout.
        var top = WorkingTree.FindRepository(project) ?? Path.GetPathRoot(project)!;
        var location = new TreeLocation(top, workingDirectory);
        var finder = new HistoryFinder(EffectiveConfiguration(), location);
        return (finder, new WorkingTree(top, project, location) { Unsaved = Unsaved }, top);
    }

    private Discovery InProject(string project, IEnumerable<string> fullPaths, bool asksGit)
    {
        var (finder, tree, top) = Open(project);
        var pathsInTree = fullPaths.Select(path => TreePath.Between(top, path));
        var isRepository = WorkingTree.FindRepository(project) is not null;
        return finder.InFiles(tree, pathsInTree, TreePath.Between(top, project), TreeBefore);

        IFileTree? TreeBefore(string path) => asksGit && isRepository ? EarlierCommit.Before(top, path) : null;
    }

    private Discovery InStream(string stream, Func<Stream> openStandardInput)
    {
        var isStandardInput = stream == "-";
        var shownName = isStandardInput ? StandardInputName : stream;
        var saved = isStandardInput
            ? FileLimits.ReadToEnd(openStandardInput(), shownName)
            : WorkingTree.ReadFile(stream, shownName);

        var notices = new List<Notice>();
        if (saved.Length == 0)
        {
            const string Message = "It is empty. Did the command that prints the SQL fail?";
            notices.Add(new Notice(shownName, Discovery.NoLine, Message));
        }

        return new Discovery([HistoryOfStream(shownName, saved)], notices);
    }

    private History HistoryOfStream(string name, byte[] saved)
    {
        var layout = new ScriptLayout();
        var migration = new Migration(name, () => LoadStream(layout, name, saved)) { State = ChangeState.Added };
        var history = new History(Root: ".", layout.Tool, [migration]);
        if (SchemaFile is null && configuration.Baseline is { } baseline)
        {
            return history with { Baseline = ReadDump(baseline) };
        }

        return history;
    }

    private MigrationScript LoadStream(ScriptLayout layout, string name, byte[] saved)
    {
        var hasBaseline = SchemaFile is not null || configuration.Baseline is not null;
        var script = new ScriptBuilder(TextDecoder.ToUtf8(saved, name)) { HasBaseline = hasBaseline };
        layout.Shape(script);
        return script.Build(configuration.Placeholders);
    }

    private Migration ReadDump(string file)
    {
        var shownPath = IsStream(file) ? file : TreePath.Between(workingDirectory, FullPath(file));
        var saved = WorkingTree.ReadFile(FullPath(file), shownPath);
        return SchemaDump.ToMigration(shownPath, () => saved);
    }

    // Unlike a configured baseline, the schema file may lie outside the tree, so it is read here.
    private Discovery WithSchemaFile(Discovery found)
    {
        if (SchemaFile is null)
        {
            return found;
        }

        _schemaDump ??= ReadDump(SchemaFile);
        return found with
        {
            Histories = [.. found.Histories.Select(history => history with { Baseline = _schemaDump })],
        };
    }
}

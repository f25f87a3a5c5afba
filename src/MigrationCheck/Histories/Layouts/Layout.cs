using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>One thing that a tool runs.</summary>
/// <param name="Path">In the tree.</param>
/// <param name="Version">What the tool records once it has run: a renamed file with the same version does not run again.</param>
internal sealed record Step(string Path, string Version)
{
    public MigrationKind Kind { get; init; }

    public DateTime? CreatedAt { get; init; }

    /// <summary>Takes the place of <see cref="Layout.Shape"/> when another file says how this one runs.</summary>
    public Action<ScriptBuilder>? Shape { get; init; }

    /// <summary>Where and why a step is unknown, if not simply for being a file in another language.</summary>
    public (int Line, string Reason)? Unknown { get; init; }

    /// <summary>For a step that is only a part of its file, text that changes when that part does.</summary>
    public string? Fingerprint { get; init; }

    public bool IsSql => Kind != MigrationKind.NotSql;

    /// <summary>A step whose file or folder name begins with its version.</summary>
    public static Step Named(string path, string name, string version) =>
        new(path, version)
        {
            Kind = FileNames.IsSql(path) ? MigrationKind.Versioned : MigrationKind.NotSql,
            CreatedAt = Versions.TimeIn(name),
        };

    public static Step Missing(string path, string version, string listedIn) =>
        new(path, version)
        {
            Kind = MigrationKind.NotSql,
            Unknown = (1, $"listed in {listedIn}, but there is no such file"),
            Fingerprint = "",
        };
}

/// <summary>An edited file as two steps: the part that has already run, and the part that will.</summary>
/// <param name="IsKeptEdited">The edit also touches the part that has run.</param>
internal sealed record SplitEdit(Action<ScriptBuilder> Kept, bool IsKeptEdited, Action<ScriptBuilder>? Added);

/// <summary>How one migration tool finds, orders and runs its files.</summary>
internal abstract class Layout
{
    public abstract MigrationTool Tool { get; }

    /// <summary>Completes "never run: ..." for a SQL file among the migrations that is not one of them.</summary>
    public virtual string WhyNotRun => $"{Tool.Name} does not take a file of this name for a migration";

    /// <summary>The root of the history that the files directly in this folder belong to, if they are this tool's.</summary>
    public abstract Folder? FindRoot(Folder folder);

    /// <summary>What the tool runs on an empty database, in order.</summary>
    public abstract List<Step> List(Folder root);

    /// <summary>Blanks out what does not run forward, and adds the sections that do.</summary>
    public abstract void Shape(ScriptBuilder script);

    /// <summary>The comments that begin the two directions, for a tool that runs nothing without them.</summary>
    public virtual (string Up, string Down)? Markers => null;

    /// <summary>The database that the tool's own files name, such as <c>postgresql</c>.</summary>
    public virtual string? DeclaredEngine(Folder root) => null;

    /// <summary>Whether a SQL file is there for another purpose: to undo, verify or seed.</summary>
    public virtual bool IsAuxiliary(Folder folder, string file) => FileNames.IsAuxiliary(folder, file);

    /// <summary>Whether an auxiliary file is the next migration in the making, and worth checking when it is named.</summary>
    public virtual bool IsDraft(Folder folder, string file) => false;

    /// <summary>The order by which the tool judges whether a new migration comes too early.</summary>
    public virtual IEnumerable<Step> InVersionOrder(List<Step> steps) => steps;

    /// <summary>For a tool whose files are meant to grow; both texts are as <see cref="FileIndex.ReadText"/> gives them.</summary>
    public virtual SplitEdit? Split(Step step, byte[] merged, byte[] edited) => null;

    /// <summary>The SQL and code files of one folder that pass a test, in ordinal order of name.</summary>
    protected static List<Step> FilesOf(Folder folder, Predicate<string> runs) =>
        folder
            .Files.FindAll(file => FileNames.IsStep(file) && runs(file))
            .ConvertAll(file => Step.Named(folder.PathOf(file), file, Versions.Number(file)));

    /// <summary>The subfolders that hold a migration each, in ordinal order of name.</summary>
    protected static List<Step> FoldersOf(Folder root, string stem, Func<string, string> version)
    {
        var steps = new List<Step>(root.Folders.Count);
        var sqlFile = stem + ".sql";
        foreach (var folder in root.Folders)
        {
            var path = folder.Find(sqlFile)
                ?? (folder.Files.Find(file => IsOtherLanguage(file, stem)) is { } code ? folder.PathOf(code) : null);
            if (path is not null && !folder.Name.StartsWith('.'))
            {
                steps.Add(Step.Named(path, folder.Name, version(folder.Name)));
            }
        }

        return steps;
    }

    /// <summary>The folder whose numbered subfolders hold a migration each, from that folder or one of the subfolders.</summary>
    protected static Folder? RootOfFolders(Folder folder, string file)
    {
        return FileNames.StartsWithDigit(folder.Name)
            && folder.Parent is { } parent
            && (HoldsOne(folder) || parent.Remember(file, _ => parent.Folders.Exists(HoldsOne)))
                ? parent
            : !folder.Files.Exists(FileNames.IsNumberedSql) && folder.Folders.Exists(HoldsOne) ? folder
            : null;

        bool HoldsOne(Folder candidate) =>
            FileNames.StartsWithDigit(candidate.Name) && candidate.Find(file) is not null;
    }

    /// <summary>A stable sort by a key that compares ordinally.</summary>
    protected static List<Step> Sorted(IEnumerable<Step> steps, Func<Step, string> key) =>
        [.. steps.OrderBy(key, StringComparer.Ordinal)];

    protected static List<Step> ByNumber(IEnumerable<Step> steps) =>
        Sorted(steps, step => Versions.NaturalKey(step.Version));

    private static bool IsOtherLanguage(string file, string stem) =>
        System.IO.Path.GetFileNameWithoutExtension(file.AsSpan()).SequenceEqual(stem)
        && (FileNames.IsCode(file) || file.EndsWith(".yaml", StringComparison.Ordinal));
}

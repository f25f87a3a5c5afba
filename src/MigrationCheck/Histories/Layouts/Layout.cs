using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>How one migration tool finds, orders and runs its files.</summary>
internal abstract class Layout
{
    public abstract MigrationTool Tool { get; }

    /// <summary>Completes "never run: ..." for a SQL file among the migrations that is not one of them.</summary>
    public virtual string WhyNotRun => $"{Tool.Name} does not take a file of this name for a migration";

    /// <summary>The comments that begin the two directions, for a tool that runs nothing without them.</summary>
    public virtual DirectionMarkers? Markers => null;

    /// <summary>
    /// The root of the history that the files directly in this folder belong to. Null when they are not this tool's.
    /// </summary>
    public abstract Folder? FindRoot(Folder folder);

    /// <summary>What the tool runs on an empty database, in order.</summary>
    public abstract List<LayoutStep> List(Folder root);

    /// <summary>Blanks out what does not run forward, and adds the sections that do.</summary>
    public abstract void Shape(ScriptBuilder script);

    /// <summary>The number of migrations that reports give for these steps.</summary>
    public virtual int CountMigrations(Folder root, List<LayoutStep> steps) =>
        steps.Count(step => step.Kind == MigrationKind.Versioned);

    /// <summary>The steps of a file that is not SQL, and would be a migration if the history listed it.</summary>
    public virtual List<LayoutStep>? StepsOfUnlisted(Folder folder, string file) => null;

    /// <summary>The database that the tool's own files name, such as <c>postgresql</c>.</summary>
    public virtual string? DeclaredEngine(Folder root) => null;

    /// <summary>Whether a SQL file is there for another purpose: to undo, verify or seed.</summary>
    public virtual bool IsAuxiliary(Folder folder, string file) => FileNames.IsAuxiliary(folder, file);

    /// <summary>Whether an auxiliary file is the next migration in the making, and worth checking when named.</summary>
    public virtual bool IsDraft(Folder folder, string file) => false;

    /// <summary>The order by which the tool judges whether a new migration comes too early.</summary>
    public virtual IEnumerable<LayoutStep> InVersionOrder(List<LayoutStep> steps) => steps;

    /// <summary>Whether this project has told the tool to run a new migration wherever it sorts.</summary>
    public virtual bool AllowsAnyOrder(Folder root) => false;

    /// <summary>The order of a deploy of the named files, for a tool that allows more than one order.</summary>
    public virtual List<LayoutStep> InDeployOrder(Folder root, List<LayoutStep> steps, IReadOnlySet<string> named) =>
        steps;

    /// <summary>
    /// Divides an edited file, for a tool whose files are meant to grow. Both texts are as
    /// <see cref="FileIndex.ReadText"/> gives them.
    /// </summary>
    public virtual SplitEdit? Split(LayoutStep step, byte[] merged, byte[] edited) => null;

    /// <summary>Whether the tool has scripts that it runs more than once.</summary>
    public virtual bool HasRepeatables => false;

    /// <summary>Whether all of a step runs again when it is edited.</summary>
    public virtual bool IsRepeatable(LayoutStep step, FileIndex files) => step.Kind == MigrationKind.Repeatable;

    /// <summary>What of a step runs in every deploy, even when it has not changed. Null when nothing does.</summary>
    public virtual LayoutStep? PartThatAlwaysRuns(LayoutStep step, FileIndex files) => step.RunsAlways ? step : null;

    /// <summary>The SQL and code files of one folder that pass a test, in ordinal order of name.</summary>
    protected static List<LayoutStep> FilesOf(Folder folder, Predicate<string> runs) =>
        folder
            .Files.FindAll(file => FileNames.IsStep(file) && runs(file))
            .ConvertAll(file => LayoutStep.Named(folder.PathOf(file), file, Versions.Number(file)));

    /// <summary>Every SQL file of one folder but down scripts, seeds and dumps, in ordinal order of name.</summary>
    protected static List<LayoutStep> ForwardSqlFilesOf(Folder folder) =>
        FilesOf(folder, file => FileNames.IsSql(file) && !FileNames.IsAuxiliary(folder, file));

    /// <summary>The subfolders that hold a migration each, in ordinal order of name.</summary>
    /// <param name="stem">The name of the file in each folder, without its extension.</param>
    /// <param name="versionOf">Gives the version for a folder's name.</param>
    protected static List<LayoutStep> FoldersOf(Folder root, string stem, Func<string, string> versionOf)
    {
        var steps = new List<LayoutStep>(root.Folders.Count);
        var sqlFile = stem + ".sql";
        foreach (var folder in root.Folders)
        {
            var path = folder.Find(sqlFile) ?? FindInOtherLanguage(folder, stem);
            if (path is not null && !FileNames.IsHidden(folder.Name))
            {
                steps.Add(LayoutStep.Named(path, folder.Name, versionOf(folder.Name)));
            }
        }

        return steps;
    }

    /// <summary>
    /// Finds the folder whose numbered subfolders hold a migration each, from that folder or one of the subfolders.
    /// </summary>
    /// <param name="file">The name of the file in each subfolder.</param>
    protected static Folder? RootOfFolders(Folder folder, string file)
    {
        if (FileNames.StartsWithDigit(folder.Name) && folder.Parent is { } parent)
        {
            var isAmongMigrations =
                HoldsMigration(folder) || parent.CachedAnswer(file, _ => parent.Folders.Exists(HoldsMigration));
            if (isAmongMigrations)
            {
                return parent;
            }
        }

        var isRoot = !FileNames.HasNumberedSql(folder) && folder.Folders.Exists(HoldsMigration);
        return isRoot ? folder : null;

        bool HoldsMigration(Folder candidate) =>
            FileNames.StartsWithDigit(candidate.Name) && candidate.Find(file) is not null;
    }

    /// <summary>A stable sort by a key that compares ordinally.</summary>
    protected static List<LayoutStep> Sorted(IEnumerable<LayoutStep> steps, Func<LayoutStep, string> key) =>
        [.. steps.OrderBy(key, StringComparer.Ordinal)];

    /// <summary>Sorts by version, with 2 before 10.</summary>
    protected static List<LayoutStep> ByNumber(IEnumerable<LayoutStep> steps) =>
        Sorted(steps, step => Versions.NaturalKey(step.Version));

    private static string? FindInOtherLanguage(Folder folder, string stem)
    {
        var found = folder.Files.Find(file =>
            Path.GetFileNameWithoutExtension(file.AsSpan()).SequenceEqual(stem)
            && (FileNames.IsCode(file) || file.EndsWith(".yaml", StringComparison.Ordinal))
        );
        return found is null ? null : folder.PathOf(found);
    }
}

using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// DbUp runs every SQL file of a .NET project's scripts folder in order of resource name, and replaces <c>$name$</c>
/// variables.
/// </summary>
internal sealed class DbUpLayout : Layout
{
    private const string ScriptPrefix = "Script";
    private const int LevelsToScriptsFolder = 2;
    private const int LevelsToProject = 3;

    public override MigrationTool Tool { get; } =
        new("dbup", "DbUp")
        {
            NoTransactionAdvice =
                "Run the script without WithTransaction or WithTransactionPerScript, and outside BEGIN and COMMIT.",
        };

    public override Folder? FindRoot(Folder folder)
    {
        if (folder.Files.Exists(file => IsNumberedScript(file) && FileNames.IsSql(file)))
        {
            return ScriptsFolderAround(folder) ?? folder;
        }

        // Other names need the project file as proof. DbUp sorts 10 before 2, which would be wrong for another runner.
        if (!folder.Files.Exists(FileNames.IsSql) || ProjectAround(folder) is not { } project || !UsesDbUp(project))
        {
            return null;
        }

        var topFolderInProject = folder.Upwards(LevelsToProject).TakeWhile(above => above != project).LastOrDefault();
        return topFolderInProject ?? project;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var steps = root.Downwards(folder => !SkippedFolders.IsSkipped(folder))
            .SelectMany(ScriptsIn)
            .Select(step => step with { Version = ResourceName(root, step) });
        return Sorted(steps, step => step.Version);
    }

    public override void Shape(ScriptBuilder script)
    {
        script.Syntax = PlaceholderSyntax.BetweenDollars;
        script.RunWhole(TransactionMode.None);
    }

    /// <summary>Whether the name begins like <c>Script0001</c>.</summary>
    private static bool IsNumberedScript(string file) =>
        file.Length > ScriptPrefix.Length
        && file.StartsWith(ScriptPrefix, StringComparison.OrdinalIgnoreCase)
        && char.IsAsciiDigit(file[ScriptPrefix.Length]);

    private static Folder? ScriptsFolderAround(Folder folder) =>
        folder.Upwards(LevelsToScriptsFolder).LastOrDefault(above => above.IsNamed("Scripts") && Scope.Contains(above));

    private static Folder? ProjectAround(Folder folder) =>
        folder.Upwards(LevelsToProject).FirstOrDefault(above => above.Files.Exists(IsProjectFile));

    private static bool IsProjectFile(string file) =>
        FileNames.EndsWith(file, ".csproj") || FileNames.EndsWith(file, ".fsproj");

    private static bool UsesDbUp(Folder project)
    {
        var files = project.Index;
        var projectFiles = project.Files.FindAll(IsProjectFile).ConvertAll(project.PathOf);
        files.Tree.Prefetch(projectFiles);
        return projectFiles.Exists(path => FileNames.Contains(Encoding.UTF8.GetString(files.Peek(path)), "dbup"));
    }

    private static IEnumerable<LayoutStep> ScriptsIn(Folder folder)
    {
        var codeScripts = folder
            .Files.Where(file => IsNumberedScript(file) && FileNames.IsCode(file))
            .Select(file => LayoutStep.Named(folder.PathOf(file), file, version: file));
        return FilesOf(folder, file => !FileNames.IsAuxiliary(folder, file)).Concat(codeScripts);
    }

    private static string ResourceName(Folder root, LayoutStep step) =>
        TreePath.Below(root.Path, step.Path).Replace('/', '.');
}

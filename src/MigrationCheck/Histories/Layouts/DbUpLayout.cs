using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Every <c>.sql</c> file of a .NET project's scripts folder, in order of resource name, with <c>$name$</c> variables.</summary>
internal sealed class DbUpLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("dbup", "DbUp")
        {
            NoTransactionAdvice =
                "Run the script without WithTransaction or WithTransactionPerScript, and outside BEGIN and COMMIT.",
        };

    public override Folder? FindRoot(Folder folder)
    {
        var scripts = folder
            .Upwards(2)
            .LastOrDefault(above => above.IsNamed("Scripts") && TreePath.IsWithin(above.Path, folder.Index.Scope.Path));
        if (folder.Files.Exists(IsScriptName))
        {
            return scripts ?? folder;
        }

        // Names alone cannot tell DbUp from other runners, and its order of 10 before 2 must not be put on them.
        return
            folder.Files.Exists(FileNames.IsSql)
            && folder.Upwards(3).FirstOrDefault(above => above.Files.Exists(IsProject)) is { } project
            && UsesDbUp(project)
            ? folder.Upwards(3).TakeWhile(above => above != project).LastOrDefault() ?? project
            : null;
    }

    public override List<Step> List(Folder root) =>
        Sorted(
            root.Downwards(folder => !SkippedFolders.IsSkipped(folder))
                .SelectMany(folder =>
                    FilesOf(folder, file => !FileNames.IsAuxiliary(folder, file)).Concat(CodeScripts(folder))
                )
                .Select(step => step with { Version = TreePath.Below(root.Path, step.Path).Replace('/', '.') }),
            step => step.Version
        );

    public override void Shape(ScriptBuilder script)
    {
        script.Syntax = PlaceholderSyntax.BetweenDollars;
        script.RunWhole(TransactionMode.None);
    }

    private static bool IsNumberedScript(string file) =>
        file.Length > 6 && file.StartsWith("Script", StringComparison.OrdinalIgnoreCase) && char.IsAsciiDigit(file[6]);

    private static bool IsScriptName(string file) => IsNumberedScript(file) && FileNames.IsSql(file);

    private static bool IsProject(string file) => FileNames.Ends(file, ".csproj") || FileNames.Ends(file, ".fsproj");

    private static IEnumerable<Step> CodeScripts(Folder folder) =>
        folder
            .Files.Where(file => IsNumberedScript(file) && FileNames.IsCode(file))
            .Select(file => Step.Named(folder.PathOf(file), file, file));

    private static bool UsesDbUp(Folder project)
    {
        var files = project.Files.FindAll(IsProject).ConvertAll(project.PathOf);
        project.Index.Tree.Prefetch(files);
        return files.Exists(path =>
            FileNames.Has(System.Text.Encoding.UTF8.GetString(project.Index.Peek(path)), "dbup")
        );
    }
}

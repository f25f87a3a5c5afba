using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Imports;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>EF Core runs the migration classes of a context in the order of their ids.</summary>
internal sealed class EfCoreLayout : CodeLayout
{
    private const int LevelsOfSubfolders = 2;

    public override MigrationTool Tool { get; } =
        new("efcore", "EF Core")
        {
            NoTransactionAdvice =
                "Send it with a call of its own: migrationBuilder.Sql(..., suppressTransaction: true).",
            SetsDefaultSchema = true,
            Advise = EfCoreAdvice.For,
        };

    public override string WhyNotRun => "no migration names this file";

    public override Folder? FindRoot(Folder folder) => RootOfClasses(folder) ?? RootThatLoadsFrom(folder);

    public override List<LayoutStep> List(Folder root) =>
        MigrationFiles
            .Of(root)
            .Migrations.ConvertAll(file =>
                StepOf(file.Path, file.Id) with
                {
                    Scripts = file.Scripts,
                    OtherFiles = file.Scripts,
                }
            );

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        var history = new EfCoreHistory(root, schema);
        return translation => new EfCoreFrontEnd(translation, history);
    }

    public override string? DeclaredEngine(Folder root) => Providers.EngineOf(MigrationFiles.Of(root));

    /// <summary>
    /// A SQL file that no migration loads is usually what <c>dotnet ef migrations script</c> printed.
    /// </summary>
    public override void Shape(ScriptBuilder script) => new ScriptLayout().Shape(script);

    public override bool IsAuxiliary(Folder folder, string file) => FileNames.IsAuxiliary(folder, file);

    private static Folder? RootOfClasses(Folder folder)
    {
        var holdsMigrations = folder.CachedAnswer("efcore", _ =>
            CodeFolders.CountSamplesWith(folder, Language.CSharp, "void Up(MigrationBuilder"u8) > 0
            || folder.Files.Exists(MigrationFiles.IsSnapshot)
            || folder.Files.Exists(file => HasDesigner(folder, file))
            || HasClassWithInheritedUp(folder)
        );
        if (!holdsMigrations)
        {
            return null;
        }

        // Each context has a snapshot. Folders below it that have none continue its history.
        return folder.Upwards(LevelsOfSubfolders).FirstOrDefault(MigrationFiles.HasSnapshot) ?? folder;
    }

    private static bool HasDesigner(Folder folder, string file) =>
        FileNames.StartsWithDigit(file) && folder.Has(MigrationFiles.DesignerOf(file));

    // FluentMigrator has an attribute of the same name, with a number.
    private static bool HasClassWithInheritedUp(Folder folder) =>
        CodeFolders.CountSamplesWith(folder, Language.CSharp, "[Migration(\""u8) > 0;

    /// <summary>SQL files that migrations load belong to the history of those migrations.</summary>
    private static Folder? RootThatLoadsFrom(Folder folder)
    {
        if (!folder.Files.Exists(FileNames.IsSql) || DotNetProjects.Around(folder) is null)
        {
            return null;
        }

        var candidates = DotNetProjects
            .FilesAround(folder)
            .SelectMany(paths => paths)
            .Where(path => SourceFile.LanguageOf(path) == Language.CSharp && CodeFolders.MayBeMigration(path))
            .ToList();
        folder.Index.Tree.Prefetch(candidates);
        return candidates
            .Select(TreePath.FolderOf)
            .Distinct()
            .Select(path => RootOfClasses(folder.Index.FolderAt(path)!))
            .OfType<Folder>()
            .Select(MigrationFiles.Of)
            .Where(files => files.LoadsFrom(folder))
            .OrderBy(files => Providers.EngineOf(files) is not (null or Providers.Postgres))
            .FirstOrDefault()
            ?.Root;
    }
}

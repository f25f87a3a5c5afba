using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Pop runs <c>VERSION_name[.postgres][.autocommit].up.sql</c> and <c>.up.fizz</c>, ordered by the version as text.
/// The SQL is a Go template.
/// </summary>
internal sealed class PopLayout : Layout
{
    private const string Autocommit = ".autocommit.";

    public override MigrationTool Tool { get; } =
        new("pop", "Pop")
        {
            NoTransactionAdvice =
                "With Ory's runner, put it in a file named VERSION_name.autocommit.up.sql; "
                + "Pop's own always opens a transaction, so run it by hand.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Pop runs only files named VERSION_name.up.sql";

    public override Folder? FindRoot(Folder folder)
    {
        var isPop = folder.Files.Exists(HasNameOnlyPopUses) || (folder.Files.Exists(FileNames.IsUp) && HasSign(folder));
        return isPop ? folder : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var steps = root.Downwards(folder => !SkippedFolders.IsSkipped(folder))
            .SelectMany(folder => FilesOf(folder, MayRunOnPostgres))
            .Select(ApplyAutocommit)
            .ToList();

        // A file for PostgreSQL takes the place of the general one with the same version.
        var replacedVersions = steps.Where(NamesEngine).Select(step => step.Version).ToHashSet();
        var chosen = steps.Where(step => NamesEngine(step) || !replacedVersions.Contains(step.Version));
        return Sorted(chosen, VersionAsWritten);
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);

    // A well-named up file that does not run is there for another database.
    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file) || (FileNames.HasVersionPrefix(file) && FileNames.IsUp(file));

    private static bool HasNameOnlyPopUses(string file) =>
        FileNames.EndsWith(file, ".up.fizz")
        || (FileNames.IsUp(file) && (EngineOf(file) is not null || FileNames.Contains(file, Autocommit)));

    private static bool HasSign(Folder folder) =>
        Signs.ParentHas(folder, "database.yml") || Signs.HasText(folder, "index .Options"u8);

    private static bool MayRunOnPostgres(string file) =>
        FileNames.HasVersionPrefix(file) && FileNames.Contains(file, ".up.") && !Engines.IsForeign(EngineOf(file));

    private static LayoutStep ApplyAutocommit(LayoutStep step) =>
        FileNames.Contains(TreePath.NameOf(step.Path), Autocommit) ? step.WithTransaction(TransactionMode.None) : step;

    private static bool NamesEngine(LayoutStep step) => EngineOf(step.Path) is not null;

    private static string VersionAsWritten(LayoutStep step) => TreePath.NameOf(step.Path).Split('_')[0];

    /// <summary>The engine in a name such as <c>1_users.postgres.up.sql</c>.</summary>
    private static string? EngineOf(string path)
    {
        var parts = TreePath.NameOf(path).Replace(Autocommit, ".", StringComparison.Ordinal).Split('.');
        return parts is [_, .., var dialect, _, _] ? Engines.Named(dialect) : null;
    }
}

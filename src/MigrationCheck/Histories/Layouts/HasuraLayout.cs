using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Hasura runs <c>MILLISECONDS_name/up.sql</c> by number, from one folder for each database.</summary>
internal sealed class HasuraLayout : Layout
{
    private const int LevelsToProject = 2;

    public override MigrationTool Tool { get; } =
        new("hasura", "Hasura")
        {
            NoTransactionAdvice =
                "Hasura runs each migration in a transaction: "
                + "run the statement by hand, or apply its migration alone with --no-transaction.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Hasura runs only VERSION_name/up.sql";

    public override Folder? FindRoot(Folder folder)
    {
        if (RootOfFolders(folder, "up.sql") is not { } root)
        {
            return null;
        }

        var isHasura = root.Folders.Exists(BeginsWithMilliseconds) || root.Upwards(LevelsToProject).Any(IsProject);
        return isHasura ? root : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var steps = FoldersOf(root, stem: "up", Versions.Number);
        return ByNumber(steps.Where(step => FileNames.StartsWithDigit(step.Version)));
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);

    private static bool BeginsWithMilliseconds(Folder migration) =>
        migration.Name.IndexOf('_') == Versions.UnixMillisecondDigits && FileNames.HasVersionPrefix(migration.Name);

    private static bool IsProject(Folder folder) =>
        folder.IsNamed("hasura") || (folder.Has("config.yaml") && folder.Child("metadata") is not null);
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Diesel runs <c>VERSION_name/up.sql</c>, ordered by the version as text without its dashes. A <c>metadata.toml</c>
/// can turn the transaction off.
/// </summary>
internal sealed class DieselLayout : Layout
{
    private const string Metadata = "metadata.toml";

    public override MigrationTool Tool { get; } =
        new("diesel", "Diesel")
        {
            NoTransactionAdvice =
                "Make it the only statement of a migration that has run_in_transaction = false "
                + "in a metadata.toml beside its up.sql.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Diesel runs only VERSION_name/up.sql";

    public override Folder? FindRoot(Folder folder)
    {
        if (RootOfFolders(folder, "up.sql") is not { } root)
        {
            return null;
        }

        var isDiesel =
            root.Folders.Exists(LooksMadeByDiesel) || Signs.ParentHas(root, "diesel.toml") || Signs.IsRustProject(root);
        return isDiesel ? root : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var withoutTransaction = FoldersWithoutTransaction(root);
        var steps = Sorted(FoldersOf(root, stem: "up", VersionOf), step => step.Version);
        return steps.ConvertAll(step =>
            withoutTransaction.Contains(TreePath.FolderOf(step.Path))
                ? step.WithTransaction(TransactionMode.Implicit)
                : step
        );
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);

    private static bool LooksMadeByDiesel(Folder migration) =>
        VersionOf(migration.Name).Length >= Versions.TimestampDigits || migration.Has(Metadata);

    private static HashSet<string> FoldersWithoutTransaction(Folder root)
    {
        var withMetadata = root.Folders.FindAll(folder => folder.Has(Metadata));
        root.Index.Tree.Prefetch(withMetadata.ConvertAll(folder => folder.PathOf(Metadata)));
        return withMetadata
            .Where(folder => Signs.Setting(folder, Metadata, "run_in_transaction") == "false")
            .Select(folder => folder.Path)
            .ToHashSet();
    }

    private static string VersionOf(string name) => name.Split('_', 2)[0].Replace("-", "", StringComparison.Ordinal);
}

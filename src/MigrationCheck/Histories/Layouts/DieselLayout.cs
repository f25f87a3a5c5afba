using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name/up.sql</c>, by the version as text without its dashes; <c>metadata.toml</c> can turn the transaction off.</summary>
internal sealed class DieselLayout : Layout
{
    private const string Metadata = "metadata.toml";

    public override MigrationTool Tool { get; } =
        new("diesel", "Diesel")
        {
            NoTransactionAdvice =
                "Make it the only statement of a migration that has run_in_transaction = false in a metadata.toml beside its up.sql.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Diesel runs only VERSION_name/up.sql";

    public override Folder? FindRoot(Folder folder) =>
        RootOfFolders(folder, "up.sql") is { } root
        && (
            root.Folders.Exists(child => VersionOf(child.Name).Length >= 14 || child.Has(Metadata))
            || root.Parent?.Has("diesel.toml") == true
            || Signs.IsRustProject(root)
        )
            ? root
            : null;

    public override List<Step> List(Folder root)
    {
        var configured = root.Folders.FindAll(folder => folder.Has(Metadata));
        root.Index.Tree.Prefetch(configured.ConvertAll(folder => folder.PathOf(Metadata)));
        var unwrapped = configured
            .Where(folder => Signs.Setting(folder, Metadata, "run_in_transaction") == "false")
            .Select(folder => folder.Path)
            .ToHashSet();
        return Sorted(FoldersOf(root, "up", VersionOf), step => step.Version)
            .ConvertAll(step =>
                unwrapped.Contains(TreePath.FolderOf(step.Path))
                    ? step with
                    {
                        Shape = script => script.RunWhole(TransactionMode.Implicit),
                    }
                    : step
            );
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);

    private static string VersionOf(string name) => name.Split('_', 2)[0].Replace("-", "", StringComparison.Ordinal);
}

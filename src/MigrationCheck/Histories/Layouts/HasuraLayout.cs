using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>MILLISECONDS_name/up.sql</c> by number, in one folder for each database.</summary>
internal sealed class HasuraLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("hasura", "Hasura")
        {
            NoTransactionAdvice =
                "Hasura runs each migration in a transaction: run the statement by hand, or apply its migration alone with --no-transaction.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Hasura runs only VERSION_name/up.sql";

    public override Folder? FindRoot(Folder folder) =>
        RootOfFolders(folder, "up.sql") is { } root
        && (
            root.Folders.Exists(child => child.Name.IndexOf('_') == 13 && FileNames.HasVersionPrefix(child.Name))
            || root.Upwards(2)
                .Any(above =>
                    above.IsNamed("hasura") || (above.Has("config.yaml") && above.Child("metadata") is not null)
                )
        )
            ? root
            : null;

    public override List<Step> List(Folder root) =>
        ByNumber(FoldersOf(root, "up", Versions.Number).Where(step => FileNames.StartsWithDigit(step.Version)));

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name.sql</c> and <c>VERSION_name.up.sql</c> by number, each file sent as one query.</summary>
internal sealed class SqlxLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("sqlx", "sqlx")
        {
            NoTransactionMarker = "-- no-transaction",
            SendsOneQuery = true,
            NoTransactionAdvice = "Make it the only statement of a migration whose first line is -- no-transaction.",
            VerifiesChecksums = true,
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "sqlx runs only files named VERSION_name.sql";

    public override Folder? FindRoot(Folder folder) =>
        folder.Files.Exists(Runs)
        && (Signs.IsRustProject(folder) || MixesKinds(folder) || Signs.HasMarker(folder, "no-transaction"))
            ? folder
            : null;

    public override List<Step> List(Folder root) => ByNumber(FilesOf(root, Runs));

    public override void Shape(ScriptBuilder script) =>
        script.RunWhole(
            script.Text.AsSpan().StartsWith("-- no-transaction"u8) ? TransactionMode.Implicit : TransactionMode.Wrapped
        );

    private static bool Runs(string file) =>
        FileNames.HasVersionPrefix(file) && FileNames.IsSql(file) && !FileNames.Ends(file, ".down.sql");

    // Of the tools that pair up and down files, only sqlx also runs plain ones. Those after the last pair may just be misnamed.
    private static bool MixesKinds(Folder folder) =>
        folder.Files.Exists(FileNames.IsUp)
        && Signs.ProjectFile(folder) is null
        && folder
            .Files.Take(folder.Files.FindLastIndex(FileNames.IsUp))
            .Any(file => Runs(file) && !FileNames.IsUp(file) && file.IndexOf('_') == 14);
}

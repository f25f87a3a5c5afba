using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// sqlx runs <c>VERSION_name.sql</c> and <c>VERSION_name.up.sql</c> by number, and sends each file as one query.
/// </summary>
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

    public override Folder? FindRoot(Folder folder) => folder.Files.Exists(Runs) && HasSign(folder) ? folder : null;

    public override List<LayoutStep> List(Folder root) => ByNumber(FilesOf(root, Runs));

    public override void Shape(ScriptBuilder script)
    {
        var optsOut = script.Text.AsSpan().StartsWith("-- no-transaction"u8);
        script.RunWhole(optsOut ? TransactionMode.Implicit : TransactionMode.Wrapped);
    }

    private static bool Runs(string file) =>
        FileNames.HasVersionPrefix(file) && FileNames.IsSql(file) && !FileNames.EndsWith(file, ".down.sql");

    private static bool HasSign(Folder folder) =>
        Signs.IsRustProject(folder) || MixesPlainAndUpFiles(folder) || Signs.HasMarker(folder, "no-transaction");

    // Of the tools that pair up and down files, only sqlx also runs plain ones.
    private static bool MixesPlainAndUpFiles(Folder folder)
    {
        var lastUpFile = folder.Files.FindLastIndex(FileNames.IsUp);
        if (lastUpFile < 0 || Signs.ProjectFile(folder) is not null)
        {
            return false;
        }

        // Plain files after the last pair do not count, since they may just be misnamed.
        return folder.Files.Take(lastUpFile).Any(IsPlainTimestampedFile);
    }

    private static bool IsPlainTimestampedFile(string file) =>
        Runs(file) && !FileNames.IsUp(file) && file.IndexOf('_') == Versions.TimestampDigits;
}

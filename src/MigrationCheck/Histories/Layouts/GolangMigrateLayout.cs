using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name.up.sql</c> by number, each file sent as one query.</summary>
internal sealed class GolangMigrateLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("golang-migrate", "golang-migrate")
        {
            NoTransactionAdvice =
                "Make it the only statement of its migration: golang-migrate sends each file as one query.",
            OutOfOrderEffect = "skips it without a word",
            SameVersionEffect = "refuses to migrate",
        };

    public override string WhyNotRun => "golang-migrate runs only files named VERSION_name.up.sql";

    public override Folder? FindRoot(Folder folder)
    {
        var forward = folder.Files.FindAll(file => FileNames.IsNumberedSql(file) && !FileNames.IsDown(folder, file));

        // The oldest file speaks for a short history, which a few misnamed new ones would outvote.
        return
            forward.Exists(IsWellNamed)
            && (
                forward.Count(IsWellNamed) * 2 > forward.Count
                || IsWellNamed(forward.MinBy(file => Versions.NaturalKey(file), StringComparer.Ordinal)!)
            )
            ? folder
            : null;
    }

    public override List<Step> List(Folder root) =>
        ByNumber(FilesOf(root, file => FileNames.HasVersionPrefix(file) && FileNames.Has(file, ".up.")));

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Implicit);

    private static bool IsWellNamed(string file) => FileNames.HasVersionPrefix(file) && FileNames.IsUp(file);
}

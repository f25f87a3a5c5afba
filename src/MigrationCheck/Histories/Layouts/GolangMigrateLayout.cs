using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>golang-migrate runs <c>VERSION_name.up.sql</c> by number, and sends each file as one query.</summary>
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
        var forward = folder.Files.FindAll(file => FileNames.IsNumberedForwardSql(folder, file));
        var wellNamedCount = forward.Count(IsWellNamed);
        if (wellNamedCount == 0)
        {
            return null;
        }

        // In a short history, a few misnamed new files would be the majority. So the oldest file is proof too.
        var mostAreWellNamed = wellNamedCount * 2 > forward.Count;
        return mostAreWellNamed || IsWellNamed(Oldest(forward)) ? folder : null;
    }

    public override List<LayoutStep> List(Folder root) =>
        ByNumber(FilesOf(root, file => FileNames.HasVersionPrefix(file) && FileNames.Contains(file, ".up.")));

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Implicit);

    private static bool IsWellNamed(string file) => FileNames.HasVersionPrefix(file) && FileNames.IsUp(file);

    private static string Oldest(List<string> files) =>
        files.MinBy(file => Versions.NaturalKey(file), StringComparer.Ordinal)!;
}

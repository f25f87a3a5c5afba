using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Drizzle runs the files that <c>meta/_journal.json</c> lists, or since 1.0 <c>NAME/migration.sql</c>. It opens one
/// transaction for a whole deploy.
/// </summary>
internal sealed class DrizzleLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("drizzle", "Drizzle")
        {
            NoTransactionAdvice =
                "Drizzle runs all pending migrations in one transaction and cannot be told otherwise: "
                + "run the statement by hand, or in a later deploy if it uses a new enum value.",
            OutOfOrderEffect = "skips it without a word",
        };

    public override string WhyNotRun => "it is not in meta/_journal.json";

    private static ReadOnlySpan<byte> Breakpoint => "--> statement-breakpoint"u8;

    public override Folder? FindRoot(Folder folder)
    {
        if (DrizzleJournal.IsDirectlyIn(folder))
        {
            return folder.Parent;
        }

        if (DrizzleJournal.ExistsFor(folder) || HoldsFilesWithoutJournal(folder))
        {
            return folder;
        }

        return IsFolderOfOneMigration(folder) ? folder.Parent : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        if (DrizzleJournal.ExistsFor(root))
        {
            return DrizzleJournal.ReadSteps(root);
        }

        if (FileNames.HasNumberedSql(root))
        {
            return ByNumber(FilesOf(root, file => FileNames.IsNumberedForwardSql(root, file)));
        }

        return FoldersOf(root, stem: "migration", versionOf: name => name);
    }

    public override void Shape(ScriptBuilder script)
    {
        EndStatementsAtBreakpoints(script);
        script.RunWhole(TransactionMode.WholeDeploy);
    }

    public override string? DeclaredEngine(Folder root) =>
        DrizzleJournal.ExistsFor(root) ? DrizzleJournal.ReadDialect(root) : null;

    // Drizzle runs what is newer than the last migration applied, whatever its place in the journal.
    public override IEnumerable<LayoutStep> InVersionOrder(List<LayoutStep> steps) =>
        steps.OrderBy(step => step.CreatedAt);

    private static bool HoldsFilesWithoutJournal(Folder folder) =>
        FileNames.HasNumberedSql(folder) && (folder.IsNamed("drizzle") || LooksGenerated(folder));

    private static bool LooksGenerated(Folder folder) =>
        Signs.Samples(folder).All(HasGeneratedName) && Signs.HasText(folder, Breakpoint);

    // For example, 0003_brave_wolverine.sql.
    private static bool HasGeneratedName(string path) => TreePath.NameOf(path) is ['0', _, _, _, '_', ..];

    private static bool IsFolderOfOneMigration(Folder folder) =>
        folder.Has("migration.sql") && (folder.Has("snapshot.json") || Signs.ParentIsNamed(folder, "drizzle"));

    private static void EndStatementsAtBreakpoints(ScriptBuilder script)
    {
        var position = 0;
        while (true)
        {
            var distance = script.Text.AsSpan(position).IndexOf(Breakpoint);
            if (distance < 0)
            {
                return;
            }

            var breakpoint = new TextSpan(position + distance, position + distance + Breakpoint.Length);
            script.EndStatement(breakpoint);
            position = breakpoint.End;
        }
    }
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Prisma runs <c>NAME/migration.sql</c> in order of folder name, and sends each file as one query.</summary>
internal sealed class PrismaLayout : Layout
{
    public const string LockFile = "migration_lock.toml";
    private const string MigrationFile = "migration.sql";

    public override MigrationTool Tool { get; } =
        new("prisma", "Prisma")
        {
            NoTransactionAdvice =
                "Make it the only statement of its migration; "
                + "Prisma 7.4 and later runs CREATE INDEX beside others too, "
                + "so with that, set transaction = false for this history in the configuration.",
            VerifiesChecksums = true,
        };

    public override string WhyNotRun => "Prisma runs only NAME/migration.sql";

    public override Folder? FindRoot(Folder folder)
    {
        if (IsFolderOfOneMigration(folder))
        {
            return folder.Parent;
        }

        return folder.Has(LockFile) ? folder : RootOfFolders(folder, MigrationFile);
    }

    public override List<LayoutStep> List(Folder root)
    {
        var steps = FoldersOf(root, stem: "migration", versionOf: name => name);
        if (PrismaSplitting.Around(root) is not { } splitting)
        {
            return steps;
        }

        Action<ScriptBuilder> shape = script =>
            script.RunWhole(splitting.AppliesTo(script) ? TransactionMode.None : TransactionMode.Implicit);
        return steps.ConvertAll(step => step with { Shape = shape });
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Implicit);

    public override string? DeclaredEngine(Folder root) => Signs.Setting(root, LockFile, "provider");

    private static bool IsFolderOfOneMigration(Folder folder) =>
        Signs.ParentHas(folder, LockFile)
        || (Signs.ParentIsNamed(folder, "migrations") && folder.Find(MigrationFile) is not null);
}

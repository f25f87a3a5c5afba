using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>committed/000001.sql</c> by number. <c>current.sql</c> and the hooks beside it never reach production as migrations.</summary>
internal sealed class GraphileLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("graphile-migrate", "Graphile Migrate")
        {
            NoTransactionMarker = "--! no-transaction",
            SendsOneQuery = true,
            NoTransactionAdvice = "Make it the only statement of a migration whose first line is --! no-transaction.",
            VerifiesChecksums = true,
            OutOfOrderEffect = "refuses to run it, because each migration names the hash of the one before",
        };

    public override Folder? FindRoot(Folder folder) =>
        IsCommitted(folder) ? folder.Parent
        : folder.Child("committed") is { } committed && IsCommitted(committed) ? folder
        : folder.Name == "current" && folder.Parent?.Child("committed") is not null ? folder.Parent
        : null;

    public override List<Step> List(Folder root) =>
        ByNumber(FilesOf(root.Child("committed") ?? root, FileNames.IsNumberedSql));

    public override void Shape(ScriptBuilder script)
    {
        script.Syntax = PlaceholderSyntax.ColonEverywhere;
        script.RunWhole(
            CommentLine.Find(script.Text, "! no-transaction").Count > 0
                ? TransactionMode.Implicit
                : TransactionMode.Wrapped
        );
    }

    public override string DeclaredEngine(Folder root) => "postgresql";

    public override bool IsAuxiliary(Folder folder, string file) => folder.Name != "committed";

    public override bool IsDraft(Folder folder, string file) => file == "current.sql" || folder.Name == "current";

    private static bool IsCommitted(Folder folder) =>
        folder.Name == "committed" && folder.Files.Exists(FileNames.IsNumberedSql);
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Graphile Migrate runs <c>committed/000001.sql</c> by number. <c>current.sql</c> and the hooks beside it never reach
/// production as migrations.
/// </summary>
internal sealed class GraphileLayout : Layout
{
    private const string CommittedFolder = "committed";
    private const string DraftFolder = "current";

    public override MigrationTool Tool { get; } =
        new("graphile-migrate", "Graphile Migrate")
        {
            NoTransactionMarker = "--! no-transaction",
            SealsNewFiles = true,
            SendsOneQuery = true,
            NoTransactionAdvice = "Make it the only statement of a migration whose first line is --! no-transaction.",
            VerifiesChecksums = true,
            OutOfOrderEffect = "refuses to run it, because each migration names the hash of the one before",
        };

    public override Folder? FindRoot(Folder folder)
    {
        if (folder.Name == CommittedFolder && FileNames.HasNumberedSql(folder))
        {
            return folder.Parent;
        }

        if (folder.Child(CommittedFolder) is { } committed && FileNames.HasNumberedSql(committed))
        {
            return folder;
        }

        var holdsDraft = folder.Name == DraftFolder && folder.Parent?.Child(CommittedFolder) is not null;
        return holdsDraft ? folder.Parent : null;
    }

    public override List<LayoutStep> List(Folder root) =>
        ByNumber(FilesOf(root.Child(CommittedFolder) ?? root, FileNames.IsNumberedSql));

    public override void Shape(ScriptBuilder script)
    {
        script.Syntax = PlaceholderSyntax.ColonEverywhere;
        var optsOut = CommentLine.Find(script.Text, "! no-transaction").Count > 0;
        script.RunWhole(optsOut ? TransactionMode.Implicit : TransactionMode.Wrapped);
    }

    public override string DeclaredEngine(Folder root) => "postgresql";

    public override bool IsAuxiliary(Folder folder, string file) => folder.Name != CommittedFolder;

    public override bool IsDraft(Folder folder, string file) => file == "current.sql" || folder.Name == DraftFolder;
}

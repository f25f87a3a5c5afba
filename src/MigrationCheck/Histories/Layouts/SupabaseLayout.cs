using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Supabase runs <c>supabase/migrations/VERSION_name.sql</c> by name, each file as one batch.</summary>
internal sealed class SupabaseLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("supabase", "Supabase")
        {
            NoTransactionAdvice =
                "The Supabase CLI runs it outside the transaction since version 2.109; "
                + "for older ones, make it the only statement of its migration.",
            OutOfOrderEffect = "refuses to push it without --include-all",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "the Supabase CLI runs only files named VERSION_name.sql";

    public override Folder? FindRoot(Folder folder) =>
        folder.IsNamed("migrations") && Signs.ParentIsNamed(folder, "supabase") ? folder : null;

    public override List<LayoutStep> List(Folder root) =>
        FilesOf(root, file => FileNames.HasVersionPrefix(file) && FileNames.IsNumberedForwardSql(root, file));

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Automatic);

    public override string DeclaredEngine(Folder root) => "postgresql";
}

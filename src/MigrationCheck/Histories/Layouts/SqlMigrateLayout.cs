using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Every <c>.sql</c> file, numbered ones first, from <c>-- +migrate Up</c> to <c>-- +migrate Down</c>.</summary>
internal sealed class SqlMigrateLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("sql-migrate", "sql-migrate")
        {
            NoTransactionMarker = "-- +migrate Up notransaction",
            NoTransactionAdvice = "Begin the migration with -- +migrate Up notransaction.",
        };

    public override (string Up, string Down)? Markers => ("+migrate Up", "+migrate Down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, "+migrate") ? folder : null;

    public override List<Step> List(Folder root) =>
        Sorted(FilesOf(root, file => FileNames.IsSql(file) && !FileNames.IsAuxiliary(root, file)), step =>
                FileNames.StartsWithDigit(step.Version) ? "0" + Versions.NaturalKey(step.Version) : "1"
            )
            .ConvertAll(step => step with { Version = TreePath.NameOf(step.Path) });

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, "+migrate");
        var inTransaction = !lines.Exists(line => line.Begins("+migrate Up") && line.HasWord("notransaction"));
        foreach (
            var (span, _) in Directions.KeepForward(
                script,
                lines,
                line => line.Begins("+migrate Up"),
                line => line.Begins("+migrate Down")
            )
        )
        {
            StatementBlocks.AddSections(script, span, lines, "+migrate", inTransaction);
        }
    }
}

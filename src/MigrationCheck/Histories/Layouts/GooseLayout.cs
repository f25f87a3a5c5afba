using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name.sql</c> and <c>.go</c> by number, from <c>-- +goose Up</c> to <c>-- +goose Down</c>.</summary>
internal sealed class GooseLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("goose", "goose")
        {
            NoTransactionMarker = "-- +goose NO TRANSACTION",
            NoTransactionAdvice = "Put -- +goose NO TRANSACTION at the top of the migration.",
            OutOfOrderEffect = "refuses to run it without -allow-missing",
            SameVersionEffect = "refuses to migrate",
        };

    public override string WhyNotRun => "goose runs only files named VERSION_name.sql";

    public override (string Up, string Down)? Markers => ("+goose Up", "+goose Down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, "+goose") ? folder : null;

    public override List<Step> List(Folder root) =>
        ByNumber(
            FilesOf(root, file =>
                FileNames.HasVersionPrefix(file) && (FileNames.IsSql(file) || FileNames.Ends(file, ".go"))
            )
        );

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, "+goose");
        var inTransaction = !lines.Exists(line => line.Begins("+goose NO TRANSACTION"));
        script.Syntax = lines.Exists(line => line.Begins("+goose ENVSUB ON"))
            ? PlaceholderSyntax.AfterDollar
            : PlaceholderSyntax.Common;
        foreach (
            var (span, _) in Directions.KeepForward(
                script,
                lines,
                line => line.Begins("+goose Up"),
                line => line.Begins("+goose Down")
            )
        )
        {
            StatementBlocks.AddSections(script, span, lines, "+goose", inTransaction);
        }
    }
}

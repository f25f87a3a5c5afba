using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name.sql</c> in order of name; each <c>-- migrate:up</c> block is sent as one query.</summary>
internal sealed class DbmateLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("dbmate", "dbmate")
        {
            NoTransactionMarker = "-- migrate:up transaction:false",
            SendsOneQuery = true,
            NoTransactionAdvice =
                "Make it the only statement of a block that begins with -- migrate:up transaction:false.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "dbmate runs only files whose name begins with a number";

    public override (string Up, string Down)? Markers => ("migrate:up", "migrate:down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, "migrate:up") ? folder : null;

    public override List<Step> List(Folder root) =>
        FilesOf(root, file => FileNames.StartsWithDigit(file) && FileNames.IsSql(file));

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, "migrate:");
        foreach (
            var (span, marker) in Directions.KeepForward(
                script,
                lines,
                line => line.Begins("migrate:up"),
                line => line.Begins("migrate:down")
            )
        )
        {
            script.Sections.Add(
                new ScriptSection(
                    span,
                    marker?.HasWord("transaction:false") == true ? TransactionMode.Implicit : TransactionMode.Wrapped
                )
            );
        }
    }
}

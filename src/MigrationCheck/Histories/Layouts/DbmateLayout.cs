using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>dbmate runs <c>VERSION_name.sql</c> by name, and sends each <c>migrate:up</c> block as one query.</summary>
internal sealed class DbmateLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("dbmate", "dbmate")
        {
            NoTransactionMarker = "-- migrate:up transaction:false",
            MarkerPlace = MarkerPlace.UpLine,
            SendsOneQuery = true,
            NoTransactionAdvice =
                "Make it the only statement of a block that begins with -- migrate:up transaction:false.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "dbmate runs only files whose name begins with a number";

    public override DirectionMarkers Markers { get; } = new(Up: "migrate:up", Down: "migrate:down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, Markers.Up) ? folder : null;

    public override List<LayoutStep> List(Folder root) =>
        FilesOf(root, file => FileNames.StartsWithDigit(file) && FileNames.IsSql(file));

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, "migrate:");
        foreach (var block in Directions.KeepForward(script, lines, Markers.IsUp, Markers.IsDown))
        {
            var optsOut = block.Marker is { } marker && marker.HasWord("transaction:false");
            var transaction = optsOut ? TransactionMode.Implicit : TransactionMode.Wrapped;
            script.Sections.Add(new ScriptSection(block.Span, transaction));
        }
    }
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// goose runs <c>VERSION_name.sql</c> and <c>.go</c> by number, from <c>-- +goose Up</c> to <c>-- +goose Down</c>.
/// </summary>
internal sealed class GooseLayout : Layout
{
    public const string MarkerPrefix = "+goose";

    public override MigrationTool Tool { get; } =
        new("goose", "goose")
        {
            NoTransactionMarker = "-- +goose NO TRANSACTION",
            SplitsAtLineEnds = true,
            NoTransactionAdvice = "Put -- +goose NO TRANSACTION at the top of the migration.",
            OutOfOrderEffect = "refuses to run it without -allow-missing",
            SameVersionEffect = "refuses to migrate",
        };

    public override string WhyNotRun => "goose runs only files named VERSION_name.sql";

    public override DirectionMarkers Markers { get; } = new(Up: "+goose Up", Down: "+goose Down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, MarkerPrefix) ? folder : null;

    public override List<LayoutStep> List(Folder root) => ByNumber(FilesOf(root, Runs));

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, MarkerPrefix);
        var expandsVariables = lines.Exists(line => line.Begins("+goose ENVSUB ON"));
        script.Syntax = expandsVariables ? PlaceholderSyntax.AfterDollar : PlaceholderSyntax.Common;

        var inTransaction = !lines.Exists(line => line.Begins("+goose NO TRANSACTION"));
        var blocks = new StatementBlocks(script, MarkerPrefix, lines, inTransaction);
        foreach (var part in Directions.KeepForward(script, lines, Markers.IsUp, Markers.IsDown))
        {
            blocks.AddSections(part.Span);
        }
    }

    private static bool Runs(string file) =>
        FileNames.HasVersionPrefix(file) && (FileNames.IsSql(file) || FileNames.EndsWith(file, ".go"));
}

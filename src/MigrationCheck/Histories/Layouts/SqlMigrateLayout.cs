using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// sql-migrate runs every SQL file, numbered ones first, from <c>-- +migrate Up</c> to <c>-- +migrate Down</c>.
/// </summary>
internal sealed class SqlMigrateLayout : Layout
{
    public const string MarkerPrefix = "+migrate";

    public override MigrationTool Tool { get; } =
        new("sql-migrate", "sql-migrate")
        {
            NoTransactionMarker = "-- +migrate Up notransaction",
            MarkerPlace = MarkerPlace.UpLine,
            SplitsAtLineEnds = true,
            NoTransactionAdvice = "Begin the migration with -- +migrate Up notransaction.",
        };

    public override DirectionMarkers Markers { get; } = new(Up: "+migrate Up", Down: "+migrate Down");

    public override Folder? FindRoot(Folder folder) => Signs.HasMarker(folder, MarkerPrefix) ? folder : null;

    public override List<LayoutStep> List(Folder root)
    {
        var steps = ForwardSqlFilesOf(root);
        var numbered = ByNumber(steps.Where(HasNumber));
        var unnumbered = steps.Where(step => !HasNumber(step));
        return [.. numbered.Concat(unnumbered).Select(step => step.WithFileNameAsVersion())];
    }

    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, MarkerPrefix);
        var inTransaction = !lines.Exists(line => Markers.IsUp(line) && line.HasWord("notransaction"));
        var blocks = new StatementBlocks(script, MarkerPrefix, lines, inTransaction);
        foreach (var part in Directions.KeepForward(script, lines, Markers.IsUp, Markers.IsDown))
        {
            blocks.AddSections(part.Span);
        }
    }

    private static bool HasNumber(LayoutStep step) => FileNames.StartsWithDigit(step.Version);
}

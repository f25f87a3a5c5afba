using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Atlas runs every SQL file beside <c>atlas.sum</c> by name, and obeys <c>-- atlas:</c> directives.</summary>
internal sealed class AtlasLayout : Layout
{
    public const string SumFile = "atlas.sum";
    private const string DelimiterDirective = "atlas:delimiter";

    public override MigrationTool Tool { get; } =
        new("atlas", "Atlas")
        {
            NoTransactionMarker = "-- atlas:txmode none",
            MarkerPlace = MarkerPlace.Header,
            SealsNewFiles = true,
            NoTransactionAdvice = "Begin the migration with -- atlas:txmode none and an empty line.",
            VerifiesChecksums = true,
            OutOfOrderEffect = "refuses to run it without --exec-order non-linear",
        };

    public override Folder? FindRoot(Folder folder)
    {
        // Atlas can also write files for golang-migrate, which then runs them.
        if (folder.Files.Exists(FileNames.IsUp))
        {
            return null;
        }

        var isAtlas = folder.Has(SumFile) || (FileNames.HasNumberedSql(folder) && HasOtherSign(folder));
        return isAtlas ? folder : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        // A checkpoint repeats the whole schema for new databases. Deployed ones skip it, so it counts only when it
        // is the first file.
        var steps = ForwardSqlFilesOf(root);
        var laterSteps = steps.Skip(1).Select(step => step with { Shape = ShapeLaterFile });
        return [.. steps.Take(1), .. laterSteps];
    }

    public override void Shape(ScriptBuilder script) => Shape(script, skipCheckpoint: false);

    private static bool HasOtherSign(Folder folder) =>
        Signs.ParentHas(folder, "atlas.hcl")
        || Signs.HasMarker(folder, "atlas:txmode")
        || Signs.HasMarker(folder, DelimiterDirective);

    private static void ShapeLaterFile(ScriptBuilder script) => Shape(script, skipCheckpoint: true);

    private static void Shape(ScriptBuilder script, bool skipCheckpoint)
    {
        var directives = CommentLine.Find(script.Text, "atlas:");
        if (skipCheckpoint && HasDirective("atlas:checkpoint"))
        {
            script.Blank(script.Whole);
        }

        if (HasDirective("atlas:txtar"))
        {
            KeepMigrationOfArchive(script);
        }

        ApplyDelimiter(script, directives);
        script.RunWhole(HasDirective("atlas:txmode none") ? TransactionMode.None : TransactionMode.Wrapped);

        bool HasDirective(string words) => directives.Exists(line => line.Begins(words));
    }

    // A txtar archive holds several files, each under a header such as "-- migration.sql --".
    private static void KeepMigrationOfArchive(ScriptBuilder script)
    {
        var headers = CommentLine.Find(script.Text, "").FindAll(IsArchiveHeader);
        Directions.KeepForward(script, headers, isUp: header => header.Begins("migration.sql"), isDown: _ => true);
    }

    private static bool IsArchiveHeader(CommentLine line) =>
        line.Text.Split(' ') is [var file, "--"] && file.Contains('.');

    private static void ApplyDelimiter(ScriptBuilder script, List<CommentLine> directives)
    {
        var index = directives.FindIndex(line => line.Begins(DelimiterDirective));
        if (index < 0)
        {
            return;
        }

        var directive = directives[index];
        var delimiter = directive.Text[DelimiterDirective.Length..].Trim();
        Delimiters.Apply(script, script.Whole with { Start = directive.Span.End }, delimiter);
    }
}

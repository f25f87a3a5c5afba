using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Every <c>.sql</c> file beside <c>atlas.sum</c>, in order of name, with <c>-- atlas:</c> directives.</summary>
internal sealed class AtlasLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("atlas", "Atlas")
        {
            NoTransactionMarker = "-- atlas:txmode none",
            NoTransactionAdvice = "Begin the migration with -- atlas:txmode none and an empty line.",
            VerifiesChecksums = true,
            OutOfOrderEffect = "refuses to run it without --exec-order non-linear",
        };

    public override Folder? FindRoot(Folder folder) =>
        !folder.Files.Exists(FileNames.IsUp)
        && (
            folder.Has("atlas.sum")
            || (
                folder.Files.Exists(FileNames.IsNumberedSql)
                && (
                    folder.Parent?.Has("atlas.hcl") == true
                    || Signs.HasMarker(folder, "atlas:txmode")
                    || Signs.HasMarker(folder, "atlas:delimiter")
                )
            )
        )
            ? folder
            : null;

    public override List<Step> List(Folder root)
    {
        // A checkpoint repeats the whole schema for new databases. Deployed ones skip it, so it counts only as the first file.
        var steps = FilesOf(root, file => FileNames.IsSql(file) && !FileNames.IsAuxiliary(root, file));
        return
        [
            .. steps.Take(1),
            .. steps.Skip(1).Select(step => step with { Shape = script => Shape(script, skipCheckpoint: true) }),
        ];
    }

    public override void Shape(ScriptBuilder script) => Shape(script, skipCheckpoint: false);

    private static void Shape(ScriptBuilder script, bool skipCheckpoint)
    {
        const string Delimiter = "atlas:delimiter";
        var directives = CommentLine.Find(script.Text, "atlas:");
        if (skipCheckpoint && directives.Exists(line => line.Begins("atlas:checkpoint")))
        {
            script.Blank(script.Whole);
        }

        if (directives.Exists(line => line.Begins("atlas:txtar")))
        {
            var parts = CommentLine
                .Find(script.Text, "")
                .FindAll(line => line.Text.Split(' ') is [var file, "--"] && file.Contains('.'));
            Directions.KeepForward(script, parts, line => line.Begins("migration.sql"), _ => true);
        }

        foreach (var line in directives.Where(line => line.Begins(Delimiter)).Take(1))
        {
            Delimiters.Apply(script, script.Whole with { Start = line.Span.End }, line.Text[Delimiter.Length..].Trim());
        }

        script.RunWhole(
            directives.Exists(line => line.Begins("atlas:txmode none")) ? TransactionMode.None : TransactionMode.Wrapped
        );
    }
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Numbered or timestamped files of no known tool, in the order in which a reader would put them.</summary>
internal sealed class NumberedLayout : Layout
{
    public override MigrationTool Tool { get; } = new("numbered", "the migration tool");

    public override string WhyNotRun => "its name has no number, so its place in the history is unknown";

    public override Folder? FindRoot(Folder folder)
    {
        if (
            !folder.Files.Exists(FileNames.IsSql)
            || !(folder.Files.Exists(FileNames.IsNumberedSql) || IsForMigrations(folder) || ContinuesParent(folder))
        )
        {
            return null;
        }

        while (ContinuesParent(folder))
        {
            folder = folder.Parent!;
        }

        return folder;
    }

    public override List<Step> List(Folder root)
    {
        var steps = root.Downwards(ContinuesParent)
            .SelectMany(folder =>
            {
                var isNumbered = folder.Files.Exists(FileNames.IsNumberedSql);
                return FilesOf(folder, file =>
                    (!isNumbered || FileNames.IsNumbered(file))
                    && !FileNames.IsAuxiliary(folder, file)
                    && !IsForAnotherEngine(file)
                );
            });
        return Sorted(steps, step => Versions.NaturalKey(Below(root, step), alignDates: true))
            .ConvertAll(step =>
                step with
                {
                    Version = TreePath.Join(TreePath.FolderOf(Below(root, step)), step.Version),
                    CreatedAt = step.CreatedAt ?? Versions.TimeIn(Below(root, step)),
                }
            );
    }

    /// <summary>Whatever tool this is, a file that marks a down part means it.</summary>
    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, "+", "migrate:", "liquibase", "up", "down", "!", "//", "-- create");
        foreach (var line in lines)
        {
            Layout? layout = line switch
            {
                _ when line.Begins("+goose") => new GooseLayout(),
                _ when line.Begins("+migrate") => new SqlMigrateLayout(),
                _ when line.Begins("migrate:up") || line.Begins("migrate:down") => new DbmateLayout(),
                _ when line.Begins("liquibase formatted sql") => new LiquibaseLayout(),
                _ => null,
            };
            if (layout is not null)
            {
                layout.Shape(script);
                return;
            }
        }

        var hasUp = lines.Exists(line => line.Is("Up") || line.Is("Up Migration"));
        var down = lines.FindIndex(line => (hasUp && line.Is("Down")) || IsDownMarker(line));
        var start = down >= 0 ? lines[down].Span.Start : script.Text.AsSpan().IndexOf("\n# --- !Downs"u8);
        if (start >= 0)
        {
            script.Blank(script.Whole with { Start = start });
        }

        if (script.Text.AsSpan().IndexOf("# --- !Ups"u8) is >= 0 and var ups)
        {
            script.BlankAllButComments(script.Whole with { End = CommentLine.LineEnd(script.Text, ups) });
        }

        script.RunWhole(TransactionMode.None);
    }

    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file) || IsForAnotherEngine(file);

    // node-pg-migrate, Play, MyBatis and tern.
    private static bool IsDownMarker(CommentLine line) =>
        line.Is("Down Migration")
        || line.Is("!Downs")
        || line.Is("//@UNDO")
        || line.Is("// @UNDO")
        || line.Is("-- create above / drop below ----");

    private static bool IsForAnotherEngine(string file) =>
        file.AsSpan().Count('.') > 1
        && file.Split('.')[1..^1].Any(part => Dialects.IsForeign(Dialects.EngineNamed(part)));

    // Beside numbered classes, as in Django and EF Core, a SQL file is a helper or their output.
    private static bool IsForMigrations(Folder folder) =>
        (folder.IsNamed("migrations") || folder.IsNamed("migration"))
        && !folder.Files.Exists(file => FileNames.IsNumbered(file) && FileNames.IsCode(file));

    // 2024/ and v1.2/ continue their parent's history. So does 003_users/ among migrations, but not 01-intro/ among lessons.
    private static bool ContinuesParent(Folder folder) =>
        FileNames.IsNumbered(folder.Name)
        && folder.Parent is { } parent
        && folder != folder.Index.Scope
        && (
            folder.Name.AsSpan(1).Trim("0123456789._-").IsEmpty
            || FileNames.Has(parent.Name, "migrat")
            || folder.Find("up.sql") is not null
        );

    private static string Below(Folder root, Step step) => TreePath.Below(root.Path, step.Path);
}

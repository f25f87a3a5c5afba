using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Numbered or timestamped files of no known tool, in the order in which a reader would put them.</summary>
internal sealed class NumberedLayout : Layout
{
    /// <summary>Every comment that <see cref="Shape"/> looks for begins with one of these.</summary>
    private static readonly string[] MarkerPrefixes =
    [
        "+",
        "migrate:",
        "liquibase",
        "up",
        "down",
        "!",
        "//",
        "-- create",
    ];

    public override MigrationTool Tool { get; } = new("numbered", "the migration tool");

    public override string WhyNotRun => "its name has no number, so its place in the history is unknown";

    public override Folder? FindRoot(Folder folder)
    {
        if (!folder.Files.Exists(FileNames.IsSql))
        {
            return null;
        }

        var mayHoldMigrations = FileNames.HasNumberedSql(folder) || IsForMigrations(folder) || ContinuesParent(folder);
        if (!mayHoldMigrations)
        {
            return null;
        }

        var root = folder;
        while (ContinuesParent(root))
        {
            root = root.Parent!;
        }

        return root;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var steps = root.Downwards(ContinuesParent).SelectMany(StepsIn);
        var sorted = Sorted(steps, step => Versions.NaturalKey(PathBelow(root, step), alignDates: true));
        return sorted.ConvertAll(step => QualifiedByFolder(root, step));
    }

    /// <summary>The tool is unknown, but a file that marks a down part is taken at its word.</summary>
    public override void Shape(ScriptBuilder script)
    {
        var lines = CommentLine.Find(script.Text, MarkerPrefixes);
        if (lines.Select(LayoutMarkedBy).FirstOrDefault(layout => layout is not null) is { } markedLayout)
        {
            markedLayout.Shape(script);
            return;
        }

        BlankDownPart(script, lines);
        BlankPlayHeader(script);
        script.RunWhole(TransactionMode.None);
    }

    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file) || IsForAnotherEngine(file);

    private static List<LayoutStep> StepsIn(Folder folder)
    {
        // Among numbered files, one without a number has no place in the order.
        var needsNumber = FileNames.HasNumberedSql(folder);
        return FilesOf(folder, Runs);

        bool Runs(string file) =>
            (!needsNumber || FileNames.IsNumbered(file))
            && !FileNames.IsAuxiliary(folder, file)
            && !IsForAnotherEngine(file);
    }

    // v1/1.sql and v2/1.sql are different migrations, and 20240301/1.sql takes its date from its folder.
    private static LayoutStep QualifiedByFolder(Folder root, LayoutStep step)
    {
        var path = PathBelow(root, step);
        return step with
        {
            Version = TreePath.Join(TreePath.FolderOf(path), step.Version),
            CreatedAt = step.CreatedAt ?? Versions.TimeIn(path),
        };
    }

    private static string PathBelow(Folder root, LayoutStep step) => TreePath.Below(root.Path, step.Path);

    private static Layout? LayoutMarkedBy(CommentLine line) =>
        line switch
        {
            _ when line.Begins(GooseLayout.MarkerPrefix) => new GooseLayout(),
            _ when line.Begins(SqlMigrateLayout.MarkerPrefix) => new SqlMigrateLayout(),
            _ when line.Begins("migrate:up") || line.Begins("migrate:down") => new DbmateLayout(),
            _ when line.Begins(LiquibaseLayout.FormattedSqlMarker) => new LiquibaseLayout(),
            _ => null,
        };

    private static void BlankDownPart(ScriptBuilder script, List<CommentLine> lines)
    {
        // A bare "-- Down" could be any comment, so it counts only in a file that also says "-- Up".
        var hasUpMarker = lines.Exists(line => line.Is("Up") || line.Is("Up Migration"));
        var markerIndex = lines.FindIndex(line => (hasUpMarker && line.Is("Down")) || IsDownMarker(line));
        var start = markerIndex >= 0 ? lines[markerIndex].Span.Start : script.Text.AsSpan().IndexOf("\n# --- !Downs"u8);
        if (start >= 0)
        {
            script.Blank(script.Whole with { Start = start });
        }
    }

    // Play's evolutions may begin with "#" comments, which are not SQL.
    private static void BlankPlayHeader(ScriptBuilder script)
    {
        var upMarker = script.Text.AsSpan().IndexOf("# --- !Ups"u8);
        if (upMarker >= 0)
        {
            script.BlankAllButComments(script.Whole with { End = Lines.EndOf(script.Text, upMarker) });
        }
    }

    private static bool IsDownMarker(CommentLine line) =>
        line.Is("Down Migration") // node-pg-migrate
        || line.Is("!Downs") // Play
        || line.Is("//@UNDO") // MyBatis
        || line.Is("// @UNDO")
        || line.Is("-- create above / drop below ----"); // tern

    // For example, 1_users.mysql.sql.
    private static bool IsForAnotherEngine(string file)
    {
        var hasMiddleParts = file.AsSpan().Count('.') > 1;
        return hasMiddleParts && file.Split('.')[1..^1].Any(Engines.NamesForeign);
    }

    // Beside numbered classes, as in Django and EF Core, a SQL file is a helper or their output.
    private static bool IsForMigrations(Folder folder) =>
        (folder.IsNamed("migrations") || folder.IsNamed("migration")) && !folder.Files.Exists(FileNames.IsNumberedCode);

    // 2024/ and v1.2/ continue their parent's history. So does 003_users/ among migrations, but not 01-intro/ among
    // lessons.
    private static bool ContinuesParent(Folder folder)
    {
        if (!FileNames.IsNumbered(folder.Name) || folder.Parent is not { } parent || folder == folder.Index.Scope)
        {
            return false;
        }

        var isOnlyVersion = folder.Name.AsSpan(1).Trim("0123456789._-").IsEmpty;
        return isOnlyVersion || FileNames.MentionsMigrations(parent.Name) || folder.Find("up.sql") is not null;
    }
}

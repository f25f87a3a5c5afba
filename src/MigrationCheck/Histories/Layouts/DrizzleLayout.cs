using System.Text.Json;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>The files that <c>meta/_journal.json</c> lists, or since 1.0 <c>NAME/migration.sql</c>; one transaction for a whole deploy.</summary>
internal sealed class DrizzleLayout : Layout
{
    public const string Journal = "_journal.json";

    public override MigrationTool Tool { get; } =
        new("drizzle", "Drizzle")
        {
            NoTransactionAdvice =
                "Drizzle runs all pending migrations in one transaction and cannot be told otherwise: run the statement by hand, or in a later deploy if it uses a new enum value.",
            OutOfOrderEffect = "skips it without a word",
        };

    public override string WhyNotRun => "it is not in meta/_journal.json";

    private static ReadOnlySpan<byte> Breakpoint => "--> statement-breakpoint"u8;

    public override Folder? FindRoot(Folder folder)
    {
        if (folder.Name == "meta" && folder.Has(Journal))
        {
            return folder.Parent;
        }

        if (
            HasJournal(folder)
            || (folder.Files.Exists(FileNames.IsNumberedSql) && (folder.IsNamed("drizzle") || HasBreakpoints(folder)))
        )
        {
            return folder;
        }

        return folder.Has("migration.sql") && (folder.Has("snapshot.json") || folder.Parent?.IsNamed("drizzle") == true)
            ? folder.Parent
            : null;
    }

    public override List<Step> List(Folder root) =>
        HasJournal(root)
            ? ReadJournal(root, journal =>
                journal.GetProperty("entries").EnumerateArray().Select(entry => ToStep(root, entry)).ToList()
            )
        : root.Files.Exists(FileNames.IsNumberedSql)
            ? ByNumber(FilesOf(root, file => FileNames.IsNumberedSql(file) && !FileNames.IsDown(root, file)))
        : FoldersOf(root, "migration", name => name);

    public override void Shape(ScriptBuilder script)
    {
        for (
            var at = 0;
            script.Text.AsSpan(at).IndexOf(Breakpoint) is >= 0 and var distance;
            at += distance + Breakpoint.Length
        )
        {
            script.EndStatement(new TextSpan(at + distance, at + distance + Breakpoint.Length));
        }

        script.RunWhole(TransactionMode.WholeDeploy);
    }

    public override string? DeclaredEngine(Folder root) =>
        HasJournal(root)
            ? ReadJournal(root, journal =>
                journal.TryGetProperty("dialect", out var dialect) ? dialect.GetString() : null
            )
            : null;

    // Drizzle runs what is newer than the last migration applied, whatever its place in the journal.
    public override IEnumerable<Step> InVersionOrder(List<Step> steps) => steps.OrderBy(step => step.CreatedAt);

    private static bool HasJournal(Folder folder) => folder.Child("meta")?.Has(Journal) == true;

    private static bool HasBreakpoints(Folder folder) =>
        Signs.Samples(folder).All(path => TreePath.NameOf(path) is ['0', _, _, _, '_', ..])
        && Signs.Samples(folder).Any(path => folder.Index.Peek(path).AsSpan().IndexOf(Breakpoint) >= 0);

    private static Step ToStep(Folder root, JsonElement entry)
    {
        var tag = entry.GetProperty("tag").GetString() ?? "";
        var when = entry.TryGetProperty("when", out var time) ? time : (JsonElement?)null;
        var version = when?.GetRawText() ?? tag;
        var path = root.Has(tag + ".sql") ? root.PathOf(tag + ".sql") : root.Find(tag + ".sql");
        var step = path is null
            ? Step.Missing(root.PathOf(tag + ".sql"), version, "meta/_journal.json")
            : new Step(path, version);
        return step with
        {
            CreatedAt = when is null ? null : DateTime.UnixEpoch.AddMilliseconds(when.Value.GetDouble()),
        };
    }

    private static T ReadJournal<T>(Folder root, Func<JsonElement, T> read)
    {
        var path = root.PathOf("meta/" + Journal);
        try
        {
            root.Index.Tree.Prefetch([path]);
            using var journal = JsonDocument.Parse(root.Index.ReadText(path));
            return read(journal.RootElement);
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"{root.Index.Location.Show(path)}:{error.LineNumber + 1}: not valid JSON, so the order of the migrations is unknown.",
                error
            );
        }
        catch (Exception error)
            when (error is KeyNotFoundException or InvalidOperationException or ArgumentOutOfRangeException)
        {
            throw new InputException(
                $"{root.Index.Location.Show(path)}: not a Drizzle journal: it needs \"entries\", each with a \"tag\" and a time in \"when\".",
                error
            );
        }
    }
}

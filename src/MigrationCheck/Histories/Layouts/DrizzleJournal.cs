using System.Text.Json;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Reads <c>meta/_journal.json</c>, in which Drizzle lists its migrations.</summary>
internal static class DrizzleJournal
{
    public const string FileName = "_journal.json";
    private const string FolderName = "meta";
    private const string PathBelowRoot = $"{FolderName}/{FileName}";

    public static bool IsDirectlyIn(Folder folder) => folder.Name == FolderName && folder.Has(FileName);

    public static bool ExistsFor(Folder root) => root.Child(FolderName) is { } meta && meta.Has(FileName);

    public static List<LayoutStep> ReadSteps(Folder root) =>
        Read(root, journal =>
            journal.GetProperty("entries").EnumerateArray().Select(entry => ToStep(root, entry)).ToList()
        );

    public static string? ReadDialect(Folder root) =>
        Read(root, journal => journal.TryGetProperty("dialect", out var dialect) ? dialect.GetString() : null);

    private static LayoutStep ToStep(Folder root, JsonElement entry)
    {
        var tag = entry.GetProperty("tag").GetString() ?? "";
        if (!entry.TryGetProperty("when", out var time))
        {
            return StepOfTag(root, tag, version: tag);
        }

        var step = StepOfTag(root, tag, version: time.GetRawText());
        return step with { CreatedAt = DateTime.UnixEpoch.AddMilliseconds(time.GetDouble()) };
    }

    private static LayoutStep StepOfTag(Folder root, string tag, string version)
    {
        var file = tag + ".sql";
        var path = root.Has(file) ? root.PathOf(file) : root.Find(file);
        return path is null
            ? LayoutStep.Missing(root.PathOf(file), version, PathBelowRoot)
            : new LayoutStep(path, version);
    }

    private static T Read<T>(Folder root, Func<JsonElement, T> extract)
    {
        var files = root.Index;
        var path = root.PathOf(PathBelowRoot);
        try
        {
            files.Tree.Prefetch([path]);
            using var journal = JsonDocument.Parse(files.ReadText(path));
            return extract(journal.RootElement);
        }
        catch (JsonException error)
        {
            var place = $"{files.Location.Show(path)}:{error.LineNumber + 1}";
            throw new InputException($"{place}: not valid JSON, so the order of the migrations is unknown.", error);
        }
        catch (Exception error) when (MeansUnexpectedShape(error))
        {
            throw new InputException(
                $"{files.Location.Show(path)}: not a Drizzle journal: "
                    + "it needs \"entries\", each with a \"tag\" and a time in \"when\".",
                error
            );
        }
    }

    private static bool MeansUnexpectedShape(Exception error) =>
        error is KeyNotFoundException or InvalidOperationException or ArgumentOutOfRangeException;
}

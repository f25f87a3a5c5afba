using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary><c>liquibase.properties</c>, which can give a changelog any name.</summary>
internal static class LiquibaseProperties
{
    public static bool IsOne(string file) => FileNames.Ends(file, ".properties") && FileNames.Has(file, "liquibase");

    public static List<string> ChangelogsNamedIn(List<Folder> folders, List<Folder> classPath)
    {
        var found = folders
            .SelectMany(folder => folder.Files.Where(IsOne).Select(file => (Folder: folder, Path: folder.PathOf(file))))
            .ToList();
        folders[0].Index.Tree.Prefetch(found.ConvertAll(file => file.Path));
        return [.. found.Select(file => Changelog(file.Folder, file.Path, classPath)).OfType<string>()];
    }

    private static string? Changelog(Folder folder, string path, List<Folder> classPath)
    {
        var lines = Encoding.UTF8.GetString(folder.Index.Peek(path)).Split('\n');
        var written = Value(lines, "changelogfile")?.Split(':', 2)[^1];
        var searched = (Value(lines, "searchpath") ?? Value(lines, "classpath"))?.Split(
            [',', ';', ':'],
            StringSplitOptions.TrimEntries
        ) ?? [];
        return written is null || !Changelogs.IsStructured(written)
            ? null
            : searched
                .Select(entry => TreePath.Resolve(folder.Path, entry))
                .Concat(folder.Upwards(8).Concat(classPath).Select(start => start.Path))
                .Select(start => TreePath.Resolve(start, written))
                .FirstOrDefault(folder.Index.Has);
    }

    // changeLogFile, changelog-file and liquibase.command.changelogFile are one key.
    private static string? Value(string[] lines, string key) =>
        lines
            .Select(line => line.Split(['=', ':'], 2, StringSplitOptions.TrimEntries))
            .LastOrDefault(parts =>
                parts is [[not ('#' or '!'), ..] name, _]
                && name.Split('.')[^1]
                    .Replace("-", "", StringComparison.Ordinal)
                    .Equals(key, StringComparison.OrdinalIgnoreCase)
            )
            ?[1];
}

using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Reads <c>liquibase.properties</c>, which can give a changelog any name.</summary>
internal static class LiquibaseProperties
{
    public static bool IsPropertiesFile(string file) =>
        FileNames.EndsWith(file, ".properties") && FileNames.Contains(file, "liquibase");

    /// <summary>The paths of the changelogs that the properties files in these folders name.</summary>
    public static List<string> ChangelogsNamedIn(List<Folder> folders, List<Folder> classPath)
    {
        var files = folders.SelectMany(PropertiesFilesIn).ToList();
        folders[0].Index.Tree.Prefetch(files.ConvertAll(file => file.Path));
        return [.. files.Select(file => ChangelogNamedIn(file.Folder, file.Path, classPath)).OfType<string>()];
    }

    private static IEnumerable<(Folder Folder, string Path)> PropertiesFilesIn(Folder folder) =>
        folder.Files.Where(IsPropertiesFile).Select(file => (folder, folder.PathOf(file)));

    private static string? ChangelogNamedIn(Folder folder, string path, List<Folder> classPath)
    {
        var lines = Encoding.UTF8.GetString(folder.Index.Peek(path)).Split('\n');
        if (LastValue(lines, "changelogfile") is not { } written)
        {
            return null;
        }

        var changelog = Changelogs.WithoutScheme(written);
        if (!ChangelogNames.IsStructured(changelog))
        {
            return null;
        }

        var configuredFolders = SearchPathIn(lines).Select(entry => TreePath.Resolve(folder.Path, entry));
        var usualFolders = folder.Upwards(Changelogs.LevelsToSearchPath).Concat(classPath).Select(start => start.Path);
        return configuredFolders
            .Concat(usualFolders)
            .Select(start => TreePath.Resolve(start, changelog))
            .FirstOrDefault(folder.Index.Has);
    }

    private static string[] SearchPathIn(string[] lines)
    {
        var searchPath = LastValue(lines, "searchpath") ?? LastValue(lines, "classpath");
        return searchPath is null ? [] : searchPath.Split([',', ';', ':'], StringSplitOptions.TrimEntries);
    }

    private static string? LastValue(string[] lines, string key)
    {
        string? lastValue = null;
        foreach (var line in lines)
        {
            if (line.Split(['=', ':'], 2, StringSplitOptions.TrimEntries) is [var name, var value] && IsKey(name, key))
            {
                lastValue = value;
            }
        }

        return lastValue;
    }

    // changeLogFile, changelog-file and liquibase.command.changelogFile are one key.
    private static bool IsKey(string written, string key)
    {
        var isComment = written.StartsWith('#') || written.StartsWith('!');
        var lastPart = written.Split('.')[^1].Replace("-", "", StringComparison.Ordinal);
        return !isComment && lastPart.Equals(key, StringComparison.OrdinalIgnoreCase);
    }
}

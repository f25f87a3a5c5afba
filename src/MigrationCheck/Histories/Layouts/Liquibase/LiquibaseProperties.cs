using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <param name="Engine">The kind of database in the URL beside it, such as <c>mysql</c>.</param>
internal sealed record NamedChangelog(string Path, string? Engine);

/// <summary>Reads <c>liquibase.properties</c>, which can give a changelog any name.</summary>
internal static class LiquibaseProperties
{
    public static bool IsPropertiesFile(string file) =>
        FileNames.EndsWith(file, ".properties") && FileNames.Contains(file, "liquibase");

    /// <summary>The changelogs that the properties files in these folders name.</summary>
    public static List<NamedChangelog> ChangelogsNamedIn(List<Folder> folders, List<Folder> classPath)
    {
        var files = folders.SelectMany(PropertiesFilesIn).ToList();
        folders[0].Index.Tree.Prefetch(files.ConvertAll(file => file.Path));
        return [.. files.Select(file => ChangelogNamedIn(file.Folder, file.Path, classPath)).OfType<NamedChangelog>()];
    }

    /// <summary>The names and values in any properties file.</summary>
    public static IEnumerable<(string Name, string Value)> Read(byte[] text)
    {
        foreach (var line in Encoding.UTF8.GetString(text).Split('\n', StringSplitOptions.TrimEntries))
        {
            var isComment = line.StartsWith('#') || line.StartsWith('!');
            if (!isComment && line.Split(['=', ':'], 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                yield return (name, value);
            }
        }
    }

    private static IEnumerable<(Folder Folder, string Path)> PropertiesFilesIn(Folder folder) =>
        folder.Files.Where(IsPropertiesFile).Select(file => (folder, folder.PathOf(file)));

    private static NamedChangelog? ChangelogNamedIn(Folder folder, string path, List<Folder> classPath)
    {
        var lines = Read(folder.Index.Peek(path)).ToList();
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
        var found = configuredFolders
            .Concat(usualFolders)
            .Select(start => TreePath.Resolve(start, changelog))
            .FirstOrDefault(folder.Index.Has);
        return found is null ? null : new NamedChangelog(found, EngineIn(LastValue(lines, "url") ?? ""));
    }

    // An embedded database is usually there for development, and says nothing of the deployed one.
    private static string? EngineIn(string url) =>
        url.Split(':') is ["jdbc", var engine and not ("h2" or "hsqldb" or "derby"), ..] ? engine : null;

    private static string[] SearchPathIn(List<(string Name, string Value)> lines)
    {
        var searchPath = LastValue(lines, "searchpath") ?? LastValue(lines, "classpath");
        return searchPath is null ? [] : searchPath.Split([',', ';', ':'], StringSplitOptions.TrimEntries);
    }

    private static string? LastValue(List<(string Name, string Value)> lines, string key) =>
        lines.Where(line => IsKey(line.Name, key)).Select(line => line.Value).LastOrDefault();

    // changeLogFile, changelog-file and liquibase.command.changelogFile are one key.
    private static bool IsKey(string written, string key)
    {
        var lastPart = written.Split('.')[^1].Replace("-", "", StringComparison.Ordinal);
        return lastPart.Equals(key, StringComparison.OrdinalIgnoreCase);
    }
}

using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Evidence of a tool in and around a folder.</summary>
internal static class Signs
{
    /// <summary>The files whose text stands for the folder's: its first, middle and last migration.</summary>
    public static IEnumerable<string> Samples(Folder folder)
    {
        var files = folder.Files.FindAll(file => FileNames.IsNumberedSql(file) && !FileNames.Ends(file, ".down.sql"));
        files = files.Count > 0 ? files : folder.Files.FindAll(FileNames.IsSql);
        return (files.Count <= 3 ? files : [files[0], files[files.Count / 2], files[^1]]).Select(folder.PathOf);
    }

    /// <summary>Whether a sample has a comment line that begins so.</summary>
    public static bool HasMarker(Folder folder, string marker) =>
        Samples(folder).Any(path => CommentLine.Find(folder.Index.Peek(path), marker).Count > 0);

    /// <summary>The name of the nearest file that says what language the project is in, such as <c>go.mod</c>.</summary>
    public static string? ProjectFile(Folder folder) =>
        folder.Upwards().Select(above => above.Files.Find(IsProjectFile)).FirstOrDefault(file => file is not null);

    public static bool IsProject(Folder folder) => folder.Files.Exists(IsProjectFile);

    public static bool IsRustProject(Folder folder) =>
        ProjectFile(folder) is { } file ? file == "Cargo.toml" : folder.Upwards().Any(above => above.Name == "crates");

    /// <summary>The value of the first <c>key = value</c> line of a small settings file, without quotes.</summary>
    public static string? Setting(Folder folder, string file, string key)
    {
        foreach (
            var line in folder.Has(file)
                ? Encoding.UTF8.GetString(folder.Index.Peek(folder.PathOf(file))).Split('\n')
                : []
        )
        {
            if (
                line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
                && name == key
            )
            {
                return value.Trim('"', '\'');
            }
        }

        return null;
    }

    private static bool IsProjectFile(string name) =>
        name is "Cargo.toml" or "go.mod" or "package.json" or "pyproject.toml" or "pom.xml" or "Gemfile"
        || name.EndsWith(".csproj", StringComparison.Ordinal);
}

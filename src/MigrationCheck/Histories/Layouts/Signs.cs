using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Looks for evidence of a tool in and around a folder.</summary>
internal static class Signs
{
    private const int SampleCount = 3;

    /// <summary>
    /// The paths of the files whose text stands for the folder's: its first, middle and last migration.
    /// </summary>
    public static IEnumerable<string> Samples(Folder folder)
    {
        var files = folder.Files.FindAll(file =>
            FileNames.IsNumberedSql(file) && !FileNames.EndsWith(file, ".down.sql")
        );
        if (files.Count == 0)
        {
            files = folder.Files.FindAll(FileNames.IsSql);
        }

        if (files.Count > SampleCount)
        {
            files = [files[0], files[files.Count / 2], files[^1]];
        }

        return files.Select(folder.PathOf);
    }

    /// <summary>Whether a sample has a comment line that begins with the marker.</summary>
    public static bool HasMarker(Folder folder, string marker) =>
        Samples(folder).Any(path => CommentLine.Find(folder.Index.Peek(path), marker).Count > 0);

    /// <summary>Whether a sample holds this text anywhere in its first part.</summary>
    public static bool HasText(Folder folder, ReadOnlySpan<byte> text)
    {
        foreach (var path in Samples(folder))
        {
            if (Utf8Text.Contains(folder.Index.Peek(path), text))
            {
                return true;
            }
        }

        return false;
    }

    public static bool ParentHas(Folder folder, string file) => folder.Parent is { } parent && parent.Has(file);

    public static bool ParentIsNamed(Folder folder, string name) => folder.Parent is { } parent && parent.IsNamed(name);

    /// <summary>
    /// The name of the nearest file that says what language the project is in, such as <c>go.mod</c>.
    /// </summary>
    public static string? ProjectFile(Folder folder) =>
        folder.Upwards().Select(above => above.Files.Find(IsProjectFile)).FirstOrDefault(file => file is not null);

    public static bool IsProject(Folder folder) => folder.Files.Exists(IsProjectFile);

    public static bool IsRustProject(Folder folder)
    {
        if (ProjectFile(folder) is { } projectFile)
        {
            return projectFile == "Cargo.toml";
        }

        return folder.Upwards().Any(above => above.Name == "crates");
    }

    /// <summary>The value of the first <c>key = value</c> line of a small settings file, without quotes.</summary>
    public static string? Setting(Folder folder, string file, string key)
    {
        if (!folder.Has(file))
        {
            return null;
        }

        var text = Encoding.UTF8.GetString(folder.Index.Peek(folder.PathOf(file)));
        foreach (var line in text.Split('\n'))
        {
            var withoutComment = line.Split('#')[0];
            if (withoutComment.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value] && name == key)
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

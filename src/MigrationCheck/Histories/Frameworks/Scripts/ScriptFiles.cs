using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Finds and recognizes the JavaScript and TypeScript files of a folder.</summary>
internal static class ScriptFiles
{
    private static readonly string[] SignsOfUp =
    [
        "exports.up",
        "function up",
        "const up ",
        "const up:",
        "const up=",
        " up(",
        "\tup(",
        " up:",
        "\tup:",
        "{ up,",
    ];

    /// <summary>The names of the folder's scripts in ordinal order, without those compiled from a neighbour.</summary>
    public static List<string> In(Folder folder) =>
        folder.Files.FindAll(name => IsScript(name) && !IsCompiledCopy(folder, name));

    /// <summary>The scripts that have a number in their name or define <c>up</c>. The others are helpers.</summary>
    public static List<string> MigrationsIn(Folder folder)
    {
        var scripts = In(folder);
        var unnumbered = scripts.FindAll(name => !name.Any(char.IsAsciiDigit));
        folder.Index.Tree.Prefetch(unnumbered.ConvertAll(folder.PathOf));
        return [.. scripts.Except(unnumbered.Where(name => !DefinesUp(folder, name)))];
    }

    /// <summary>Whether one of a few scripts that may be migrations holds one of the texts.</summary>
    public static bool SamplesHold(Folder folder, params string[] texts) =>
        texts.Any(text => CodeFolders.CountSamplesWith(folder, Language.JavaScript, Encoding.UTF8.GetBytes(text)) > 0);

    public static bool SamplesDefineUp(Folder folder) => SamplesHold(folder, SignsOfUp);

    /// <summary>The first part of a file.</summary>
    public static string Peek(Folder folder, string name) =>
        Encoding.UTF8.GetString(folder.Index.Peek(folder.PathOf(name)));

    /// <summary>Fetches the SQL files that the migrations may load, in one batch.</summary>
    public static void PrefetchSql(Folder root)
    {
        var folders = root.Downwards(folder => !FileNames.IsHidden(folder.Name) && folder.Name != "node_modules");
        root.Index.Tree.Prefetch([
            .. folders.SelectMany(folder => folder.Files.Where(FileNames.IsSql).Select(folder.PathOf)),
        ]);
    }

    private static bool DefinesUp(Folder folder, string name)
    {
        var text = Peek(folder, name);
        var isIndex = Path.GetFileNameWithoutExtension(name) == "index";
        return !isIndex && SignsOfUp.Any(sign => text.Contains(sign, StringComparison.Ordinal));
    }

    private static bool IsScript(string name) =>
        SourceFile.LanguageOf(name) == Language.JavaScript && FileNames.IsCode(name) && !FileNames.IsHidden(name);

    private static bool IsCompiledCopy(Folder folder, string name) =>
        name.EndsWith("js", StringComparison.Ordinal) && folder.Has($"{name[..^2]}ts");
}

using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Finds and recognizes the JavaScript and TypeScript files of a folder.</summary>
internal static partial class ScriptFiles
{
    /// <summary>The names of the folder's scripts in ordinal order, without those compiled from a neighbour.</summary>
    public static List<string> In(Folder folder) =>
        folder.Files.FindAll(name => IsScript(name) && !IsCompiledCopy(folder, name));

    public static List<string> PathsIn(Folder folder) => In(folder).ConvertAll(folder.PathOf);

    /// <summary>The file's name without its extension, which compiling changes.</summary>
    public static string StemOf(string path) => Path.GetFileNameWithoutExtension(path);

    /// <summary>The scripts that have a number in their name or define <c>up</c>. The others are helpers.</summary>
    public static List<string> MigrationsIn(Folder folder)
    {
        var scripts = In(folder);
        var unnumbered = scripts.FindAll(name => !name.Any(char.IsAsciiDigit));
        folder.Index.Tree.Prefetch(unnumbered.ConvertAll(folder.PathOf));
        return [.. scripts.Except(unnumbered.Where(name => IsHelper(folder, name)))];
    }

    /// <summary>Whether the first part of one of a few scripts that may be migrations has the sign.</summary>
    public static bool HasSample(Folder folder, Func<string, bool> hasSign) =>
        CodeFolders.Samples(folder, Language.JavaScript).Any(path => hasSign(StartOf(folder, path)));

    public static bool SamplesHold(Folder folder, params string[] texts) =>
        HasSample(folder, sample => texts.Any(text => sample.Contains(text, StringComparison.Ordinal)));

    public static bool SamplesDefineUp(Folder folder) => HasSample(folder, DefinesUp);

    public static bool DefinesUp(string code) => UpSign().IsMatch(code);

    /// <summary>The first part of the folder's file with this name.</summary>
    public static string Peek(Folder folder, string name) => StartOf(folder, folder.PathOf(name));

    /// <summary>The first part of any file of the folder's tree.</summary>
    public static string StartOf(Folder folder, string path) => Encoding.UTF8.GetString(folder.Index.Peek(path));

    /// <summary>Fetches the SQL files that the migrations may load, in one batch.</summary>
    public static void PrefetchSql(Folder root)
    {
        var folders = root.Downwards(folder => !FileNames.IsHidden(folder.Name) && folder.Name != "node_modules");
        root.Index.Tree.Prefetch([
            .. folders.SelectMany(folder => folder.Files.Where(FileNames.IsSql).Select(folder.PathOf)),
        ]);
    }

    private static bool IsHelper(Folder folder, string name) =>
        StemOf(name) == "index" || !DefinesUp(Peek(folder, name));

    private static bool IsScript(string name) =>
        SourceFile.LanguageOf(name) == Language.JavaScript && FileNames.IsCode(name) && !FileNames.IsHidden(name);

    private static bool IsCompiledCopy(Folder folder, string name) =>
        name.EndsWith("js", StringComparison.Ordinal) && folder.Has($"{name[..^2]}ts");

    [GeneratedRegex(@"(?<![\w.])up\s*[(:=<]|exports\.up\b|[{,]\s*up\s*[,}]")]
    private static partial Regex UpSign();
}

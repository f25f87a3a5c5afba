using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Picks the files of a folder that a JavaScript framework may run.</summary>
internal static class ScriptFolders
{
    private const int SampleCount = 7;

    /// <summary>Their paths, in ordinal order. A file that is compiled from TypeScript beside it is left out.</summary>
    public static List<string> FilesIn(Folder folder) =>
        ScriptFiles.In(folder).ConvertAll(folder.PathOf);

    /// <summary>Whether one of a few files, spread over the folder, has the sign of a framework's migration.</summary>
    public static bool HasSample(Folder folder, Func<string, bool> hasSign)
    {
        var candidates = FilesIn(folder).FindAll(CodeFolders.MayBeMigration);
        var stride = (candidates.Count / SampleCount) + 1;
        var samples = Enumerable.Reverse(candidates).Where((_, position) => position % stride == 0);
        return samples.Any(path => hasSign(StartOf(folder, path)));
    }

    public static string StartOf(Folder folder, string path) => Encoding.UTF8.GetString(folder.Index.Peek(path));

    /// <summary>The file's name without its extension, which compiling changes.</summary>
    public static string StemOf(string path) => Path.GetFileNameWithoutExtension(path);
}

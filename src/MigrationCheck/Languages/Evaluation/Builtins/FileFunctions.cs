using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation.Builtins;

/// <summary>
/// Builds paths and reads SQL files of the project. A path is a string, and one that starts with a slash counts from
/// the top of the tree.
/// </summary>
internal static class FileFunctions
{
    public static Value? Call(Evaluator code, Invocation call)
    {
        var first = call.Arguments[0]?.AsString;
        return call.Callee.Path switch
        {
            "path.join" or "path.resolve" or "os.path.join" or "File.join" or "pathlib.Path" => Join(call.Arguments),
            "path.dirname" or "os.path.dirname" or "File.dirname" => Value.Of(first is null ? null : FolderOf(first)),
            "path.basename" => BaseName(first, call.Arguments[1]),
            "fs.readdirSync" or "fs.promises.readdir" or "fs/promises.readdir" when call.Arguments[1] is null =>
                FilesIn(code, first),
            "os.path.abspath" or "os.path.realpath" => Value.Of(first),
            "fs.readFileSync" or "fs.promises.readFile" or "fs/promises.readFile" or "File.read" => Read(code, first),
            "open" when code.File.Language == Language.Python => Value.Of(first),
            _ when call is { Name: "read" or "read_text", Receiver.AsString: { } path } => Read(code, path),
            _ => null,
        };
    }

    /// <summary>
    /// The text of a SQL file. No other file is read, so that code cannot get a secret into a report.
    /// </summary>
    public static Value Read(Evaluator code, string? path)
    {
        if (path is null || !path.EndsWith(".sql", StringComparison.OrdinalIgnoreCase))
        {
            return Value.Unknown;
        }

        var files = code.Modules.Files.Index;
        if (Candidates(code.File, path).FirstOrDefault(files.Has) is not { } found)
        {
            return Value.Unknown;
        }

        try
        {
            return Value.Of(Encoding.UTF8.GetString(files.ReadText(found)));
        }
        catch (InputException)
        {
            return Value.Unknown;
        }
    }

    // A relative path counts from where the tool is started, which is some folder above the migration.
    private static IEnumerable<string> Candidates(SourceFile reader, string path)
    {
        var folder = path.StartsWith('/') ? "" : TreePath.FolderOf(reader.Path);
        yield return TreePath.Resolve(folder, path);
        while (folder != "")
        {
            folder = TreePath.FolderOf(folder);
            yield return TreePath.Resolve(folder, path);
        }
    }

    private static Value BaseName(string? path, Value? extension)
    {
        var ending = extension is null ? "" : extension.AsString;
        if (path is null || ending is null)
        {
            return Value.Unknown;
        }

        var name = TreePath.NameOf(path);
        return Value.Of(name.EndsWith(ending, StringComparison.Ordinal) ? name[..^ending.Length] : name);
    }

    private static Value FilesIn(Evaluator code, string? path)
    {
        var folders = path is null ? [] : Candidates(code.File, path).Select(code.Modules.Files.Index.FolderAt);
        return folders.FirstOrDefault(folder => folder is not null) is { } found
            ? new ListValue(found.Files.Select(name => Value.Of(name)))
            : Value.Unknown;
    }

    private static Value Join(Arguments arguments)
    {
        var parts = arguments.Positional.ConvertAll(part => part.AsString);
        return parts.Contains(null) ? Value.Unknown : Value.Of(string.Join('/', parts));
    }

    private static string FolderOf(string path) => $"/{TreePath.FolderOf(path.TrimStart('/'))}";
}

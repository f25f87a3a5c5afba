using MigrationCheck.Files;

namespace MigrationCheck.Languages.Imports;

/// <summary>Finds the file of the project that an import names.</summary>
internal static class ModulePaths
{
    private static readonly string[] ScriptEndings = ["", ".ts", ".js", ".mjs", ".cjs", "/index.ts", "/index.js"];

    /// <summary>Null for a package, or a file that is not there.</summary>
    public static string? Find(FileIndex files, SourceFile importer, string module)
    {
        if (files.FolderAt(TreePath.FolderOf(importer.Path)) is not { } folder)
        {
            return null;
        }

        var candidates = importer.Language switch
        {
            Language.Python => OfPython(folder, module),
            Language.Ruby => OfRuby(folder, module),
            Language.JavaScript => OfScript(folder, module),
            _ => OfCSharp(folder, module),
        };
        return candidates.FirstOrDefault(path => SourceFile.LanguageOf(path) == importer.Language && files.Has(path));
    }

    private static IEnumerable<string> OfPython(Folder folder, string module)
    {
        var name = module.TrimStart('.');
        var dots = module.Length - name.Length;
        var starts = dots > 0 ? folder.Upwards(dots - 1).Skip(dots - 1) : Around(folder).Where(IsOutsidePackages);
        foreach (var start in starts)
        {
            var stem = TreePath.Resolve(start.Path, name.Replace('.', '/'));
            yield return $"{stem}.py";
            yield return TreePath.Join(stem, "__init__.py");
        }

        static bool IsOutsidePackages(Folder candidate) => !candidate.Has("__init__.py");
    }

    // The reader writes require_relative with a leading dot.
    private static IEnumerable<string> OfRuby(Folder folder, string module)
    {
        var file = module.EndsWith(".rb", StringComparison.Ordinal) ? module : $"{module}.rb";
        if (module.StartsWith('.'))
        {
            return [TreePath.Resolve(folder.Path, file)];
        }

        return Around(folder).Select(above => TreePath.Resolve(above.Path, $"lib/{file}"));
    }

    // TypeScript names a .ts file by the .js file that it compiles to.
    private static IEnumerable<string> OfScript(Folder folder, string module) =>
        StemsOfScript(folder, module)
            .SelectMany(stem =>
                ScriptEndings.Select(ending => stem + ending).Append(Path.ChangeExtension(stem, ".ts"))
            );

    private static IEnumerable<string> StemsOfScript(Folder folder, string module)
    {
        if (module.StartsWith('.'))
        {
            return [TreePath.Resolve(folder.Path, module)];
        }

        // By custom, "@/" and "~/" stand for the source folder of the nearest package.
        var package = Around(folder).FirstOrDefault(IsPackage);
        if (module is ['@' or '~', '/', .. var rest])
        {
            var top = package?.Path ?? "";
            return [TreePath.Resolve(top, $"src/{rest}"), TreePath.Resolve(top, rest)];
        }

        var first = module.Split('/')[0];
        if (first == "src")
        {
            return [TreePath.Resolve(package?.Path ?? "", module)];
        }

        // Another package of the same workspace is often named like its folder.
        return Around(folder)
            .Where(above => above.Child(first) is { } sibling && IsPackage(sibling) && sibling != package)
            .Select(above => TreePath.Resolve(above.Path, module));

        static bool IsPackage(Folder candidate) => candidate.Has("package.json");
    }

    // By custom, a file is named after its type. Namespaces are not followed, so the name must be unique.
    private static IEnumerable<string> OfCSharp(Folder folder, string type) =>
        DotNetProjects.FilesAround(folder)[$"{type}.cs"].ToList() is [var only] ? [only] : [];

    private static IEnumerable<Folder> Around(Folder folder) => folder.Upwards(int.MaxValue);
}

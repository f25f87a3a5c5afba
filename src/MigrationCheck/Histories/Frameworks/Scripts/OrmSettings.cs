using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>
/// The text of the configuration files around a history. Options are looked for as <c>key: value</c> wherever they
/// stand, since projects build them in factories and branches that cannot be followed.
/// </summary>
internal sealed partial class OrmSettings
{
    private const string Package = "package.json";
    private const int MaxFiles = 12;

    private static readonly string[] UsualSubfolders = ["src", "config", "db", "database"];

    private readonly Folder _root;
    private readonly List<string> _configurations;

    /// <param name="nameParts">A configuration file has one of these in its name, once dashes are taken out.</param>
    public OrmSettings(Folder root, params string[] nameParts)
    {
        _root = root;
        var project = root.Upwards().FirstOrDefault(folder => folder.Has(Package));
        var above = root.Upwards().Skip(1).TakeWhile(folder => project is null || folder != project.Parent);
        var folders = above.SelectMany(folder => UsualSubfolders.Select(folder.Child).Prepend(folder)).OfType<Folder>();
        List<string> paths =
        [
            .. folders
                .Distinct()
                .SelectMany(folder => folder.Files.Where(file => IsNamedLike(file, nameParts)).Select(folder.PathOf))
                .Take(MaxFiles),
        ];
        var packagePath = project?.PathOf(Package);
        root.Index.Tree.Prefetch(packagePath is null ? paths : [.. paths, packagePath]);
        _configurations = paths.ConvertAll(path => Comment().Replace(ScriptFiles.StartOf(root, path), ""));
        PackageText = packagePath is null ? "" : ScriptFiles.StartOf(root, packagePath);
    }

    /// <summary>The nearest <c>package.json</c>, or nothing.</summary>
    public string PackageText { get; }

    /// <summary>The plain words, quoted or not, that are given for an option. The nearest file comes first.</summary>
    public IEnumerable<string> ValuesOf(string key) =>
        _configurations
            .SelectMany(text => Option().Matches(text))
            .Where(option => option.Groups["key"].Value == key)
            .Select(option => option.Groups["value"].Value);

    /// <summary>
    /// The engine that this option or the installed drivers name. PostgreSQL wins when there are several.
    /// </summary>
    public string? Engine(string key)
    {
        List<string> engines =
        [
            .. ValuesOf(key).Select(NodeDrivers.EngineOf).OfType<string>(),
            .. NodeDrivers.EnginesInPackage(_root),
        ];

        // PostgreSQL is not declared, so that a folder such as migrations/mysql is still told by its name.
        return engines.Contains(NodeDrivers.Postgres) ? null : engines.FirstOrDefault();
    }

    private static bool IsNamedLike(string file, string[] nameParts)
    {
        var isCode = SourceFile.LanguageOf(file) == Language.JavaScript && FileNames.IsCode(file);
        var plainName = file.Replace("-", "", StringComparison.Ordinal);
        return (isCode || FileNames.EndsWith(file, ".json"))
            && nameParts.Any(part => FileNames.Contains(plainName, part));
    }

    [GeneratedRegex("""\b(?<key>\w+)["']?[ \t]*:[ \t]*["'`]?(?<value>[\w-]+)""", RegexOptions.NonBacktracking)]
    private static partial Regex Option();

    [GeneratedRegex(@"(^|[ \t])//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();
}

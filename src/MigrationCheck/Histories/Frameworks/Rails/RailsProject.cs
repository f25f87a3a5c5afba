using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>The application or engine that a folder of migrations belongs to, and its settings.</summary>
internal sealed class RailsProject
{
    private const int LevelsToApplication = 5;
    private const string Application = "config/application.rb";
    private const string Inflections = "config/initializers/inflections.rb";

    private static readonly string[] InitializerTopics = ["migrat", "schema", "postgres", "active_record", "generator"];
    private static readonly string[] DefinitionFolders = ["views", "functions", "triggers"];

    private readonly FileIndex _files;

    private RailsProject(Folder root)
    {
        Root = root;
        _files = root.Index;
        var around = root.Upwards(LevelsToApplication).Skip(1).ToList();
        var owner = around.Find(folder => folder.Name == "db")?.Parent ?? root.Parent ?? root;

        // An engine inside an application uses that application's database.
        Top = around.Find(folder => _files.Has(folder.PathOf(Application))) ?? owner;
        Initializers = [.. FilesIn("config/initializers").Where(IsAboutMigrations)];
        string[] settings = [Application, Inflections, "config/database.yml", "Gemfile"];
        _files.Tree.Prefetch([
            .. settings.Select(Top.PathOf).Concat(Initializers).Append(DumpPath).OfType<string>().Where(_files.Has),
        ]);
    }

    public Folder Root { get; }

    public Folder Top { get; }

    /// <summary>Those whose names suggest that they add to what migrations can do.</summary>
    public List<string> Initializers { get; }

    /// <summary>For <c>db/animals_migrate</c>, this is <c>db/animals_schema.rb</c>.</summary>
    public string? DumpPath
    {
        get
        {
            var prefix = Root.Name.EndsWith("migrate", StringComparison.Ordinal)
                ? Root.Name[..^"migrate".Length]
                : $"{Root.Name}_";
            var folders = new[] { Root.Parent, Root.Parent?.Name == "db" ? Top.Child("db") : null }.OfType<Folder>();
            return folders
                .SelectMany(folder =>
                    new[] { folder.PathOf($"{prefix}structure.sql"), folder.PathOf($"{prefix}schema.rb") }
                )
                .FirstOrDefault(_files.Has);
        }
    }

    public ProjectCode Code => field ??= new ProjectCode(this);

    public Inflector Inflector => field ??= ReadInflections();

    /// <summary>The <c>primary_key_type</c> that the application sets for its generators.</summary>
    public string? PrimaryKeyType
    {
        get
        {
            var lines = Initializers.Prepend(Top.PathOf(Application)).SelectMany(LinesOf);
            var setting = lines.FirstOrDefault(line => line.Contains("primary_key_type", StringComparison.Ordinal));
            return setting is null
                ? null
                : string.Concat(setting[(setting.LastIndexOf(':') + 1)..].Where(char.IsAsciiLetter));
        }
    }

    /// <summary>The SQL files of the gems Scenic and F(x).</summary>
    public IEnumerable<string> Definitions =>
        DefinitionFolders.SelectMany(name => FilesIn($"db/{name}")).Where(FileNames.IsSql);

    public static RailsProject Of(Folder root)
    {
        var known = root.Index.Shared(_ => new Dictionary<Folder, RailsProject>());
        if (!known.TryGetValue(root, out var project))
        {
            project = new RailsProject(root);
            known[root] = project;
        }

        return project;
    }

    /// <summary>The lines of a settings file, without its comments. None when there is no such file.</summary>
    public IEnumerable<string> LinesOf(string? path) =>
        path is not null && _files.Has(path)
            ? Encoding.UTF8.GetString(_files.Peek(path)).Split('\n').Select(line => line.Split('#')[0])
            : [];

    private static bool IsAboutMigrations(string path) =>
        SourceFile.LanguageOf(path) == Language.Ruby
        && InitializerTopics.Any(topic => TreePath.NameOf(path).Contains(topic, StringComparison.Ordinal));

    private IEnumerable<string> FilesIn(string path) =>
        _files.FolderAt(Top.PathOf(path)) is { } folder ? folder.Files.Select(folder.PathOf) : [];

    private Inflector ReadInflections()
    {
        var inflector = new Inflector
        {
            PluralizesTables = !LinesOf(Top.PathOf(Application))
                .Any(line => line.Contains("pluralize_table_names = false", StringComparison.Ordinal)),
        };
        var files = CodeFiles.Of(_files);
        if (_files.Has(Top.PathOf(Inflections)) && files.TryParse(Top.PathOf(Inflections)) is { } file)
        {
            try
            {
                new Evaluator(file, new InflectionRules(inflector), new Modules(files)).Run(Evaluator.NewModule(file));
            }
            catch (CodeLimitException)
            {
                // The rules that were reached still count.
            }
        }

        return inflector;
    }

    private sealed class InflectionRules(Inflector inflector) : ICodeHost
    {
        public Value? Read(Reference reference) => null;

        public Value? Call(Invocation call) => null;

        public Value CallUnknown(Invocation call)
        {
            List<string> words = [.. call.Arguments.Positional.SelectMany(Command.NamesIn)];
            if (call.Name == "irregular" && words is [var singular, var plural])
            {
                inflector.Irregular.Insert(0, (singular, plural));
            }
            else if (call.Name == "uncountable")
            {
                inflector.Uncountable.UnionWith(words);
            }

            return call;
        }
    }
}

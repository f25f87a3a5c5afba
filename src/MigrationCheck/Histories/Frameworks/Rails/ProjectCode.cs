using MigrationCheck.Files;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>
/// The code of the application that migrations use without a <c>require</c>: constants and helpers in <c>lib/</c>,
/// models, and methods that an initializer adds to connections.
/// </summary>
internal sealed class ProjectCode(RailsProject project)
{
    private const string ModelFolder = "app/models";

    private static readonly string[] LibraryFolders = ["lib", "app/lib"];

    private readonly Modules _modules = new(CodeFiles.Of(project.Root.Index));

    private FileIndex Files => project.Root.Index;

    /// <summary>Fetches the files that these migrations may name from a remote tree, in one batch.</summary>
    public void Prefetch(IEnumerable<string> migrations)
    {
        if (Files.Disk is not null)
        {
            return;
        }

        var stems = migrations.SelectMany(project.LinesOf).SelectMany(ConstantsIn).Distinct();
        var paths = stems.SelectMany(stem => LibraryFolders.Append(ModelFolder).Select(folder => PathOf(folder, stem)));
        Files.Tree.Prefetch([.. paths.Where(Files.Has).Concat(project.Definitions)]);
    }

    /// <summary>The value of <c>Limits::MAX_LENGTH</c>, or a module that is about migrations. Otherwise null.</summary>
    public Value? Constant(Reference reference)
    {
        if (
            reference.Name is not [>= 'A' and <= 'Z', ..]
            || reference.Path.StartsWith("ActiveRecord", StringComparison.Ordinal)
        )
        {
            return null;
        }

        var names = reference.Path.Split('.');
        if (names.Length > 1 && !reference.Name.Any(char.IsLower))
        {
            var owners = LibraryFolders.Append(ModelFolder).Select(folder => PathOf(folder, StemOf(names[..^1])));
            var paths = owners.Append(project.Top.PathOf("config/application.rb"));
            return paths.Select(path => Find(path, names)).FirstOrDefault(value => value is { IsUnknown: false });
        }

        // A namespace stays a reference, since its members may be in files of their own.
        var isHelper = reference.Path.Contains("Migrat", StringComparison.Ordinal);
        var helpers = LibraryFolders.Where(_ => isHelper).Select(folder => Find(PathOf(folder, StemOf(names)), names));
        return helpers
            .OfType<ClassValue>()
            .FirstOrDefault(type => type.Bases.Count > 0 || type.Members.Names.Values.OfType<FunctionValue>().Any());
    }

    public ClassValue? Model(string name) => Find(PathOf(ModelFolder, StemOf([name])), [name]) as ClassValue;

    public FunctionValue? Extension(string method) =>
        project
            .Initializers.Select(path => _modules.Load(path, importDepth: CodeFiles.MaxImportDepth))
            .OfType<ModuleValue>()
            .SelectMany(module => MigrationClasses.ClassesIn(module.Scope))
            .Select(type => type.Members[method])
            .OfType<FunctionValue>()
            .FirstOrDefault();

    private static string StemOf(IEnumerable<string> names) => string.Join('/', names.Select(Inflector.Underscore));

    // A::B::C may be defined in a.rb, a/b.rb or a/b/c.rb.
    private static IEnumerable<string> ConstantsIn(string line)
    {
        var spaced = string.Concat(
            line.Select(character => char.IsAsciiLetterOrDigit(character) || character == ':' ? character : ' ')
        );
        return from word in spaced.Split(' ')
            let names = word.Split("::", StringSplitOptions.RemoveEmptyEntries)
            where names is [[>= 'A' and <= 'Z', ..], ..]
            from count in Enumerable.Range(1, names.Length)
            select StemOf(names.Take(count));
    }

    private string PathOf(string folder, string stem) => project.Top.PathOf($"{folder}/{stem}.rb");

    private Value? Find(string path, string[] names)
    {
        if (!Files.Has(path) || _modules.Load(path, importDepth: CodeFiles.MaxImportDepth) is not { } module)
        {
            return null;
        }

        // After "class A::B", the file knows the class as B.
        var nested = names.SkipWhile(name => module.Scope[name] is null).ToList();
        return nested.Count == 0
            ? null
            : nested.Aggregate((Value?)module, (owner, name) => owner is null ? null : Members.Find(owner, name));
    }
}

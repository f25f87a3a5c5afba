using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <param name="Scripts">The SQL files that it names.</param>
internal sealed record MigrationFile(string Path, string Id, IReadOnlyList<string> Scripts);

/// <summary>The migrations under one root, found without parsing any file.</summary>
internal sealed partial class MigrationFiles
{
    private const int AttributesWithin = 8 * 1024;

    private readonly FileIndex _files;

    private MigrationFiles(Folder root)
    {
        Root = root;
        _files = root.Index;
        Snapshots = [.. root.Files.Where(IsSnapshot).Select(root.PathOf)];
        List<Folder> folders = Snapshots.Count > 0 ? root.Downwards(ContinuesHistory) : [root];
        var classes = folders.SelectMany(ClassesIn).ToList();
        var designers = classes.Where(NeedsDesigner).Select(DesignerOf).Where(_files.Has);
        _files.Tree.Prefetch([.. classes, .. designers, .. Snapshots]);

        var all = classes.Select(Describe).OfType<MigrationFile>().OrderBy(file => file.Id, StringComparer.Ordinal);
        var forPostgres = all.Where(file => !IsForOtherProvider(file)).ToList();
        Migrations = forPostgres.Count > 0 ? forPostgres : [.. all];
    }

    public Folder Root { get; }

    public List<string> Snapshots { get; }

    public List<MigrationFile> Migrations { get; }

    [GeneratedRegex("""Migration(?<=[\[,.]\s*Migration)(?<!//.{0,120})(?:Attribute)?\(\s*"(?<id>[^"\n]+)"\s*\)""")]
    private static partial Regex IdAttribute { get; }

    [GeneratedRegex(@"^\d{14}_")]
    private static partial Regex GeneratedName { get; }

    public static MigrationFiles Of(Folder root)
    {
        var known = root.Index.Shared(_ => new Dictionary<Folder, MigrationFiles>());
        if (!known.TryGetValue(root, out var files))
        {
            files = new MigrationFiles(root);
            known[root] = files;
        }

        return files;
    }

    public static bool IsSnapshot(string name) => name.EndsWith("ModelSnapshot.cs", StringComparison.Ordinal);

    public static bool HasSnapshot(Folder folder) => folder.Files.Exists(IsSnapshot);

    public static string DesignerOf(string path) => Path.ChangeExtension(path, ".Designer.cs");

    public bool LoadsFrom(Folder folder) =>
        Migrations.SelectMany(file => file.Scripts).Any(script => TreePath.FolderOf(script) == folder.Path);

    /// <summary>The first part of a file.</summary>
    public string TextOf(string path) => Encoding.UTF8.GetString(_files.Peek(path));

    private static bool ContinuesHistory(Folder folder) =>
        !HasSnapshot(folder) && !FileNames.IsHidden(folder.Name) && folder.Name is not ("bin" or "obj");

    private static IEnumerable<string> ClassesIn(Folder folder) =>
        CodeFolders
            .Candidates(folder)
            .Where(path => SourceFile.LanguageOf(path) == Language.CSharp && !IsSnapshot(path));

    // Designer files are huge. EF Core names a file after its id, so away from the disk that name is trusted.
    private bool NeedsDesigner(string path) =>
        _files.Disk is not null || Snapshots.Count > 1 || !GeneratedName.IsMatch(TreePath.NameOf(path));

    private bool IsForOtherProvider(MigrationFile file)
    {
        var designer = DesignerOf(file.Path);
        return Snapshots.Count > 1
            && _files.Has(designer)
            && Providers.EngineOf([TextOf(designer)]) is not (null or Providers.Postgres);
    }

    private MigrationFile? Describe(string path)
    {
        var text = TextOf(path);
        var hasDesigner = _files.Has(DesignerOf(path));
        var id = IdIn(text) ?? (hasDesigner && NeedsDesigner(path) ? IdInDesignerOf(path) : null);
        var hasUp =
            text.Contains("override void Up(", StringComparison.Ordinal)
            && !text.Contains("abstract class", StringComparison.Ordinal);
        var isMigration = id is not null || hasUp || GeneratedName.IsMatch(TreePath.NameOf(path));
        if (!isMigration)
        {
            return null;
        }

        return new MigrationFile(path, id ?? Path.GetFileNameWithoutExtension(path), ScriptFiles.NamedIn(text, Root));
    }

    private string? IdInDesignerOf(string path)
    {
        try
        {
            var text = _files.ReadText(DesignerOf(path));
            return IdIn(Encoding.UTF8.GetString(text, 0, Math.Min(text.Length, AttributesWithin)));
        }
        catch (InputException)
        {
            // The name of the migration's file stands in.
            return null;
        }
    }

    private static string? IdIn(string text) =>
        IdAttribute.Match(text) is { Success: true } match ? match.Groups["id"].Value : null;
}

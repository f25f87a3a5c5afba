using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Imports;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>
/// What the migrations of one context share. The schema stands in for the model in the Designer files.
/// </summary>
internal sealed class EfCoreHistory(Folder root, KnownSchema schema)
{
    private const int MaxExtensionFiles = 20;

    public Folder Root { get; } = root;

    public KnownSchema Schema { get; } = schema;

    /// <summary>The labels of each enum type that the model has declared.</summary>
    public Dictionary<string, string[]> Enums { get; } = [];

    /// <summary>EF Core 9 alone runs all pending migrations in one transaction.</summary>
    public TransactionMode Transaction { get; } =
        IsVersion9(MigrationFiles.Of(root)) ? TransactionMode.WholeDeploy : TransactionMode.Wrapped;

    /// <summary>The files of the project whose names suggest that they extend <c>MigrationBuilder</c>.</summary>
    public List<string> ExtensionFiles => field ??= FetchExtensionFiles();

    private static bool IsVersion9(MigrationFiles files) =>
        files.Snapshots.Exists(path =>
            files.TextOf(path).Contains("\"ProductVersion\", \"9.", StringComparison.Ordinal)
        );

    private static bool MayHoldExtensions(string name) =>
        FileNames.EndsWith(name, ".cs")
        && (FileNames.Contains(name, "Extension") || FileNames.Contains(name, "Helper"));

    private List<string> FetchExtensionFiles()
    {
        var paths = DotNetProjects
            .FilesAround(Root)
            .Where(named => MayHoldExtensions(named.Key) && !FileNames.StartsWithDigit(named.Key))
            .SelectMany(named => named)
            .Where(path => FileNames.MentionsMigrations(path))
            .Take(MaxExtensionFiles)
            .ToList();
        Root.Index.Tree.Prefetch(paths);
        return paths;
    }
}

using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Tells from its path whether a file may be a changelog.</summary>
internal static class ChangelogNames
{
    private const int FoldersConsidered = 3;

    /// <summary>Whether the name of a file or folder mentions changelogs or Liquibase.</summary>
    public static bool IsTelling(string name) =>
        FileNames.Contains(name, "changelog") || FileNames.Contains(name, "liquibase");

    /// <summary>Whether the file is XML, YAML or JSON.</summary>
    public static bool IsStructured(string path) =>
        Path.GetExtension(path.AsSpan()) is ".xml" or ".yaml" or ".yml" or ".json";

    /// <summary>Whether the folder holds a possible changelog, or properties that may name one.</summary>
    public static bool HasCandidate(Folder folder)
    {
        return folder.CachedAnswer(nameof(HasCandidate), _ => folder.Files.Exists(MayLeadToChangelog));

        bool MayLeadToChangelog(string file) =>
            LiquibaseProperties.IsPropertiesFile(file) || (IsStructured(file) && IsCandidate(folder.PathOf(file)));
    }

    /// <summary>
    /// Whether a file is worth reading to see if it is a changelog. Release notes have that name too.
    /// </summary>
    public static bool IsCandidate(string path)
    {
        if (!IsStructured(path) || path.Contains(".github/", StringComparison.Ordinal))
        {
            return false;
        }

        var name = TreePath.NameOf(path);
        var nearestFolders = TreePath.FolderOf(path).Split('/').TakeLast(FoldersConsidered).ToList();
        return HasUsualName(name)
            || LiesInDatabaseFolder(name, nearestFolders[^1])
            || nearestFolders.Exists(folder => LiesBelowChangelogFolder(name, folder));
    }

    /// <summary>
    /// Whether a changelog may include the file, whatever its name, as with <c>db/schema/users.yaml</c>.
    /// </summary>
    public static bool MayBeIncluded(string path) =>
        IsStructured(path)
        && TreePath
            .FolderOf(path)
            .Split('/')
            .Any(folder => folder is "db" or "database" or "schema" or "sql" || FileNames.MentionsMigrations(folder))
        && !FileNames.EndsWith(path, "snapshot.json");

    private static bool HasUsualName(string name) =>
        (IsTelling(name) && name != "CHANGELOG.json")
        || name is "master.xml" or "master.yaml" or "master.yml" or "migrations.xml";

    // JSON in such a folder is usually data or another tool's snapshot, so it needs a usual name as well.
    private static bool LiesInDatabaseFolder(string name, string parent) =>
        parent is "db" or "database" or "migrations"
        && (!FileNames.EndsWith(name, ".json") || name is "master.json" or "root.json");

    private static bool LiesBelowChangelogFolder(string name, string folder)
    {
        if (folder is "changelog" or "changelogs" or "liquibase" or "changeset" or "changesets")
        {
            return true;
        }

        // Few other tools keep XML near migrations, so for XML a weaker sign will do.
        return FileNames.EndsWith(name, ".xml")
            && (IsTelling(folder) || folder is "db" or "database" or "migration" or "migrations");
    }
}

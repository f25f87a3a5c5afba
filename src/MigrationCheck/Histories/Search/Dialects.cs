using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Search;

/// <summary>Recognizes a history that is meant for another database.</summary>
internal static class Dialects
{
    private const int LevelsSearched = 8;

    /// <summary>The other database that the history is for, or null when it may be for PostgreSQL.</summary>
    /// <param name="oldest">
    /// Its first migrations. A slip into MySQL in a later one is a syntax error, and must not hide the history.
    /// </param>
    public static string? OtherEngine(Layout layout, Folder root, IEnumerable<LayoutStep> oldest)
    {
        var declared = Engines.Named(layout.DeclaredEngine(root) ?? "");

        // Code cannot be scanned for the words of a dialect: JavaScript's backticks would look like MySQL's.
        var engine = declared ?? GuessEngine(root, layout is CodeLayout ? [] : oldest);
        return Engines.IsForeign(engine) ? engine : null;
    }

    private static string? GuessEngine(Folder root, IEnumerable<LayoutStep> oldest)
    {
        // CockroachDB's SQL looks like PostgreSQL's, so only the path can tell the two apart.
        var inPath = EngineInPath(root);
        if (inPath is Engines.Postgres or Engines.Cockroach)
        {
            return inPath;
        }

        var inText = DialectWords.EngineOf(root.Index, oldest);
        return inText == Engines.Postgres ? inText : inPath ?? inText;
    }

    private static string? EngineInPath(Folder root)
    {
        var folders = root.Upwards(LevelsSearched).TakeWhile(folder => folder == root || HasParentInScope(folder));
        foreach (var folder in folders)
        {
            var engines = EnginesInName(folder, root);
            if (engines.Contains(Engines.Postgres))
            {
                return Engines.Postgres;
            }

            if (engines.Count > 0 && IsNamedAfterDatabase(folder, root))
            {
                return engines[0];
            }
        }

        return null;
    }

    private static bool HasParentInScope(Folder folder) =>
        TreePath.IsWithin(folder.Parent?.Path ?? "", folder.Index.Scope.Path);

    // A part of a name counts in mysql_migrations/, but not in an unrelated folder such as mysql-importer/.
    private static List<string> EnginesInName(Folder folder, Folder root)
    {
        var partsCount = folder == root || FileNames.MentionsMigrations(folder.Name);
        var parts = partsCount ? folder.Name.Split('-', '_', '.') : [];
        return [.. parts.Append(folder.Name).Select(Engines.Named).OfType<string>()];
    }

    // A service may be called oracle or spanner too. Its neighbours tell: are they databases, or services?
    private static bool IsNamedAfterDatabase(Folder folder, Folder root)
    {
        var twins = Twins(folder, root);
        if (twins.Exists(twin => Engines.Named(twin.Name) is not null) || FileNames.MentionsMigrations(folder.Name))
        {
            return true;
        }

        if (IsService(folder))
        {
            return false;
        }

        return folder == root || (folder == root.Parent && twins.Count == 0);
    }

    /// <summary>
    /// The folder's siblings that have the same path below them. For <c>mysql/</c> above the root <c>mysql/ddl/</c>,
    /// <c>postgres/</c> is a twin if <c>postgres/ddl/</c> exists.
    /// </summary>
    private static List<Folder> Twins(Folder folder, Folder root)
    {
        if (folder.Parent is not { } parent)
        {
            return [];
        }

        var wayToRoot = TreePath.Below(folder.Path, root.Path);
        return parent.Folders.FindAll(sibling =>
            sibling != folder && root.Index.FolderAt(TreePath.Join(sibling.Path, wayToRoot)) is not null
        );
    }

    private static bool IsService(Folder folder)
    {
        var parent = folder.Parent?.Name.ToLowerInvariant();
        return Signs.IsProject(folder)
            || parent is "services" or "microservices" or "apps" or "packages" or "modules" or "crates" or "projects";
    }
}

using MigrationCheck.Files;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The changelogs of a project. Those that no other includes, the masters, begin its histories.</summary>
internal sealed class Changelogs
{
    /// <summary>A path in a changelog or in the properties may count from a folder this far above the file.</summary>
    public const int LevelsToSearchPath = 8;

    private const int LevelsAboveScope = 3;
    private const int LevelsToReachedFolder = 3;
    private const int LevelsToTellingName = 2;

    private readonly FileIndex _files;
    private readonly string _topPath;
    private readonly List<NamedChangelog> _namedInProperties;
    private readonly HashSet<string> _leftOut = new(StringComparer.Ordinal);
    private readonly List<Folder> _classPath;
    private readonly Dictionary<string, Changelog?> _documents = new(StringComparer.Ordinal);
    private readonly Dictionary<string, ChangelogWalk> _walkByRoot = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string> _rootByFolder = new(StringComparer.Ordinal);

    private Changelogs(Folder top)
    {
        _files = top.Index;
        _topPath = top.Path;
        var folders = top.Downwards(folder => !SkippedFolders.IsSkipped(folder));
        _classPath = folders.FindAll(folder => folder.Name == "resources");

        var candidates = folders
            .SelectMany(folder => folder.Files.Select(folder.PathOf))
            .Where(ChangelogNames.IsCandidate);
        _namedInProperties = LiquibaseProperties.ChangelogsNamedIn(folders, _classPath);
        var included = ReadWithIncludes([.. candidates.Union(_namedInProperties.Select(named => named.Path))]);
        foreach (var mastersInFolder in Masters(included).GroupBy(TreePath.FolderOf))
        {
            var liesAmongIncluded = _rootByFolder.ContainsKey(mastersInFolder.Key);
            if (liesAmongIncluded && !mastersInFolder.Any(LooksLikeMaster))
            {
                _leftOut.UnionWith(mastersInFolder);
            }
            else
            {
                AddHistory(mastersInFolder.Key, mastersInFolder);
            }
        }
    }

    public FileIndex Files => _files;

    /// <summary>The folders that hold a master.</summary>
    public IEnumerable<Folder> Roots => _walkByRoot.Keys.Select(_files.FolderAt).OfType<Folder>();

    /// <summary>The changelogs that may include this folder's files.</summary>
    public static Changelogs Around(Folder folder)
    {
        var top = TopFolderFor(folder);
        var byTopFolder = folder.Index.Shared(_ => new Dictionary<Folder, Changelogs>());
        if (!byTopFolder.TryGetValue(top, out var changelogs))
        {
            changelogs = new Changelogs(top);
            byTopFolder[top] = changelogs;
        }

        return changelogs;
    }

    /// <summary>The root whose changelogs reach into this folder, or failing that into one just above it.</summary>
    public Folder? RootOf(Folder folder, bool holdsFormattedSql)
    {
        if (_walkByRoot.ContainsKey(folder.Path))
        {
            return _files.FolderAt(folder.Path);
        }

        foreach (var above in folder.Upwards(LevelsToReachedFolder))
        {
            // Files that no changelog includes join a history only if their text or their place points to Liquibase.
            var mayJoin = above == folder || holdsFormattedSql || HasTellingNameNearby(above);
            if (mayJoin && _rootByFolder.TryGetValue(above.Path, out var root))
            {
                return _files.FolderAt(root);
            }
        }

        return null;
    }

    /// <summary>The walk through the masters in this folder. Null when it has none.</summary>
    public ChangelogWalk? WalkFrom(Folder root) => _walkByRoot.GetValueOrDefault(root.Path);

    /// <summary>Whether the file holds changesets, and lies among those of a master that does not include it.</summary>
    public bool IsLeftOut(string path) => _leftOut.Contains(path);

    /// <summary>The kind of database that <c>liquibase.properties</c> runs these changelogs on.</summary>
    public string? EngineInProperties(ChangelogWalk walk)
    {
        var engines = _namedInProperties
            .Where(named => walk.Visited.Contains(named.Path))
            .Select(named => named.Engine);
        var isAlsoForPostgres = walk.Visited.Select(Document).OfType<Changelog>().Any(MentionsPostgres);
        return engines.Distinct().ToList() is [var only] && !isAlsoForPostgres ? only : null;

        static bool MentionsPostgres(Changelog changelog) => changelog.Text.AsSpan().IndexOf("postgres"u8) >= 0;
    }

    public Changelog? Document(string path) => _documents.GetValueOrDefault(path);

    /// <summary>
    /// The files that an <c>include</c>, <c>includeAll</c> or change names. Null when they are not in the tree.
    /// </summary>
    public List<string>? Targets(string changelog, ChangelogNode node)
    {
        var paths = PossibleTargetPaths(changelog, node);
        if (node.Name != "includeAll")
        {
            return paths.FirstOrDefault(_files.Has) is { } file ? [file] : null;
        }

        if (paths.Select(_files.FolderAt).OfType<Folder>().FirstOrDefault() is not { } includedFolder)
        {
            return null;
        }

        var ending = node["endsWithFilter"] ?? "";
        return includedFolder
            .Downwards(_ => true)
            .SelectMany(folder => folder.Files.Where(file => IsIncludable(file, ending)).Select(folder.PathOf))
            .Where(path => path != changelog && IsAtWantedDepth(node, TreePath.Below(includedFolder.Path, path)))
            .Order(StringComparer.Ordinal)
            .ToList();
    }

    /// <summary>Turns <c>classpath:db/master.xml</c> into <c>db/master.xml</c>.</summary>
    public static string WithoutScheme(string written) => written.Split(':', 2)[^1];

    // A test or vendored project may have changelogs of its own. All other folders share those of the whole search.
    private static Folder TopFolderFor(Folder folder)
    {
        var skipped = folder.Upwards(int.MaxValue).TakeWhile(Scope.IsBelow).FirstOrDefault(SkippedFolders.IsSkipped);
        if (skipped is not null && skipped.Downwards(_ => true).Exists(ChangelogNames.HasCandidate))
        {
            return skipped;
        }

        var scope = folder.Index.Scope;
        return scope.Upwards(LevelsAboveScope).LastOrDefault(ChangelogNames.HasCandidate) ?? scope;
    }

    private static bool IsIncludable(string file, string ending) =>
        (FileNames.IsSql(file) || ChangelogNames.IsStructured(file)) && FileNames.EndsWith(file, ending);

    // A file directly in the included folder has depth 1.
    private static bool IsAtWantedDepth(ChangelogNode includeAll, string pathInFolder)
    {
        var depth = pathInFolder.AsSpan().Count('/') + 1;
        var isTooShallow = int.TryParse(includeAll["minDepth"], out var least) && depth < least;
        var isTooDeep = int.TryParse(includeAll["maxDepth"], out var most) && depth > most;
        return !isTooShallow && !isTooDeep;
    }

    private bool HasTellingNameNearby(Folder folder) =>
        folder
            .Upwards(LevelsToTellingName)
            .Any(above => ChangelogNames.IsTelling(above.Name) && TreePath.IsWithin(above.Path, _topPath));

    private IEnumerable<string> PossibleTargetPaths(string changelog, ChangelogNode node)
    {
        var written = WithoutScheme(node.WrittenTarget ?? "");
        var ownFolder = _files.FolderAt(TreePath.FolderOf(changelog))!;
        var isRelative = "true".Equals(node["relativeToChangelogFile"], StringComparison.OrdinalIgnoreCase);
        var searchPath = isRelative ? [ownFolder] : ownFolder.Upwards(LevelsToSearchPath).Concat(_classPath);
        return searchPath.Select(start => TreePath.Resolve(start.Path, written));
    }

    /// <summary>
    /// Reads these changelogs and all that they include. Returns the paths that some changelog includes.
    /// </summary>
    private HashSet<string> ReadWithIncludes(List<string> paths)
    {
        // This goes level by level, so that a remote tree fetches each level of includes in one request.
        var allIncluded = new HashSet<string>(StringComparer.Ordinal);
        var level = paths;
        while (level.Count > 0)
        {
            _files.Tree.Prefetch(level);
            var included = new List<string>();
            foreach (var path in level)
            {
                _documents[path] = ChangelogReader.Read(_files, path);
                included.AddRange(IncludedBy(path));
            }

            allIncluded.UnionWith(included);
            var unread = included.Where(path => ChangelogNames.IsStructured(path) && !_documents.ContainsKey(path));
            level = [.. unread.Distinct()];
        }

        return allIncluded;
    }

    private IEnumerable<string> IncludedBy(string changelog)
    {
        if (Document(changelog) is not { } document)
        {
            return [];
        }

        return document.Entries.Where(node => node.IsInclude).SelectMany(node => Targets(changelog, node) ?? []);
    }

    private bool LooksLikeMaster(string path) =>
        Document(path)!.Entries.Any(node => node.IsInclude) || _namedInProperties.Exists(named => named.Path == path);

    /// <summary>
    /// The changelogs that none includes: first those called "master", then those that include others, then the
    /// shallowest.
    /// </summary>
    private IEnumerable<string> Masters(HashSet<string> included) =>
        _documents
            .Keys.Where(path => Document(path) is not null && !included.Contains(path))
            .OrderByDescending(path => FileNames.Contains(TreePath.NameOf(path), "master"))
            .ThenByDescending(LooksLikeMaster)
            .ThenBy(path => path.AsSpan().Count('/'))
            .ThenBy(path => path, StringComparer.Ordinal);

    private void AddHistory(string root, IEnumerable<string> masters)
    {
        var walk = new ChangelogWalk(this);
        foreach (var master in masters)
        {
            walk.Visit(master);
        }

        _walkByRoot[root] = walk;
        foreach (var path in walk.Visited)
        {
            _rootByFolder.TryAdd(TreePath.FolderOf(path), root);
        }
    }
}

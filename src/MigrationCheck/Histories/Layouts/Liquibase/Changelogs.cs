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
    private readonly List<Folder> _classPath;
    private readonly Dictionary<string, ChangelogNode?> _documents = new(StringComparer.Ordinal);
    private readonly Dictionary<string, List<LayoutStep>> _stepsByRoot = new(StringComparer.Ordinal);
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
        var namedInProperties = LiquibaseProperties.ChangelogsNamedIn(folders, _classPath);
        var included = ReadWithIncludes([.. candidates.Union(namedInProperties)]);
        foreach (var mastersInFolder in Masters(included).GroupBy(TreePath.FolderOf))
        {
            AddHistory(mastersInFolder.Key, mastersInFolder);
        }
    }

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
        if (_stepsByRoot.ContainsKey(folder.Path))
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

    public List<LayoutStep>? StepsOf(Folder root) => _stepsByRoot.GetValueOrDefault(root.Path);

    public ChangelogNode? Document(string path) => _documents.GetValueOrDefault(path);

    /// <summary>
    /// The files that an <c>include</c>, <c>includeAll</c> or <c>sqlFile</c> names. Null when they are not in the tree.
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
            .Where(path => path != changelog)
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

        return document.Children.Where(node => node.IsInclude).SelectMany(node => Targets(changelog, node) ?? []);
    }

    /// <summary>The changelogs that none includes: first those called "master", then the shallowest.</summary>
    private IEnumerable<string> Masters(HashSet<string> included) =>
        _documents
            .Keys.Where(path => Document(path) is not null && !included.Contains(path))
            .OrderByDescending(path => FileNames.Contains(TreePath.NameOf(path), "master"))
            .ThenBy(path => path.AsSpan().Count('/'))
            .ThenBy(path => path, StringComparer.Ordinal);

    private void AddHistory(string root, IEnumerable<string> masters)
    {
        var walk = new ChangelogWalk(this);
        foreach (var master in masters)
        {
            walk.Visit(master);
        }

        _stepsByRoot[root] = walk.Steps;
        foreach (var path in walk.Visited)
        {
            _rootByFolder.TryAdd(TreePath.FolderOf(path), root);
        }
    }
}

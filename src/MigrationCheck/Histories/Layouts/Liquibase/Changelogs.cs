using MigrationCheck.Files;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The changelogs of a project. Those that no other includes are where its histories begin.</summary>
internal sealed class Changelogs
{
    private readonly FileIndex _files;
    private readonly string _top;
    private readonly List<Folder> _classPath;
    private readonly Dictionary<string, ChangelogNode?> _documents = new(StringComparer.Ordinal);
    private readonly Dictionary<string, List<Step>> _stepsByRoot = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string> _rootByFolder = new(StringComparer.Ordinal);

    private Changelogs(Folder top)
    {
        _files = top.Index;
        _top = top.Path;
        var folders = top.Downwards(folder => !SkippedFolders.IsSkipped(folder));
        _classPath = folders.FindAll(folder => folder.Name == "resources");
        var candidates = folders.SelectMany(folder =>
            folder.Files.Where(file => IsCandidate(folder.PathOf(file))).Select(folder.PathOf)
        );
        var included = ReadAll([.. candidates.Union(LiquibaseProperties.ChangelogsNamedIn(folders, _classPath))]);
        var masters = _documents
            .Where(document => document.Value is not null && !included.Contains(document.Key))
            .Select(document => document.Key)
            .OrderBy(path => !FileNames.Has(TreePath.NameOf(path), "master"))
            .ThenBy(path => path.AsSpan().Count('/'))
            .ThenBy(path => path, StringComparer.Ordinal);
        foreach (var group in masters.GroupBy(TreePath.FolderOf))
        {
            var walk = new ChangelogWalk(this, group);
            _stepsByRoot[group.Key] = walk.Steps;
            foreach (var path in walk.Visited)
            {
                _rootByFolder.TryAdd(TreePath.FolderOf(path), group.Key);
            }
        }
    }

    /// <summary>The changelogs that may include this folder's files: those of the whole search, or of the test or vendored project it lies in.</summary>
    public static Changelogs Around(Folder folder)
    {
        var scope = folder.Index.Scope;
        var outer = scope.Upwards(3).LastOrDefault(HasCandidate) ?? scope;
        var own = folder
            .Upwards(int.MaxValue)
            .TakeWhile(above => above != scope && TreePath.IsWithin(above.Path, scope.Path))
            .FirstOrDefault(SkippedFolders.IsSkipped);
        var top = own is not null && own.Downwards(_ => true).Exists(HasCandidate) ? own : outer;
        var known = folder.Index.Shared(_ => new Dictionary<Folder, Changelogs>());
        return known.GetValueOrDefault(top) ?? (known[top] = new Changelogs(top));
    }

    public static bool IsForChangelogs(string name) =>
        FileNames.Has(name, "changelog") || FileNames.Has(name, "liquibase");

    public static bool HasCandidate(Folder folder) =>
        folder.Remember(nameof(HasCandidate), _ =>
            folder.Files.Exists(file =>
                LiquibaseProperties.IsOne(file) || (IsStructured(file) && IsCandidate(folder.PathOf(file)))
            )
        );

    /// <summary>Whether a file is worth reading to see if it is a changelog. Release notes go by that name too.</summary>
    public static bool IsCandidate(string path)
    {
        if (!IsStructured(path) || path.Contains(".github/", StringComparison.Ordinal))
        {
            return false;
        }

        var name = TreePath.NameOf(path);
        var folders = TreePath.FolderOf(path).Split('/').TakeLast(3).ToList();
        return (IsForChangelogs(name) && name != "CHANGELOG.json")
            || name is "master.xml" or "master.yaml" or "master.yml" or "migrations.xml"
            || (
                folders[^1] is "db" or "database" or "migrations"
                && (!FileNames.Ends(name, ".json") || name is "master.json" or "root.json")
            )
            || folders.Exists(folder =>
                folder is "changelog" or "liquibase" or "changesets"
                || (FileNames.Ends(name, ".xml") && (IsForChangelogs(folder) || folder is "db" or "migrations"))
            );
    }

    public static bool IsStructured(string path) =>
        Path.GetExtension(path.AsSpan()) is ".xml" or ".yaml" or ".yml" or ".json";

    /// <summary>The root whose changelogs reach into this folder; or, for files that none includes, the nearest one above.</summary>
    public Folder? RootOf(Folder folder, bool isFormatted)
    {
        var root = _stepsByRoot.ContainsKey(folder.Path) ? folder.Path : _rootByFolder.GetValueOrDefault(folder.Path);
        var candidates = folder
            .Upwards(3)
            .Where(above =>
                isFormatted
                || above.Upwards(2).Any(outer => IsForChangelogs(outer.Name) && TreePath.IsWithin(outer.Path, _top))
            );
        root ??= candidates
            .Select(above => _rootByFolder.GetValueOrDefault(above.Path))
            .FirstOrDefault(found => found is not null);
        return root is null ? null : _files.FolderAt(root);
    }

    public List<Step>? StepsOf(Folder root) => _stepsByRoot.GetValueOrDefault(root.Path);

    public ChangelogNode? Document(string path) => _documents.GetValueOrDefault(path);

    /// <summary>The files that an <c>include</c>, <c>includeAll</c> or <c>sqlFile</c> names; null when they are not here.</summary>
    public List<string>? Targets(string changelog, ChangelogNode node)
    {
        var written = (node["file"] ?? node["path"] ?? "").Split(':', 2)[^1];
        var folder = _files.FolderAt(TreePath.FolderOf(changelog))!;
        var bases = "true".Equals(node["relativeToChangelogFile"], StringComparison.OrdinalIgnoreCase)
            ? [folder]
            : folder.Upwards(8).Concat(_classPath);
        var paths = bases.Select(start => TreePath.Resolve(start.Path, written));
        if (node.Name != "includeAll")
        {
            return paths.FirstOrDefault(_files.Has) is { } file ? [file] : null;
        }

        return paths
            .Select(_files.FolderAt)
            .FirstOrDefault(found => found is not null)
            ?.Downwards(_ => true)
            .SelectMany(found =>
                found
                    .Files.Where(file =>
                        (FileNames.IsSql(file) || IsStructured(file))
                        && FileNames.Ends(file, node["endsWithFilter"] ?? "")
                    )
                    .Select(found.PathOf)
            )
            .Where(path => path != changelog)
            .Order(StringComparer.Ordinal)
            .ToList();
    }

    // In waves, so that a remote tree fetches each level of includes at once.
    private HashSet<string> ReadAll(List<string> wave)
    {
        var included = new HashSet<string>(StringComparer.Ordinal);
        while (wave.Count > 0)
        {
            _files.Tree.Prefetch(wave);
            var next = new List<string>();
            foreach (var path in wave)
            {
                var document = _documents[path] = ChangelogNode.Read(_files, path);
                next.AddRange(
                    document
                        ?.Children.Where(node => node.Name is "include" or "includeAll")
                        .SelectMany(node => Targets(path, node) ?? [])
                        ?? []
                );
            }

            included.UnionWith(next);
            wave = [.. next.Where(path => IsStructured(path) && !_documents.ContainsKey(path)).Distinct()];
        }

        return included;
    }
}

namespace MigrationCheck.Histories.Frameworks.Django.Project;

/// <summary>Orders the migrations of all apps as Django does, and finds what it would refuse.</summary>
internal sealed class MigrationGraph
{
    private readonly Dictionary<MigrationKey, MigrationFile> _files = [];
    private readonly ILookup<string, MigrationFile> _byApp;
    private readonly Dictionary<MigrationKey, MigrationFile> _squashedInto = [];
    private readonly Dictionary<MigrationFile, List<MigrationFile>> _parents = [];
    private readonly Dictionary<MigrationFile, HistoryConflict> _conflicts = [];
    private readonly HashSet<MigrationFile> _onlyRecorded = [];
    private readonly HashSet<MigrationFile> _afterUnread = [];

    public MigrationGraph(List<MigrationFile> files)
    {
        _byApp = files.ToLookup(file => file.App);
        foreach (var file in files)
        {
            _files.TryAdd(file.Key, file);
            foreach (var replaced in file.Replaces.Where(key => key != file.Key))
            {
                _squashedInto[replaced] = file;
            }
        }

        foreach (var app in _byApp)
        {
            Link([.. app]);
        }

        var nodes = files.FindAll(file => NodeOf(file) == file);
        var leaves = FindLeaves(nodes);
        var placed = new HashSet<MigrationFile>();
        foreach (var node in Plan([.. leaves, .. nodes]))
        {
            Place(node, placed, isRun: true);
        }

        InOrder.AddRange(files.Where(file => !placed.Contains(file)));
    }

    public List<MigrationFile> InOrder { get; } = [];

    public HistoryConflict? ConflictOf(MigrationFile file) => _conflicts.GetValueOrDefault(file);

    /// <summary>Whether other files do its work, as the originals do that of a squashed migration.</summary>
    public bool IsOnlyRecorded(MigrationFile file) => _onlyRecorded.Contains(file);

    /// <summary>Whether it depends on a migration that its app should have and does not.</summary>
    public bool FollowsUnread(MigrationFile file) => _afterUnread.Contains(file);

    /// <summary>These paths, and those of all migrations that have to run after one of them.</summary>
    public HashSet<string> PathsFrom(IReadOnlySet<string> paths)
    {
        var found = paths.ToHashSet();
        var reachedNodes = new HashSet<MigrationFile>();
        foreach (var file in InOrder)
        {
            var node = NodeOf(file);
            if (
                found.Contains(file.Path)
                || reachedNodes.Contains(node)
                || ParentsOf(node).Exists(reachedNodes.Contains)
            )
            {
                found.Add(file.Path);
                reachedNodes.Add(node);
            }
        }

        return found;
    }

    /// <summary>In the graph, a squashed migration takes the place of those that it replaces.</summary>
    private MigrationFile NodeOf(MigrationFile file)
    {
        const int MaxSquashes = 16;
        var node = file;
        for (var i = 0; i < MaxSquashes && _squashedInto.TryGetValue(node.Key, out var squashed); i++)
        {
            node = squashed;
        }

        return node;
    }

    private List<MigrationFile> ParentsOf(MigrationFile node)
    {
        if (!_parents.TryGetValue(node, out var parents))
        {
            parents = [];
            _parents[node] = parents;
        }

        return parents;
    }

    private void Link(List<MigrationFile> app)
    {
        foreach (var (position, file) in app.Index())
        {
            foreach (var key in file.Dependencies)
            {
                AddEdge(Find(key, file), file);
            }

            foreach (var key in file.RunsBefore)
            {
                AddEdge(file, Find(key, file));
            }

            // The numbers in the names are the best guess at the place of a file that is not understood.
            if (!file.IsUnderstood && position > 0)
            {
                AddEdge(app[position - 1], file);
            }
        }
    }

    private void AddEdge(MigrationFile? parent, MigrationFile? child)
    {
        if (parent is not null && child is not null && NodeOf(parent) != NodeOf(child))
        {
            ParentsOf(NodeOf(child)).Add(NodeOf(parent));
        }
    }

    /// <summary>Null for a migration of an app outside the repository, and for one that is missing.</summary>
    private MigrationFile? Find(MigrationKey key, MigrationFile dependent)
    {
        var app = _byApp[key.App];
        if (key.Name is MigrationKey.First or MigrationKey.Latest)
        {
            return key.App == dependent.App ? null : EndOf(app, isFirst: key.Name == MigrationKey.First);
        }

        var found = _files.GetValueOrDefault(key) ?? _squashedInto.GetValueOrDefault(key);
        if (found is null && app.Any() && NodeOf(dependent) == dependent)
        {
            _afterUnread.Add(dependent);
            _conflicts[dependent] = new HistoryConflict(
                $"This migration depends on {key}, which does not exist, so Django refuses to migrate.",
                "Name an existing migration in its dependencies."
            );
        }

        return found;
    }

    private static MigrationFile? EndOf(IEnumerable<MigrationFile> app, bool isFirst)
    {
        if (!isFirst)
        {
            return app.LastOrDefault();
        }

        return app.FirstOrDefault(file => !file.Dependencies.Exists(key => key.App == file.App))
            ?? app.FirstOrDefault();
    }

    /// <summary>The migrations that no other of their app depends on. An app may have only one.</summary>
    private List<MigrationFile> FindLeaves(List<MigrationFile> nodes)
    {
        var inner = nodes.SelectMany(node => ParentsOf(node).Where(parent => parent.App == node.App)).ToHashSet();
        var leaves = nodes.Where(node => !inner.Contains(node)).OrderBy(node => node.Key).ToList();
        foreach (var app in leaves.GroupBy(leaf => leaf.App).Where(app => app.Count() > 1))
        {
            if (_byApp[app.Key].Any(file => !file.IsUnderstood || _afterUnread.Contains(file)))
            {
                continue;
            }

            var names = string.Join(", ", app.Select(leaf => leaf.Name));
            var conflict = new HistoryConflict(
                $"The app {app.Key} has more than one last migration ({names}), so Django refuses to migrate.",
                "Make the new migration depend on the other, or run manage.py makemigrations --merge."
            );
            foreach (var leaf in app)
            {
                _conflicts[leaf] = conflict;
            }
        }

        return leaves;
    }

    /// <summary>Lists each target after all that it depends on. Of several parents, the greatest comes first.</summary>
    private List<MigrationFile> Plan(List<MigrationFile> targets)
    {
        List<MigrationFile> plan = [];
        var isDone = new Dictionary<MigrationFile, bool>();
        var pending = new Stack<(MigrationFile Node, bool AreParentsDone)>();
        foreach (var target in targets)
        {
            pending.Push((target, false));
            while (pending.TryPop(out var next))
            {
                Visit(next.Node, next.AreParentsDone);
            }
        }

        return plan;

        void Visit(MigrationFile node, bool areParentsDone)
        {
            if (areParentsDone)
            {
                isDone[node] = true;
                plan.Add(node);
            }
            else if (isDone.TryAdd(node, false))
            {
                pending.Push((node, true));
                ParentsOf(node).OrderBy(parent => parent.Key).ToList().ForEach(parent => pending.Push((parent, false)));
            }
            else if (!isDone[node] && node.IsUnderstood)
            {
                _conflicts[node] = new HistoryConflict(
                    "The dependencies of this migration lead back to it, so Django refuses to migrate.",
                    "Remove one of the dependencies in the circle."
                );
            }
        }
    }

    /// <summary>A deployed database ran the originals of a squashed migration, so they count while all exist.</summary>
    private void Place(MigrationFile file, HashSet<MigrationFile> placed, bool isRun)
    {
        if (!placed.Add(file))
        {
            return;
        }

        var originals = file.Replaces.Select(_files.GetValueOrDefault).Where(other => other != file).ToList();
        var runsOriginals = originals.Count > 0 && !originals.Contains(null);
        foreach (var original in originals.OfType<MigrationFile>())
        {
            Place(original, placed, isRun && runsOriginals);
        }

        InOrder.Add(file);
        if (!isRun || runsOriginals)
        {
            _onlyRecorded.Add(file);
        }
    }
}

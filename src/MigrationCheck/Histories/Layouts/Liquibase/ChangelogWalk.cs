using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Follows changelogs through their includes, and collects what they run.</summary>
internal sealed class ChangelogWalk(Changelogs changelogs)
{
    private readonly Dictionary<string, string> _properties = new(StringComparer.Ordinal);

    public List<LayoutStep> Steps { get; } = [];

    /// <summary>Every file reached: changelogs and SQL.</summary>
    public HashSet<string> Visited { get; } = new(StringComparer.Ordinal);

    /// <summary>Adds the steps of a changelog or SQL file, unless it has been reached before.</summary>
    public void Visit(string path)
    {
        if (!Visited.Add(path))
        {
            return;
        }

        if (FileNames.IsSql(path))
        {
            Steps.Add(SqlStep(path, version: TreePath.NameOf(path), FormattedSql.Shape));
        }

        if (changelogs.Document(path) is not { } document)
        {
            return;
        }

        foreach (var node in document.Children.Where(RunsOnPostgres))
        {
            if (node.Name == "property")
            {
                AddProperty(node);
            }
            else if (node.IsInclude)
            {
                FollowInclude(path, node);
            }
            else if (node.Name == "changeSet")
            {
                AddChangeSet(path, node);
            }
        }
    }

    private static bool RunsOnPostgres(ChangelogNode node) => new ChangeSetOptions(name => node[name]).RunsOnPostgres;

    private static bool ChangesNothing(ChangelogNode node) =>
        node.Name is "comment" or "rollback" or "preConditions" or "validCheckSum"
        || node.Name is "tagDatabase" or "empty" or "output" or "modifySql";

    // The first value of a property wins. One that is built from other properties is left unknown.
    private void AddProperty(ChangelogNode property)
    {
        if (property["name"] is not { } name || property["value"] is not { } value)
        {
            return;
        }

        if (!value.Contains("${", StringComparison.Ordinal))
        {
            _properties.TryAdd(name, value);
        }
    }

    private void FollowInclude(string changelog, ChangelogNode include)
    {
        if (changelogs.Targets(changelog, include) is not { } targets)
        {
            var mayBeMissing = include["errorIfMissing"] == "false" || include["errorIfMissingOrEmpty"] == "false";
            if (!mayBeMissing)
            {
                AddMissing(changelog, include);
            }

            return;
        }

        if (include.Name == "include" && !IsReadable(targets[0]))
        {
            var reason = $"it includes {include["file"]}, which is not a changelog in SQL, XML, YAML or JSON";
            AddUnknown(changelog, include, version: include.Content, reason);
            return;
        }

        targets.ForEach(Visit);
    }

    private bool IsReadable(string path) => FileNames.IsSql(path) || changelogs.Document(path) is not null;

    private void AddChangeSet(string changelog, ChangelogNode changeSet)
    {
        var id = $"{changeSet["author"]}:{changeSet["id"]}";
        var preconditions = changeSet.Child("preConditions");
        var hasUnknownStep = false;
        foreach (var change in changeSet.Children.Where(child => !ChangesNothing(child)))
        {
            var options = new ChangeSetOptions(name => change[name] ?? changeSet[name] ?? preconditions?[name]);
            if (!options.RunsOnPostgres)
            {
                continue;
            }

            if (change.Name == "sqlFile")
            {
                AddSqlFile(changelog, id, change, options);
            }
            else if (!hasUnknownStep)
            {
                // One step stands for all the changes of the changeset that are not in a SQL file.
                var reason = $"changeset {changeSet["id"]} is written in the changelog, not in a SQL file";
                AddUnknown(changelog, changeSet, version: id, reason);
                hasUnknownStep = true;
            }
        }
    }

    private void AddSqlFile(string changelog, string changeSetId, ChangelogNode sqlFile, ChangeSetOptions options)
    {
        if (changelogs.Targets(changelog, sqlFile) is not [var path])
        {
            AddMissing(changelog, sqlFile);
            return;
        }

        Visited.Add(path);
        var version = $"{changeSetId} {TreePath.NameOf(path)}";
        var step = SqlStep(path, version, script => options.AddSection(script, script.Whole));
        var kind = options.RunsAgain ? MigrationKind.Repeatable : MigrationKind.Versioned;
        Steps.Add(step with { Kind = kind, RunsAlways = options.RunsAlways });
    }

    private void AddMissing(string changelog, ChangelogNode node) =>
        AddUnknown(changelog, node, version: node.Content, $"it includes {node.WrittenTarget}, which was not found");

    private void AddUnknown(string changelog, ChangelogNode node, string version, string reason)
    {
        var step = new LayoutStep(changelog, version)
        {
            Kind = MigrationKind.NotSql,
            Unknown = (node.Line, reason),
            Fingerprint = node.Content,
        };
        Steps.Add(step);
    }

    private LayoutStep SqlStep(string path, string version, Action<ScriptBuilder> shape)
    {
        return new LayoutStep(path, version)
        {
            CreatedAt = Versions.TimeIn(TreePath.NameOf(path)),
            Shape = WithProperties,
        };

        void WithProperties(ScriptBuilder script)
        {
            script.ToolPlaceholders = _properties;
            shape(script);
        }
    }
}
